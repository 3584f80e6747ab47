"""`pbr-occt export`"""

import argparse
from pathlib import Path

import bpy

from ...common import InputError
from ...progress import finish
from ..occt.export import FILES, export_steps
from ..occt.mend.report import summary
from .console import blender_silenced, progress_bar
from .scenes import SCENE_HELP, add_fineness_argument, open_scene
from .staging import add_env_argument, complete, input_files


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("scene", type=Path, metavar="SCENE", help=SCENE_HELP)
    add_fineness_argument(parser)
    parser.add_argument("-o", "--output", required=True, type=Path, metavar="FOLDER")
    add_env_argument(parser)
    parser.add_argument(
        "--mend", action="store_true", help="bake or replace what OCCT would drop, and report it"
    )


def run(arguments: argparse.Namespace) -> int:
    """The scene gets the camera and the light that `render` would give it."""
    scene = open_scene(arguments.scene, fineness=arguments.fineness)
    inputs = tuple(input_files(arguments))
    stage = complete(scene, arguments.env, arguments.layout)
    steps = export_steps(bpy.context, arguments.output, inputs, arguments.mend)
    try:
        with blender_silenced():
            outcomes = stage.of_the_user(finish(steps, progress_bar("Exporting")))
    except InputError as error:
        if not str(error).startswith("Scene "):
            raise
        raise InputError(f"{arguments.scene}: {error}") from error
    if arguments.mend:
        print(*outcomes, summary(outcomes), sep="\n")
    for name in FILES:
        print(f"Wrote {arguments.output / name}")
    return 0
