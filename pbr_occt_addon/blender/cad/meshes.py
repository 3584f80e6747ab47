"""A part as a Blender mesh."""

from typing import Any

import numpy as np

from ...formats.cad.assembly import Part
from ...formats.cad.welding import SHARP, edge_kinds, welded
from ...sync.mesh.columns import column

EDGES = "cad_edge"  # an attribute, with the values of `welding`


def fill_mesh(mesh: Any, part: Part, unit: float, is_welded: bool) -> None:
    shape = welded(part) if is_welded else part
    mesh.vertices.add(len(shape.points))
    mesh.loops.add(shape.triangles.size)
    mesh.polygons.add(len(shape.triangles))
    mesh.attributes["position"].data.foreach_set("vector", (shape.points / unit).ravel())
    mesh.loops.foreach_set("vertex_index", shape.triangles.ravel())
    mesh.polygons.foreach_set("loop_start", np.arange(0, shape.triangles.size, 3, dtype="i4"))
    if len(part.colors) > 1:
        mesh.polygons.foreach_set("material_index", shape.slots)
    mesh.update(calc_edges=True)
    if isinstance(shape, Part):
        mesh.normals_split_custom_set_from_vertices(shape.normals.tolist())
        return
    kinds = edge_kinds(shape, column(mesh.loops, "edge_index", 1, np.int32).ravel())
    mesh.attributes.new(EDGES, "INT", "EDGE").data.foreach_set("value", kinds.astype(np.int32))
    # Blender stores normals by the fans between sharp edges, and is exact only if it knows them.
    mesh.attributes.new("sharp_edge", "BOOLEAN", "EDGE").data.foreach_set("value", kinds == SHARP)
    mesh.normals_split_custom_set(shape.normals.reshape(-1, 3).tolist())
