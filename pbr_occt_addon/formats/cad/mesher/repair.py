"""Mends what would leave holes in a mesh. Each function gives a shape in place of each face."""

from collections.abc import Callable
from typing import Any

from OCP.BRep import BRep_Tool
from OCP.BRepBuilderAPI import BRepBuilderAPI_Copy, BRepBuilderAPI_NurbsConvert
from OCP.BRepBuilderAPI import BRepBuilderAPI_Sewing as Sewing
from OCP.BRepGProp import BRepGProp
from OCP.BRepTools import BRepTools
from OCP.Geom import Geom_ConicalSurface
from OCP.GProp import GProp_GProps
from OCP.ShapeCustom import ShapeCustom
from OCP.ShapeFix import ShapeFix_Shape
from OCP.ShapeUpgrade import ShapeUpgrade_ShapeDivideAngle, ShapeUpgrade_ShapeDivideClosed
from OCP.TopAbs import TopAbs_SHELL

from .shapes import compound, explored, face_map, faces_of, triangles_of

_WIDEST_ANGLE = 1.6  # radians
_LEAST_COVER = 0.8  # of its area. The coarsest circle keeps 0.92
Mesher = Callable[[Any], Any]


def sewn(faces: list[Any], tolerance: float) -> tuple[list[Any], list[Any]]:
    """With the shells that they make. A closed one faces outward."""
    sewing = Sewing(tolerance)
    for face in faces:
        sewing.Add(face)
    sewing.Perform()
    shells = explored(sewing.SewedShape(), TopAbs_SHELL)
    shells = [
        it.Reversed() if BRep_Tool.IsClosed_s(it) and _volume(it) < 0 else it for it in shells
    ]
    turned = face_map(compound(shells))
    joined = [sewing.Modified(face) for face in faces]
    return [
        turned.FindKey(turned.FindIndex(it)) if not it.IsNull() and turned.Contains(it) else face
        for face, it in zip(faces, joined, strict=True)
    ], shells


def area(face: Any, of_triangles: bool = False) -> float:
    BRepGProp.SurfaceProperties_s(face, properties := GProp_GProps(), False, of_triangles)
    return abs(properties.Mass())


def is_covered(face: Any) -> bool:
    """Of some cones OCCT meshes only a piece, and reports nothing."""
    if triangles_of(face) is None:
        return False
    is_cone = isinstance(BRep_Tool.Surface_s(face), Geom_ConicalSurface)
    return not is_cone or area(face, of_triangles=True) > _LEAST_COVER * area(face)


def is_meshed(shape: Any) -> bool:
    faces = [] if shape.IsNull() else faces_of(shape)
    return bool(faces) and all(map(is_covered, faces))


def remeshed(faces: list[Any], lost: list[int], mesh: Mesher) -> list[Any]:
    faces = faces.copy()
    for index in lost:
        # The first keeps the face's edges, so it leaves no crack.
        for remedy in (ShapeCustom.ConvertToRevolution_s, _split, _fixed, _opened, _as_nurbs):
            try:
                shape = remedy(BRepBuilderAPI_Copy(faces[index]).Shape())
                BRepTools.Clean_s(shape)
                mesh(shape)
            except Exception:  # noqa: BLE001 (OCP's have no common base; the face is then reported)
                continue
            if is_meshed(shape):
                faces[index] = shape
                break
    return faces


def _volume(shell: Any) -> float:
    BRepGProp.VolumeProperties_s(shell, properties := GProp_GProps())
    return properties.Mass()


def _split(face: Any) -> Any:
    divider = ShapeUpgrade_ShapeDivideAngle(_WIDEST_ANGLE, face)
    divider.Perform()
    return divider.Result()


def _fixed(face: Any) -> Any:
    fixer = ShapeFix_Shape(face)
    fixer.Perform()
    return fixer.Shape()


def _opened(face: Any) -> Any:
    divider = ShapeUpgrade_ShapeDivideClosed(face)
    divider.Perform()
    return divider.Result()


def _as_nurbs(face: Any) -> Any:
    return BRepBuilderAPI_NurbsConvert(face).Shape()
