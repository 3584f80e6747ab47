"""Meshes one part, and sorts its faces into patches of one colour."""

import math
from dataclasses import dataclass, field
from typing import Any

from OCP.Bnd import Bnd_Box
from OCP.BRep import BRep_Builder, BRep_Tool
from OCP.BRepBndLib import BRepBndLib
from OCP.BRepLib import BRepLib_ToolTriangulatedShape
from OCP.BRepMesh import BRepMesh_IncrementalMesh
from OCP.collections import IndexedMap_TopoDS_Shape_TopTools_ShapeMapHasher as ShapeMap
from OCP.gp import gp_Trsf, gp_Vec
from OCP.TopAbs import TopAbs_FACE
from OCP.TopExp import TopExp
from OCP.TopLoc import TopLoc_Location
from OCP.TopoDS import TopoDS, TopoDS_Compound
from OCP.XCAFDoc import XCAFDoc_ShapeTool

from .styles import HIDDEN, Rgba, label_color, styled_shapes

MM = 0.001
_FAR = 1000  # times a part's size; there, a float's step is 1/10,000 of that size
_ENDLESS = 1e50  # OCCT's unbounded faces reach 1e100


@dataclass
class MeshedPart:
    name: str
    patches: dict[Rgba | None, Any] = field(default_factory=dict)  # compounds of faces
    centre: tuple[float, ...] = (0, 0, 0)  # taken off the faces, if they lie too far out for floats
    lost_faces: int = 0


def mesh_part(name: str, labels: list[Any], sag: float, turn: float) -> MeshedPart:
    shapes = [XCAFDoc_ShapeTool.GetShape_s(label) for label in labels]
    whole, part = compound(shapes), MeshedPart(name)
    faces = _faces(whole)
    centre, diagonal = _extent(whole, faces)
    if diagonal:
        BRepMesh_IncrementalMesh(whole, max(sag * diagonal, 1e-6), False, turn, True)

    colors: dict[int, Rgba | None] = {}
    for label, own in zip(labels, shapes, strict=True):
        for shape, style in styled_shapes(label):
            if len(labels) == 1 and shape.IsSame(own) and label_color(label):
                continue  # the node has it, since an instance may override it
            colors |= {faces.FindIndex(face): style for face in _listed(_faces(shape))}

    groups: dict[Rgba | None, list[Any]] = {}
    for index, shape in enumerate(_listed(faces), 1):
        face, color = TopoDS.Face(shape), colors.get(index)
        triangles = BRep_Tool.Triangulation_s(face, TopLoc_Location())
        if triangles is None or not triangles.NbTriangles():
            part.lost_faces += 1
        elif color != HIDDEN:
            BRepLib_ToolTriangulatedShape.ComputeNormals_s(face, triangles)
            groups.setdefault(color, []).append(face)
    shift = gp_Trsf()
    if max(map(abs, centre)) > _FAR * diagonal:
        part.centre = centre
        shift.SetTranslation(-gp_Vec(*centre))
    for color, group in groups.items():
        part.patches[color] = compound([compound(group).Moved(TopLoc_Location(shift))])
    return part


def compound(shapes: list[Any]) -> Any:
    builder, made = BRep_Builder(), TopoDS_Compound()
    builder.MakeCompound(made)
    for shape in shapes:
        builder.Add(made, shape)
    return made


def _faces(shape: Any) -> Any:
    faces = ShapeMap()
    TopExp.MapShapes_s(shape, TopAbs_FACE, faces)
    return faces


def _listed(shapes: Any) -> list[Any]:
    return [shapes.FindKey(index) for index in range(1, shapes.Extent() + 1)]


def _extent(whole: Any, faces: Any) -> tuple[tuple[float, ...], float]:
    """The middle and the diagonal of what is bounded."""
    box = _box(whole)
    if not _is_bounded(box):
        box = _box(compound([face for face in _listed(faces) if _is_bounded(_box(face))]))
    if box.IsVoid():
        return (0, 0, 0), 0
    low, high = box.CornerMin().Coord(), box.CornerMax().Coord()
    return tuple((a + b) / 2 for a, b in zip(low, high, strict=True)), math.dist(low, high)


def _box(shape: Any) -> Any:
    box = Bnd_Box()
    BRepBndLib.Add_s(shape, box)
    return box


def _is_bounded(box: Any) -> bool:
    return not box.IsOpen() and box.SquareExtent() < _ENDLESS
