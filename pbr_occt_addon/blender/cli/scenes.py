"""The arguments that name a scene and its light, and the opening of that scene."""

import argparse
from collections.abc import Callable
from pathlib import Path
from typing import Any

import bpy

from ...common import InputError
from ...formats.cad.options import FINENESS
from ...sync.compat import choose_working_space
from ...sync.environment.color import LINEAR_REC709_NAMES, is_rec709
from ...sync.environment.files import LAYOUTS, find_sources
from ..loading.formats import ANY_FORMAT, files_in_use, is_blend, load
from ..loading.job import Job
from ..studio.stage import Stage, StudioOptions, complete
from .console import blender_silenced, progress_bar, tell_all

DEFAULT_SIZE = (1280, 720)


def add_scene_arguments(parser: argparse.ArgumentParser, several: bool = False) -> None:
    add = parser.add_argument
    if several:
        add("scenes", nargs="*", type=Path, metavar="SCENE", help=f"{ANY_FORMAT}; default: a chart")
    else:
        add("scene", type=Path, metavar="SCENE", help=ANY_FORMAT)
    add("--env", type=Path, metavar="HDRI", help="light with this in place of the world")
    add("--layout", choices=LAYOUTS, default="auto", help="of HDRI (default: detect)")
    choices = [name.lower() for name in FINENESS]
    add("--fineness", choices=choices, default="medium", help="of a CAD file's triangles")


def usage(parse: Callable[[str], Any]) -> Callable[[str], Any]:
    """As an argument's type, so that a refusal is bad usage."""

    def parsed(text: str) -> Any:
        try:
            return parse(text)
        except InputError as error:
            raise argparse.ArgumentTypeError(str(error)) from None

    return parsed


def new_scene(size: tuple[int, int] | None = None) -> Any:
    """In Rec. 709, as the colours of model files are, wherever Blender allows it."""
    with blender_silenced():
        bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
        if not is_rec709():
            choose_working_space(LINEAR_REC709_NAMES)
    return _sized(size or DEFAULT_SIZE)


def open_scene(path: Path, arguments: argparse.Namespace, size: Any = None) -> Any:
    """Without `size`, a .blend file keeps its own."""
    job = Job(path, new_scene(size), arguments.fineness.upper(), progress_bar("Importing"))
    with blender_silenced():
        tell_all(load(job))
    return _sized(size) if size else bpy.context.scene


def open_stage(arguments: argparse.Namespace) -> Stage:
    """The one scene, with the camera and the light that `render` would give it."""
    scene = open_scene(path := arguments.scene, arguments)
    options = StudioOptions(not is_blend(path), arguments.env, arguments.layout, floor=False)
    with blender_silenced():
        stage = complete(scene, options)
    tell_all(stage.notices)
    return stage


def input_files(arguments: argparse.Namespace) -> list[Path]:
    """All that a command reads, once its scene is open."""
    sources = find_sources([arguments.env] if arguments.env else [], arguments.layout)
    named = arguments.scenes if "scenes" in arguments else [arguments.scene]
    return named + [path for it in sources for path in it.files] + files_in_use()


def _sized(size: tuple[int, int]) -> Any:
    scene: Any = bpy.context.scene
    scene.render.resolution_x, scene.render.resolution_y = size
    scene.render.resolution_percentage = 100
    return scene
