"""A part as a Blender mesh."""

from typing import Any

import numpy as np

from ...formats.cad.assembly import Part
from ...formats.cad.welding import EDGE_ATTRIBUTE, SHARP, side_kinds, welded
from ...sync.mesh.columns import column


def fill_mesh(mesh: Any, part: Part, unit: float, is_welded: bool) -> None:
    joined = welded(part)
    shape, kept = (joined, joined.has_area) if is_welded else (part, slice(None))
    triangles = shape.triangles[kept]
    normals = list(zip(*part.normals.T.tolist(), strict=True))  # Blender reads arrays slowly
    mesh.vertices.add(len(shape.points))
    mesh.loops.add(triangles.size)
    mesh.polygons.add(len(triangles))
    mesh.attributes["position"].data.foreach_set("vector", (shape.points / unit).ravel())
    mesh.attributes[".corner_vert"].data.foreach_set("value", triangles.ravel())
    mesh.polygons.foreach_set("loop_start", np.arange(0, triangles.size, 3, dtype="i4"))
    if len(part.colors) > 1:
        slots = mesh.attributes.new("material_index", "INT", "FACE")
        slots.data.foreach_set("value", part.slots[kept])
    mesh.update(calc_edges=True)
    kinds = np.zeros(len(mesh.edges), np.int32)
    edges = column(mesh.attributes[".corner_edge"].data, "value", 1, np.int32).reshape(-1, 3)
    kinds[edges] = side_kinds(part, joined)[kept]
    mesh.attributes.new(EDGE_ATTRIBUTE, "INT", "EDGE").data.foreach_set("value", kinds)
    if is_welded:
        # Blender stores normals by the fans between sharp edges.
        mesh.attributes.new("sharp_edge", "BOOLEAN", "EDGE").data.foreach_set(
            "value", kinds == SHARP
        )
        corners = np.fromiter(normals, object)[part.triangles[kept].ravel()]
        mesh.normals_split_custom_set(corners.tolist())
    else:
        mesh.normals_split_custom_set_from_vertices(normals)
