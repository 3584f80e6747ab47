"""`python -m tools.demo_model FILE` writes the demo's STEP assembly. Lengths are in mm."""

import math
import re
import sys
from functools import reduce
from pathlib import Path
from typing import Any

from OCP.BRep import BRep_Tool
from OCP.BRepAlgoAPI import BRepAlgoAPI_Cut, BRepAlgoAPI_Fuse
from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeFace, BRepBuilderAPI_MakePolygon
from OCP.BRepFilletAPI import BRepFilletAPI_MakeFillet
from OCP.BRepPrimAPI import BRepPrimAPI_MakeBox, BRepPrimAPI_MakePrism, BRepPrimAPI_MakeRevol
from OCP.gp import gp_Ax1, gp_Dir, gp_Pnt, gp_Vec
from OCP.Message import Message
from OCP.ShapeUpgrade import ShapeUpgrade_UnifySameDomain
from OCP.TopAbs import TopAbs_EDGE, TopAbs_SOLID, TopAbs_VERTEX
from OCP.TopoDS import TopoDS

from pbr_occt_addon.formats.cad.mesher.shapes import explored
from pbr_occt_addon.formats.srgb import to_linear
from tests.support.cad.by_occt import Document

Point = tuple[float, float, float]
# As a CAD program names them, with their swatches in sRGB.
APPEARANCES = {
    "Aluminum - Anodized (Blue)": (0.16, 0.42, 0.78),
    "Aluminum - Bead Blasted": (0.8, 0.8, 0.8),
    "Brass": (0.85, 0.72, 0.4),
    "Copper": (0.85, 0.5, 0.35),
    "Steel - Polished": (0.7, 0.7, 0.7),
    "Steel - Black Oxide": (0.2, 0.2, 0.2),
    "Plastic - Glossy (Red)": (0.78, 0.1, 0.08),
    "Rubber": (0.13, 0.13, 0.13),
}
HEIGHT = 46  # of the shaft, over the plate


def face(points: list[Point]) -> Any:
    outline = BRepBuilderAPI_MakePolygon()
    for point in points:
        outline.Add(gp_Pnt(*point))
    outline.Close()
    return BRepBuilderAPI_MakeFace(outline.Wire()).Face()


def turned(axis: str, profile: str, at: Point = (0, 0, 0)) -> Any:
    """`profile` has pairs of a radius and a place along the axis, X or Z."""
    pairs = [[float(it) for it in pair.split(",")] for pair in profile.split()]
    offsets = [(along, 0, radius) if axis == "X" else (radius, 0, along) for radius, along in pairs]
    section = face([(at[0] + x, at[1] + y, at[2] + z) for x, y, z in offsets])
    direction = gp_Dir(1, 0, 0) if axis == "X" else gp_Dir(0, 0, 1)
    return BRepPrimAPI_MakeRevol(section, gp_Ax1(gp_Pnt(*at), direction)).Shape()


def rod(axis: str, radius: float, start: float, end: float, at: Point = (0, 0, 0)) -> Any:
    return turned(axis, f"0,{start} {radius},{start} {radius},{end} 0,{end}", at)


def prism(points: list[Point], way: Point) -> Any:
    return BRepPrimAPI_MakePrism(face(points), gp_Vec(*way)).Shape()


def slab(x: float, y: float, z: float, radius: float) -> Any:
    """Centred over the origin, with its upright edges rounded."""
    box = BRepPrimAPI_MakeBox(gp_Pnt(-x / 2, -y / 2, 0), x, y, z).Shape()
    fillet = BRepFilletAPI_MakeFillet(box)
    for edge in explored(box, TopAbs_EDGE):
        one, other = (BRep_Tool.Pnt_s(TopoDS.Vertex(it)) for it in explored(edge, TopAbs_VERTEX))
        if one.Z() != other.Z():
            fillet.Add(radius, TopoDS.Edge(edge))
    return fillet.Shape()


def solid(*pieces: Any, holes: tuple[Any, ...] = (), rounding: float = 0) -> Any:
    shape = reduce(lambda a, b: BRepAlgoAPI_Fuse(a, b).Shape(), pieces)
    unifier = ShapeUpgrade_UnifySameDomain(shape)
    unifier.Build()
    shape = unifier.Shape()
    if rounding:
        fillet = BRepFilletAPI_MakeFillet(shape)
        for edge in explored(shape, TopAbs_EDGE):
            fillet.Add(rounding, TopoDS.Edge(edge))
        shape = fillet.Shape()
    shape = reduce(lambda a, b: BRepAlgoAPI_Cut(a, b).Shape(), holes, shape)
    return explored(shape, TopAbs_SOLID)[0]


def around(radius: float, turns: float, x: float = 0) -> Point:
    return x, radius * math.cos(2 * math.pi * turns), radius * math.sin(2 * math.pi * turns)


def gear(teeth: int = 30) -> Any:
    flank = ((0, 31.5), (0.12, 34.4), (0.24, 36), (0.42, 36), (0.54, 34.4), (0.66, 31.5))
    outline = [around(r, (tooth + at) / teeth, -5) for tooth in range(teeth) for at, r in flank]
    recess = "14,{0}3 25,{0}3 27,{0}5 27,{0}6 12,{0}6 12,{0}5"
    holes = [rod("X", 4.5, -9, 9, around(19.5, it / 6)) for it in range(6)]
    holes += [turned("X", recess.format(side)) for side in "+-"] + [rod("X", 6, -20, 20)]
    hub = turned("X", "0,-12 9.4,-12 10,-11.4 10,11.4 9.4,12 0,12")
    return solid(prism(outline, (10, 0, 0)), hub, holes=tuple(holes))


def pedestal() -> Any:
    web = [(-5, -19, 6), (-5, 19, 6), (-5, 11, HEIGHT), (-5, -11, HEIGHT)]
    boss = turned("X", "0,-8 14,-8 15,-7 15,7 14,8 0,8", (0, 0, HEIGHT))
    holes = [rod("Z", 3.3, -1, 9, (0, y, 0)) for y in (-27, 27)]
    holes += [rod("X", 9, -9, 9, (0, 0, HEIGHT)), rod("X", 6, -9, 9, (0, 0, 19))]
    return solid(slab(20, 72, 7, 5), prism(web, (10, 0, 0)), boss, holes=tuple(holes))


def write(path: Path) -> None:
    Message.DefaultMessenger_s().ChangePrinters().Clear()
    document = Document()
    blue, blasted, brass, copper, polished, black, red, rubber = APPEARANCES.values()

    def part(name: str, shape: Any, swatch: Point) -> Any:
        return document.part(shape, name, (*to_linear(swatch).tolist(), 1))

    seats = [(x, y) for x in (-32, 32) for y in (-27, 27)]
    holes = tuple(rod("Z", 3, -1, 11, (x, y, 0)) for x, y in seats)
    plate = part("Plate", solid(slab(124, 92, 9, 12), holes=holes, rounding=1.2), blue)
    foot = part("Foot", turned("Z", "0,-6 7,-6 9,-4.5 10,0 0,0"), rubber)
    socket = prism([(*around(2.9, it / 6)[1:], 2) for it in range(6)], (0, 0, 5))
    screw = turned("Z", "0,-16 2.4,-16 3,-15.4 3,0 5,0 5,5.4 4.4,6 0,6")
    screw = part("Screw M6", solid(screw, holes=(socket,)), black)
    washer = part("Washer", turned("Z", "3.2,0 6.5,0 6.5,1 6.2,1.4 3.2,1.4"), polished)
    bush = part("Bush", turned("X", "6,-8 9,-8 9,8 12,8 12,9.5 11.5,10 6,10"), copper)
    grips = tuple(rod("X", 5, 5, 30, around(23.5, it / 10)) for it in range(10))
    knob = turned("X", "0,0 11,0 11,8 20,12 21,14 21,21 19,23.5 12,25 0,25.5")
    knob = part("Knob", solid(knob, holes=(*grips, rod("X", 6, -1, 14))), red)
    shaft = part("Shaft", turned("X", "0,-52 5,-52 6,-51 6,61 5,62 0,62"), polished)

    bearing, winder = document.assembly("Bearing"), document.assembly("Winder")
    document.place(bearing, part("Pedestal", pedestal(), blasted), (0, 0, 0))
    document.place(bearing, bush, (0, 0, HEIGHT))
    for y in (-27, 27):
        document.place(bearing, washer, (0, y, 7))
        document.place(bearing, screw, (0, y, 8.4))
    rotor = document.assembly("Rotor")
    for member, x in ((shaft, 0), (part("Gear", gear(), brass), 0), (knob, 48)):
        document.place(rotor, member, (x, 0, 0))
    document.place(winder, plate, (0, 0, 0))
    document.place(winder, bearing, (32, 0, 9))
    document.place(winder, bearing, (-32, 0, 9), turn=180)
    document.place(winder, rotor, (0, 0, 9 + HEIGHT))
    for x, y in ((x, y) for x in (-47, 47) for y in (-31, 31)):
        document.place(winder, foot, (x, y, 0))
    path.parent.mkdir(parents=True, exist_ok=True)
    document.write_step(path)
    path.write_text(re.sub(r"COLOUR_RGB\('',([^)]*)\)", _named, path.read_text("utf-8")), "utf-8")


def _named(colour: re.Match[str]) -> str:
    """OCCT writes no names for colours."""
    rgb = [float(it) for it in colour[1].split(",")]
    name = min(APPEARANCES, key=lambda it: math.dist(APPEARANCES[it], rgb))
    return f"COLOUR_RGB('{name}',{colour[1]})"


if __name__ == "__main__":
    write(Path(sys.argv[1]))
