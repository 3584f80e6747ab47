"""Formats that go to Blender's importers as they are."""

from pathlib import Path
from typing import Any

import bpy

from ....common import InputError
from .reports import last_line

_USD = ("wm.usd_import",)
# The first that this Blender has is used.
IMPORTERS = {
    ".fbx": ("wm.fbx_import", "import_scene.fbx"),
    ".usd": _USD,
    ".usda": _USD,
    ".usdc": _USD,
    ".usdz": _USD,
    ".abc": ("wm.alembic_import",),
    ".dae": ("wm.collada_import",),
}


def import_foreign(path: Path) -> None:
    operators: Any = bpy.ops
    for group, name in (each.split(".") for each in IMPORTERS[path.suffix.lower()]):
        if name in dir(getattr(operators, group)):
            try:
                getattr(getattr(operators, group), name)(filepath=str(path.absolute()))
            except RuntimeError as error:
                raise InputError(f"{path}: cannot be read: {last_line(str(error))}") from error
            return
    raise InputError(f"{path}: this Blender has no importer for {path.suffix} files")
