"""`pbr-occt check`"""

import argparse
import json

import bpy

from ...progress import finish
from ..occt.check import check_steps
from ..occt.check_panel import summary
from .console import blender_silenced, progress_bar
from .scenes import add_scene_arguments, open_stage

HAS_FINDINGS = 3
FORMAT_VERSION = 1
_FIELDS = ("rule", "kind", "name", "objects", "effect", "remedy", "amount")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_scene_arguments(parser)
    parser.add_argument("--json", action="store_true", help="print the findings as JSON")
    parser.epilog = f"The exit status is 0 if there are no findings, and otherwise {HAS_FINDINGS}."


def run(arguments: argparse.Namespace) -> int:
    """Of the scene as `export` would write it."""
    stage = open_stage(arguments)
    with blender_silenced():
        found = stage.of_the_user(finish(check_steps(bpy.context), progress_bar("Checking")))
    if arguments.json:
        listed = [{field: getattr(finding, field) for field in _FIELDS} for finding in found]
        report = {"format": "pbr-occt check", "version": FORMAT_VERSION, "findings": listed}
        print(json.dumps(report, indent=2))
    else:
        print(*found, summary(found).capitalize(), sep="\n")
    return HAS_FINDINGS if found else 0
