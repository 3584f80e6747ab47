"""`pbr-occt export`"""

import argparse
from pathlib import Path

import bpy

from ...common import InputError
from ...progress import finish
from ..occt.export import FILES, export_steps
from ..occt.mend.report import summary
from .console import blender_silenced, progress_bar
from .scenes import add_scene_arguments, input_files, open_stage


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_scene_arguments(parser)
    parser.add_argument("-o", "--output", required=True, type=Path, metavar="FOLDER")
    parser.add_argument(
        "--mend", action="store_true", help="bake or replace what OCCT would drop, and report it"
    )


def run(arguments: argparse.Namespace) -> int:
    stage = open_stage(arguments)
    inputs = tuple(input_files(arguments))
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
