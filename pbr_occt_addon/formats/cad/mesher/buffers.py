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

from . import Refusal
from .documents import new_document, shape_tool
from .parts import MM, MeshedPart

_TYPES = {5123: "<u2", 5125: "<u4", 5126: "<f4"}


def part_arrays(parts: list[MeshedPart], scratch: Path) -> tuple[list[Any], dict[str, Any]]:
    """Each part's name, colours and ranges; and the arrays that the ranges are of."""
    patches = iter(_patches([it for part in parts for it in part.patches.values()], scratch))
    columns: dict[str, list[Any]] = {"points": [], "normals": [], "triangles": [], "slots": []}
    entries, point_count, triangle_count = [], 0, 0
    for part in parts:
        first_point, first_triangle = point_count, triangle_count
        for slot in range(len(part.patches)):
            points, normals, triangles = next(patches)
            # At a pole, OCCT makes triangles that name one point twice.
            triangles = triangles[(triangles != triangles[:, [1, 2, 0]]).all(axis=1)]
            columns["points"].append(points)
            columns["normals"].append(normals)
            columns["triangles"].append(triangles.astype(np.int32) + (point_count - first_point))
            columns["slots"].append(np.full(len(triangles), slot, np.int32))
            point_count, triangle_count = point_count + len(points), triangle_count + len(triangles)
        ranges = {
            "points": (first_point, point_count),
            "triangles": (first_triangle, triangle_count),
        }
        entries.append({"name": part.name, "colors": list(part.patches), **ranges})
    return entries, {name: np.concatenate(pieces) for name, pieces in columns.items()}


def _patches(shapes: list[Any], path: Path) -> list[tuple[Any, ...]]:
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
        raise Refusal(f"its meshes cannot be written to {path.parent}; is the disk full?")
