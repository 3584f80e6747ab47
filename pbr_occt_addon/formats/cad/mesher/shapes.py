"""Small things to do with OCCT's shapes."""

from collections.abc import Iterable
from typing import Any

from OCP.BRep import BRep_Builder, BRep_Tool
from OCP.collections import IndexedMap_TopoDS_Shape_TopTools_ShapeMapHasher as ShapeMap
from OCP.TopAbs import TopAbs_FACE, TopAbs_SHAPE
from OCP.TopExp import TopExp, TopExp_Explorer
from OCP.TopLoc import TopLoc_Location
from OCP.TopoDS import TopoDS, TopoDS_Compound

MM = 0.001


def compound(shapes: Iterable[Any]) -> Any:
    builder, made = BRep_Builder(), TopoDS_Compound()
    builder.MakeCompound(made)
    for shape in shapes:
        builder.Add(made, shape)
    return made


def face_map(shape: Any) -> Any:
    faces = ShapeMap()
    TopExp.MapShapes_s(shape, TopAbs_FACE, faces)
    return faces


def listed(faces: Any) -> list[Any]:
    return [TopoDS.Face(faces.FindKey(index)) for index in range(1, faces.Extent() + 1)]


def faces_of(shape: Any) -> list[Any]:
    return listed(face_map(shape))


def explored(shape: Any, kind: Any, outside: Any = TopAbs_SHAPE) -> list[Any]:
    found, explorer = [], TopExp_Explorer(shape, kind, outside)
    while explorer.More():
        found.append(explorer.Current())
        explorer.Next()
    return found


def triangles_of(face: Any) -> Any:
    """None if it has none."""
    triangles = BRep_Tool.Triangulation_s(face, TopLoc_Location())
    return triangles if triangles is not None and triangles.NbTriangles() else None


class FaceNumbers:
    """A face has one number wherever it is placed. One that was never added has 0."""

    def __init__(self) -> None:
        self._map = ShapeMap()

    def add(self, shape: Any, most: int | None = None) -> list[int]:
        faces = face_map(shape)
        indices = range(1, faces.Extent() + 1)[:most]
        return [self._map.Add(faces.FindKey(it).Located(TopLoc_Location())) for it in indices]

    def __getitem__(self, face: Any) -> int:
        return self._map.FindIndex(face.Located(TopLoc_Location()))
