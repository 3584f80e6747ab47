"""`pbr-occt` and `python -m pbr_occt_addon`."""

import ctypes
import importlib.util
import os
import shutil
import sys
import traceback
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import NoReturn

_NO_WHEEL = "Blender's `bpy` wheel is not installed; it exists for Python 3.11 and 3.13 only"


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
    if "bpy" not in sys.modules and importlib.util.find_spec("bpy") is None:
        print(f"pbr-occt: {_NO_WHEEL}", file=sys.stderr)
        return 1
    try:
        with _output_as_errors():  # Blender reports its colour configuration as it starts
            import bpy
    except ImportError as error:
        print(f"pbr-occt: Blender needs a system library: {error}. {_packages()}", file=sys.stderr)
        return 1
    from . import register
    from .blender.cli import run

    register()
    status = run(arguments)
    _remove_scratch(bpy.app.tempdir)
    return status


@contextmanager
def _output_as_errors() -> Iterator[None]:
    """Standard output is for results alone."""
    original = os.dup(1)
    os.dup2(2, 1)
    try:
        yield
    finally:
        ctypes.CDLL("ucrtbase" if sys.platform == "win32" else None).fflush(None)
        os.dup2(original, 1)
        os.close(original)


def _packages() -> str:
    return (
        "On Debian or Ubuntu: apt-get install libegl1 libgl1 libgl1-mesa-dri libegl-mesa0 "
        "mesa-vulkan-drivers libxi6 libxkbcommon0 libxrender1 libxfixes3 libxxf86vm1 libsm6"
    )


def _remove_scratch(folder: str) -> None:
    """Blender would remove its own folder at a normal exit."""
    if Path(folder).name.startswith("blender_"):
        shutil.rmtree(folder, ignore_errors=True)


if __name__ == "__main__":
    main()
