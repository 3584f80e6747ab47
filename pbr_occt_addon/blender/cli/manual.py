"""The arguments of `render` for a manual's pictures: edges and sections."""

import argparse
import re
from typing import Any

from ...scene.notice import Notice
from ...sync.environment.color import rec709_to_scene
from ...sync.sections.planes import MOST_PLANES
from ..studio.finishes.rules import parse_color
from ..studio.parts.patterns import Names, unmatched
from ..studio.sections import add_section, parse_section, set_uncut
from .scenes import pattern, usage


def add_manual_arguments(parser: argparse.ArgumentParser) -> None:
    add, switch = (
        parser.add_argument_group("edges and sections").add_argument,
        argparse.BooleanOptionalAction,
    )
    add("--edges", action=switch, help="the model's edges and silhouettes")
    add("--line-drawing", action="store_true", help="only those, on white")
    add("--tangent-edges", action=switch, help="faint, where faces meet smoothly (default: on)")
    add("--edge-color", type=usage(parse_color), metavar="HEX", help="default: 000000")
    add("--edge-width", type=_width, metavar="PIXELS", help="in 1,000 of the shorter side (1.5)")
    section = usage(parse_section)
    add("--section", action="append", type=section, metavar="AXIS[=FRACTION]", help="up to three")
    add("--hatching", action="store_true", help="hatch the faces that sections leave")
    add("--uncut", action="append", type=pattern, metavar="PATTERN", help="parts that stay whole")


def check_manual_arguments(given: argparse.Namespace) -> None:
    if len(given.section or ()) > MOST_PLANES:
        given.refuse(f"give at most {MOST_PLANES} sections")
    if given.section and given.each_part:
        given.refuse("a section cuts the assembly, so it does not go with --each-part")
    if given.line_drawing and given.background is None:
        given.background = 1.0, 1.0, 1.0
    elif given.line_drawing and given.background not in ("transparent", (1, 1, 1)):
        given.refuse("a line drawing is on white, or transparent")


def apply_manual_arguments(scene: Any, given: argparse.Namespace) -> list[Notice]:
    """What is not given stays as a .blend file has it."""
    color = given.edge_color and given.edge_color @ rec709_to_scene()
    chosen = {
        "use_edges": True
        if given.edges is None and (given.edge_width or given.edge_color)
        else given.edges,
        "use_line_drawing": given.line_drawing or None,
        "use_tangent_edges": given.tangent_edges,
        "edge_color": color,
        "edge_width": given.edge_width,
        "use_hatching": given.hatching or None,
    }
    for name, value in chosen.items():
        if value is not None:
            setattr(scene.pbr_occt, name, value)
    for section in given.section or ():
        add_section(scene, section)
    names = Names(scene.objects if given.uncut else ())
    idle = [it for it in given.uncut or () if not set_uncut(scene, names.matching(it), True)]
    return [unmatched(it, names) for it in idle]


def _width(text: str) -> float:
    if not re.fullmatch(r"\d*\.?\d+", text) or not 0.1 <= float(text) <= 20:
        raise argparse.ArgumentTypeError("give a number from 0.1 to 20")
    return float(text)
