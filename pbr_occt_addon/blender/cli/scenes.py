"""Opens the scene or model that a command names."""

import argparse
from pathlib import Path
from typing import Any

import bpy

from ...common import InputError
from ...formats.cad.reader import FINENESS
from ...sync.compat import blender_path, choose_working_space
from ...sync.environment.color import LINEAR_REC709_NAMES, is_rec709
from .console import blender_silenced, tell
from .loading.blend_files import open_blend
from .loading.models import SUFFIXES, import_model

DEFAULT_SIZE = (1280, 720)
SCENE_HELP = "a .blend, STEP, IGES, BREP, glTF, OBJ, STL, PLY, FBX, USD or Alembic file"


def add_fineness_argument(parser: argparse.ArgumentParser) -> None:
    choices = [name.lower() for name in FINENESS]
    parser.add_argument(
        "--fineness", choices=choices, default="medium", help="of a CAD file's triangles"
    )


def is_blend(path: Path | None) -> bool:
    return path is not None and path.suffix.lower() == ".blend"


def new_scene(size: tuple[int, int] | None = None) -> Any:
    """In Rec. 709, as the colours of model files are, wherever Blender allows it."""
    with blender_silenced():
        bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
        if not is_rec709():
            choose_working_space(LINEAR_REC709_NAMES)
    return _sized(size or DEFAULT_SIZE)


def open_scene(path: Path, size: tuple[int, int] | None = None, fineness: str = "medium") -> Any:
    """Tells the user all that went amiss. Without `size`, a .blend file keeps its own."""
    if not path.is_file():
        raise InputError(f"{path}: {'is a folder' if path.is_dir() else 'no such file'}")
    if path.suffix.lower() not in SUFFIXES and not is_blend(path):
        raise InputError(f"{path}: is not {SCENE_HELP}")
    if not path.stat().st_size:
        raise InputError(f"{path}: is empty")
    scene = new_scene(size)
    plain = blender_path(path)
    try:
        said = open_blend(plain) if is_blend(path) else import_model(scene, plain, fineness.upper())
    except InputError as error:
        raise InputError(str(error).replace(str(plain), str(path))) from error
    for warning in said:
        tell(f"Warning: {path}: {warning}")
    if not (is_blend(path) or is_rec709()):
        tell(f"Warning: {path}: its colours are not converted to the working space; unset OCIO")
    return _sized(size) if size else bpy.context.scene


def files_in_use() -> list[Path]:
    """The images and libraries that the open file reads."""
    return [Path(path) for path in bpy.utils.blend_paths(absolute=True, packed=True)]


def _sized(size: tuple[int, int]) -> Any:
    scene: Any = bpy.context.scene
    scene.render.resolution_x, scene.render.resolution_y = size
    scene.render.resolution_percentage = 100
    return scene
