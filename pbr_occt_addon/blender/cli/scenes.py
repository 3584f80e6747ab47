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
from ..cad.options import CadOptions, parse_up
from ..loading.formats import ANY_FORMAT, files_in_use, is_blend, load
from ..loading.job import Job
from ..studio.finishes.rules import parse_rule
from ..studio.framing import set_size
from ..studio.parts.explode import parse_factor, parse_levels
from ..studio.parts.options import PartOptions, arrange
from ..studio.stage import Stage, StudioOptions, complete
from .console import blender_silenced, progress_bar, tell_all

DEFAULT_SIZE = (1280, 720)
_PATTERNS = "A pattern is a wildcard such as '*bolt*', over the names that `pbr-occt parts` lists."
_SHOWING = {
    "hide": "leave these out",
    "only": "leave all others out",
    "highlight": "show these through a ghost of the rest",
}
# With `--env` and none of these, a picture stays as it was before there were any.
_LATER_FLAGS = (
    *("up", "material", "finishes", "explode", *_SHOWING, "each_part", "views", "floor"),
    *("world_shadows", "edges", "line_drawing", "section", "display", "explode_levels"),
)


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
    add = parser.add_argument_group("parts", _PATTERNS).add_argument
    add("--up", type=usage(parse_up), metavar="AXIS", help="the model's: z (default), y, x or =-y")
    rule, switch = "PATTERN=FINISH[:HEX]", argparse.BooleanOptionalAction
    add("--material", action="append", type=usage(parse_rule), metavar=rule, help="the last wins")
    add("--finishes", action=switch, help="chosen by a STEP file's names for its colours")
    for name, effect in _SHOWING.items():
        add(f"--{name}", action="append", type=pattern, metavar="PATTERN", help=effect)
    add("--explode", type=usage(parse_factor), metavar="FACTOR", help="1 clears all the parts")
    add("--explode-levels", type=usage(parse_levels), metavar="N", help="1 spares subassemblies")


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
    return set_size(size or DEFAULT_SIZE)


def open_scene(path: Path, arguments: argparse.Namespace, size: Any = None) -> Any:
    """Without `size`, a .blend file keeps its own."""
    is_new = not arguments.env or any(vars(arguments).get(it) for it in _LATER_FLAGS)
    use_finishes = is_new if arguments.finishes is None else arguments.finishes
    options = CadOptions(arguments.fineness.upper(), arguments.up or "Z", use_finishes, is_new)
    scene = load_scene(path, options, size)
    shown = {name: getattr(arguments, name) or () for name in _SHOWING}
    factor, levels = arguments.explode, arguments.explode_levels
    parts = PartOptions(arguments.material or (), explode=factor, levels=levels, **shown)
    try:
        notices = arrange(scene, parts)
    except InputError as error:
        raise InputError(f"{path}: {error}") from error
    tell_all(notices, f"{path}: " * (len(vars(arguments).get("scenes", ())) > 1))
    return scene


def load_scene(path: Path, options: CadOptions, size: Any = None) -> Any:
    job = Job(path, new_scene(size), options, progress_bar("Importing"))
    with blender_silenced():
        tell_all(load(job))
    return set_size(size) if size else bpy.context.scene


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


def pattern(text: str) -> str:
    if not text:
        raise argparse.ArgumentTypeError("give a pattern, such as '*bolt*'")
    return text
