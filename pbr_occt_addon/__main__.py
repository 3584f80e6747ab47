"""`pbr-occt` and `python -m pbr_occt_addon`."""

import ctypes
import os
import sys
import traceback
from collections.abc import Sequence
from typing import NoReturn

from .blender import startup
from .blender.cli import run


def main(arguments: Sequence[str] | None = None) -> NoReturn:
    try:
        status = run(sys.argv[1:] if arguments is None else arguments, starts_blender=True)
        startup.remove_scratch()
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


if __name__ == "__main__":
    main()
