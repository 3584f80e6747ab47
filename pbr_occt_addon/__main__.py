"""`pbr-occt` and `python -m pbr_occt_addon`."""

import ctypes
import os
import sys
import traceback
from collections.abc import Sequence
from typing import NoReturn

from .blender import startup
from .blender.cli import run
from .common import UserError


def main(arguments: Sequence[str] | None = None) -> NoReturn:
    try:
        status = _run(sys.argv[1:] if arguments is None else arguments)
    except BaseException as error:  # noqa: BLE001 (shown, and the process ends with it)
        traceback.print_exception(error)
        status = 70
    exit_at_once(status)


def exit_at_once(status: int) -> NoReturn:
    """Skip the wheel's static destructors, which can hang, or print a list of unfreed memory."""
    try:
        sys.stdout.flush()
        sys.stderr.flush()
    finally:  # even if the reader of a pipe has gone
        if sys.platform == "win32":  # there, `os._exit` still runs those of each library
            this_process = ctypes.c_void_p(-1)
            ctypes.windll.kernel32.TerminateProcess(this_process, status)
        os._exit(status)


def _run(arguments: Sequence[str]) -> int:
    # `bake` starts Blender by itself, for the files and options that need it.
    if startup.is_running() or (
        arguments and arguments[0] not in ("bake", "-h", "--help", "--version")
    ):
        try:
            startup.start()
        except UserError as error:
            print(f"pbr-occt: {error}", file=sys.stderr)
            return 1
    status = run(arguments)
    startup.remove_scratch()
    return status


if __name__ == "__main__":
    main()
