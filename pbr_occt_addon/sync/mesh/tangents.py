"""MikkTSpace tangents, which normal maps are baked against."""

from typing import Any

import numpy as np

from ...common import Array
from .columns import column


def corner_tangents(mesh: Any, uv_name: str) -> Array:
    """(corners, 4): the tangent in object space, and the sign of the bitangent."""
    if column(mesh.polygons, "loop_total", 1, np.int32).max(initial=0) > 4:
        return _from_triangles(mesh, uv_name)  # Blender's own function refuses n-gons
    mesh.calc_tangents(uvmap=uv_name)
    tangents = np.hstack([column(mesh.loops, "tangent", 3), column(mesh.loops, "bitangent_sign")])
    mesh.free_tangents()
    return tangents


def _from_triangles(mesh: Any, uv_name: str) -> Array:
    """Average the triangles' directions of growing u, by angle, over the corners that meet.

    Corners meet where they share a vertex, a normal, a UV and the UV map's handedness.
    """
    corners = column(mesh.loop_triangles, "loops", 3, np.int32)
    vertices = column(mesh.loops, "vertex_index", 1, np.int32)
    normals = column(mesh.corner_normals, "vector", 3)
    uvs = column(mesh.attributes[uv_name].data, "vector", 2)
    points = column(mesh.vertices, "co", 3)[vertices[corners, 0]].astype(np.float64)

    onward, back = np.roll(points, -1, axis=1) - points, np.roll(points, 1, axis=1) - points
    first, second = (uvs[corners[:, i]] - uvs[corners[:, 0]] for i in (1, 2))
    area = first[:, 0] * second[:, 1] - first[:, 1] * second[:, 0]
    along_u = (second[:, 1:] * onward[:, 0] - first[:, 1:] * back[:, 0]) * np.sign(area)[:, None]

    def flattened(vectors: Array) -> Array:
        normal = normals[corners]
        return _unit(vectors - normal * (vectors * normal).sum(axis=-1, keepdims=True))

    angles = np.arccos((flattened(onward) * flattened(back)).sum(axis=-1).clip(-1, 1))
    weighted = (flattened(along_u[:, None]) * angles[..., None]).reshape(-1, 3)

    areas = np.bincount(corners.ravel(), np.repeat(area, 3), len(uvs))
    signs = np.where(areas < 0, -1, 1).astype(np.float32)[:, None]
    # Adding zero turns -0.0 into 0.0, so that equal numbers have equal bytes.
    keys = np.hstack([vertices, (np.hstack([normals, uvs, signs]) + np.float32(0)).view(np.int32)])
    groups = np.unique(keys.view(f"V{keys.shape[1] * 4}").ravel(), return_inverse=True)[1]
    sums = [np.bincount(groups[corners.ravel()], axis, len(uvs)) for axis in weighted.T]
    return np.hstack([_unit(np.stack(sums, axis=1))[groups], signs]).astype(np.float32)


def _unit(vectors: Array) -> Array:
    return vectors / np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), 1e-30)
