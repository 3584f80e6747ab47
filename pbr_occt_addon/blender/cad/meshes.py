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
    mesh.vertices.add(len(shape.points))
    mesh.loops.add(triangles.size)
    mesh.polygons.add(len(triangles))
    mesh.attributes["position"].data.foreach_set("vector", (shape.points / unit).ravel())
    mesh.loops.foreach_set("vertex_index", triangles.ravel())
    mesh.polygons.foreach_set("loop_start", np.arange(0, triangles.size, 3, dtype="i4"))
    if len(part.colors) > 1:
        mesh.polygons.foreach_set("material_index", part.slots[kept])
    mesh.update(calc_edges=True)
    kinds = np.zeros(len(mesh.edges), np.int32)
    kinds[column(mesh.loops, "edge_index", 1, np.int32).reshape(-1, 3)] = side_kinds(part, joined)[
        kept
    ]
    mesh.attributes.new(EDGE_ATTRIBUTE, "INT", "EDGE").data.foreach_set("value", kinds)
    if is_welded:
        # Blender stores normals by the fans between sharp edges.
        mesh.attributes.new("sharp_edge", "BOOLEAN", "EDGE").data.foreach_set(
            "value", kinds == SHARP
        )
        mesh.normals_split_custom_set(part.normals[part.triangles[kept].ravel()].tolist())
    else:
        mesh.normals_split_custom_set_from_vertices(part.normals.tolist())
