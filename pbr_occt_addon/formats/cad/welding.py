"""Joins a part's faces along their edges, so that a solid is closed, and sorts those edges."""

import math
from typing import NamedTuple

import numpy as np

from ...common import Array
from .assembly import Part

FACET, TANGENT, SHARP = 0, 1, 2  # a seam, which has one face on both sides, is as a facet's edge
_SMOOTH = math.cos(math.radians(2))


class Welded(NamedTuple):
    points: Array
    triangles: Array
    normals: Array  # of each corner
    slots: Array
    faces: Array


def welded(part: Part) -> Welded:
    """OCCT gives two faces the very same points along the edge that they share."""
    rows = np.ascontiguousarray(part.points + np.float32(0)).view("V12").ravel()  # no -0
    _, first, place = np.unique(rows, return_index=True, return_inverse=True)
    triangles = place.ravel().astype(np.int32)[part.triangles]
    kept = (triangles != triangles[:, [1, 2, 0]]).all(axis=1)
    normals = part.normals[part.triangles[kept]]
    return Welded(part.points[first], triangles[kept], normals, part.slots[kept], part.faces[kept])


def edge_kinds(mesh: Welded, edge_of_side: Array) -> Array:
    """For each edge. A triangle's sides begin at its corners."""
    counts = np.bincount(edge_of_side)
    order, ends = np.argsort(edge_of_side, kind="stable"), np.cumsum(counts)
    one, other = order[ends - counts], order[ends - 1]
    normals, corners = mesh.normals.reshape(-1, 3), mesh.triangles.ravel()
    one_end, other_end = (it - it % 3 + (it + 1) % 3 for it in (one, other))
    is_along = corners[one] == corners[other]
    at_start, at_end = np.where(is_along, other, other_end), np.where(is_along, other_end, other)
    # One end is enough, since at the tip of a cone all normals differ.
    agreement = np.maximum(
        abs((normals[one] * normals[at_start]).sum(axis=1)),
        abs((normals[one_end] * normals[at_end]).sum(axis=1)),
    )
    is_sharp = (counts != 2) | (agreement < _SMOOTH)
    is_between = mesh.faces[one // 3] != mesh.faces[other // 3]
    return np.where(is_sharp, SHARP, np.where(is_between, TANGENT, FACET)).astype(np.int8)
