"""Gets triangles out of OCCT as arrays. Its glTF writer does that with no Python call a vertex."""

import json
import struct
from pathlib import Path
from typing import Any

import numpy as np
from OCP.collections import IndexedDataMap_TCollection_AsciiString_TCollection_AsciiString as Info
from OCP.Message import Message_ProgressRange
from OCP.RWGltf import RWGltf_CafWriter
from OCP.TCollection import TCollection_AsciiString, TCollection_ExtendedString
from OCP.TDataStd import TDataStd_Name

from ....common import InputError
from ..flush import Body
from .documents import new_document, shape_tool
from .parts import MeshedBody
from .shapes import MM, compound

_TYPES = {5123: "<u2", 5125: "<u4", 5126: "<f4"}


def fill_bodies(bodies: list[MeshedBody], scratch: Path) -> None:
    """Gives each its `mesh`."""
    shapes = [compound([compound(it[1] for it in body.drawn).Moved(body.shift)]) for body in bodies]
    arrays = _arrays(shapes, scratch) if shapes else []
    for body, (points, normals, triangles) in zip(bodies, arrays, strict=True):
        counts = [it.NbTriangles() for _, _, it in body.drawn]
        faces = np.repeat(np.array([index for index, _, _ in body.drawn], np.int32), counts)
        # At a pole, OCCT makes triangles that name one point twice.
        kept = (triangles != triangles[:, [1, 2, 0]]).all(axis=1)
        body.mesh = Body(points.copy(), normals, triangles[kept].astype(np.int32), faces[kept])


def _arrays(shapes: list[Any], path: Path) -> list[tuple[Any, ...]]:
    """The points in metres, the normals and the triangles of each."""
    _write(shapes, path)
    data = path.read_bytes()
    (length,) = struct.unpack_from("<I", data, 12)
    document, binary = json.loads(data[20 : 20 + length]), 28 + length

    def read(index: int) -> Any:
        accessor = document["accessors"][index]
        view = document["bufferViews"][accessor["bufferView"]]
        start = binary + view.get("byteOffset", 0) + accessor.get("byteOffset", 0)
        count = accessor["count"] * (3 if accessor["type"] == "VEC3" else 1)
        return np.frombuffer(data, _TYPES[accessor["componentType"]], count, start).reshape(-1, 3)

    found = {}
    for node in document["nodes"]:
        (primitive,) = document["meshes"][node["mesh"]]["primitives"]
        attributes = primitive["attributes"]
        indices = attributes["POSITION"], attributes["NORMAL"], primitive["indices"]
        found[int(node["name"])] = tuple(map(read, indices))
    return [found[index] for index in range(len(shapes))]


def _write(shapes: list[Any], path: Path) -> None:
    document = new_document()
    tool = shape_tool(document)
    for index, shape in enumerate(shapes):
        label = tool.NewShape()
        tool.SetShape(label, shape)
        TDataStd_Name.Set_s(label, TCollection_ExtendedString(str(index)))
    writer = RWGltf_CafWriter(TCollection_AsciiString(str(path)), True)
    writer.SetMergeFaces(True)
    writer.ChangeCoordinateSystemConverter().SetInputLengthUnit(MM)
    if not writer.Perform(document, Info(), Message_ProgressRange()):
        raise InputError(f"its meshes cannot be written to {path.parent}; is the disk full?")
