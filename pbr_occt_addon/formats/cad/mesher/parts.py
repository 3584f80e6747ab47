"""Meshes one part, and sorts its faces into bodies."""

import math
from dataclasses import dataclass, field
from typing import Any

from OCP.Bnd import Bnd_Box
from OCP.BRep import BRep_Tool
from OCP.BRepBndLib import BRepBndLib
from OCP.BRepLib import BRepLib_ToolTriangulatedShape
from OCP.BRepMesh import BRepMesh_IncrementalMesh
from OCP.BRepTools import BRepTools
from OCP.gp import gp_Trsf, gp_Vec
from OCP.TopAbs import TopAbs_FACE, TopAbs_SHELL, TopAbs_SOLID
from OCP.TopLoc import TopLoc_Location
from OCP.XCAFDoc import XCAFDoc_ShapeTool

from ..assembly import Rgba
from ..flush import Body
from ..step.marks import HIDDEN
from . import repair
from .documents import Reading
from .shapes import compound, explored, face_map, faces_of, listed, triangles_of
from .styles import label_color, styled_shapes

_FAR = 1000  # times a part's size; there, a float's step is 1/10,000 of that size
_ENDLESS = 1e50  # OCCT's unbounded faces reach 1e100
_WIDEST_CRACK = 2e-4  # of the part's diagonal
_SLIVER = 1e-4  # of the diagonal. Nobody misses a face that is smaller than this squared


@dataclass
class Face:
    shape: Any  # once it is mended, it may be several faces
    number: int  # in `Reading.numbers`
    color: Rgba | None = None
    has_own_color: bool = False  # not its body's


@dataclass(eq=False)
class MeshedBody:
    name: str
    faces: list[Face]
    has_surfaces: bool  # not only triangles
    drawn: list[tuple[int, Any, Any]] = field(default_factory=list)  # index, face, triangulation
    shift: Any = None
    mesh: Body = field(init=False)


@dataclass
class MeshedPart:
    bodies: list[MeshedBody] = field(default_factory=list)
    centre: tuple[float, ...] = (0, 0, 0)  # taken off the faces, if they lie too far out for floats
    lost_faces: int = 0
    hidden: list[str] = field(default_factory=list)  # in words
    is_hidden: bool = False


def mesh_part(labels: list[Any], reading: Reading, sag: float, turn: float) -> MeshedPart:
    whole, part = compound(map(XCAFDoc_ShapeTool.GetShape_s, labels)), MeshedPart()
    known = face_map(whole)
    is_marked = bool(reading.hidden_faces or reading.styles)
    faces = [Face(it, reading.numbers[it] if is_marked else 0) for it in listed(known)]
    _color(faces, known, labels, reading.hidden_faces)
    centre, diagonal = _extent(whole, faces)
    bodies = _bodies(whole, faces, known, reading, diagonal)
    for count, body in enumerate(bodies, 1):
        shown = [face for face in body.faces if face.color != HIDDEN]
        if len(shown) < len(body.faces):
            part.hidden.append("some faces" if shown else body.name or f"body {count}")
        body.faces = shown
    faces = [face for body in bodies for face in body.faces]
    part.is_hidden = not faces

    def mesh(shape: Any) -> None:
        BRepMesh_IncrementalMesh(shape, max(sag * diagonal, 1e-6), False, turn, True)

    if diagonal and faces:
        shapes = compound(face.shape for face in faces)
        BRepTools.Clean_s(shapes)  # of triangles that came with the surfaces
        mesh(shapes)
    shift = gp_Trsf()
    if max(map(abs, centre)) > _FAR * diagonal:
        part.centre = centre
        shift.SetTranslation(-gp_Vec(*centre))
    for body in bodies:
        part.lost_faces += _collect(body, mesh, (_SLIVER * diagonal) ** 2)
        body.shift = TopLoc_Location(shift)
    part.bodies = [body for body in bodies if body.drawn]
    return part


def _color(faces: list[Face], known: Any, labels: list[Any], hidden: set[int]) -> None:
    for label in labels:
        # The node has the part's own colour, since an instance may override it.
        own = (
            XCAFDoc_ShapeTool.GetShape_s(label) if len(labels) == 1 and label_color(label) else None
        )
        for shape, color in styled_shapes(label):
            if own is not None and color != HIDDEN and shape.IsSame(own):
                continue
            is_face = shape.ShapeType() == TopAbs_FACE
            for index in filter(None, map(known.FindIndex, faces_of(shape))):
                if (face := faces[index - 1]).color != HIDDEN:
                    face.color, face.has_own_color = color, is_face
    for face in faces if hidden else ():
        face.color = HIDDEN if face.number in hidden else face.color


def _bodies(
    whole: Any, faces: list[Face], known: Any, reading: Reading, diagonal: float
) -> list[MeshedBody]:
    """Its solids, its other shells, and then the faces that are left."""
    bodies, left = [], dict(enumerate(faces, 1))

    def add(own: list[Face]) -> None:
        if own:
            name = reading.body_names.get(reading.numbers[own[0].shape], "")
            has_surfaces = BRep_Tool.Surface_s(faces_of(own[0].shape)[0]) is not None
            bodies.append(MeshedBody(name, own, has_surfaces))

    def take(shapes: list[Any]) -> None:
        for shape in shapes:
            own = face_map(shape)
            if own.Extent() == len(faces):
                indices = list(left)
            else:
                indices = [known.FindIndex(own.FindKey(it + 1)) for it in range(own.Extent())]
            add([left.pop(it) for it in indices if it in left])

    take(explored(whole, TopAbs_SOLID))
    if reading.kind == "IGES" and len(left) > 1 and diagonal:  # whose surfaces come unjoined
        loose = list(left.values())
        shapes, shells = repair.sewn([face.shape for face in loose], _WIDEST_CRACK * diagonal)
        known = face_map(compound(shapes))
        for face, shape in zip(loose, shapes, strict=True):
            face.shape = faces_of(shape)[0]
        left = {known.FindIndex(face.shape): face for face in loose}
        take(shells)
    else:
        shells = explored(whole, TopAbs_SHELL, TopAbs_SOLID)
        # Some writers make a shell of each face.
        take([it for it in shells if len(shells) < 3 or it.NbChildren() > 1])
    add(list(left.values()))
    return bodies


def _collect(body: MeshedBody, mesh: repair.Mesher, least_area: float) -> int:
    """Lists what it draws, and returns how many faces are lost."""
    shapes = [face.shape for face in body.faces]
    found = [(index, it, triangles_of(it)) for index, it in enumerate(shapes)]
    bare = [index for index, face in enumerate(shapes) if not repair.is_covered(face)]
    endless = [it for it in bare if not _is_bounded(_box(shapes[it]))]
    lost = [it for it in bare if it not in endless and repair.area(shapes[it]) > least_area]
    if lost:
        shapes = repair.remeshed(shapes, lost, mesh)
        found = [
            (at, it, triangles_of(it)) for at, each in enumerate(shapes) for it in faces_of(each)
        ]
    body.drawn = [entry for entry in found if entry[2] is not None]
    for _, face, triangles in body.drawn:
        BRepLib_ToolTriangulatedShape.ComputeNormals_s(face, triangles)
    return len(endless) + sum(not repair.is_meshed(shapes[index]) for index in lost)


def _extent(whole: Any, faces: list[Face]) -> tuple[tuple[float, ...], float]:
    """The middle and the diagonal of what is bounded."""
    box = _box(whole)
    if not _is_bounded(box):
        box = _box(compound(face.shape for face in faces if _is_bounded(_box(face.shape))))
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
