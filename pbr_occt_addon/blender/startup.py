"""Starts the `bpy` wheel for a command that needs it. That takes longer than most bakes."""

import importlib.util
import os
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from .. import register
from ..common import UserError
from .chatter import flush

NO_WHEEL = "Blender's `bpy` wheel is not installed; it exists for Python 3.11 and 3.13 only"


def is_running() -> bool:
    return sys.modules.get("bpy") is not None


def is_installed() -> bool:
    return is_running() or importlib.util.find_spec("bpy") is not None


def start() -> None:
    """Import the wheel, and register the add-on."""
    if not is_installed():
        raise UserError(NO_WHEEL)
    try:
        with _output_as_errors():  # Blender reports its colour configuration as it starts
            importlib.import_module("bpy")
    except ImportError as error:
        raise UserError(f"Blender needs a system library: {error}. {_packages()}") from error
    register()


@contextmanager
def _output_as_errors() -> Iterator[None]:
    """Standard output is for results alone."""
    original = os.dup(1)
    os.dup2(2, 1)
    try:
        yield
    finally:
        flush()
        os.dup2(original, 1)
        os.close(original)


def _packages() -> str:
    return (
        "On Debian or Ubuntu: apt-get install libegl1 libgl1 libgl1-mesa-dri libegl-mesa0 "
        "mesa-vulkan-drivers libxi6 libxkbcommon0 libxrender1 libxfixes3 libxxf86vm1 libsm6"
    )


def remove_scratch() -> None:
    """Blender would remove its own folder at a normal exit."""
    folder = sys.modules["bpy"].app.tempdir if is_running() else ""
    if Path(folder).name.startswith("blender_"):
        shutil.rmtree(folder, ignore_errors=True)
