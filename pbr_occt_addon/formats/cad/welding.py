"""Joins a part's faces along their edges, so that a solid is closed, and sorts those edges."""

import math
from typing import NamedTuple

import numpy as np

from ...common import Array
from .assembly import Part

EDGE_ATTRIBUTE = "cad_edge"  # of a Blender mesh, with these values
FACET, TANGENT, SHARP, SEAM = 0, 1, 2, 3  # a seam has the same face on both sides
_SMOOTH = math.cos(math.radians(2))


class Welded(NamedTuple):
    points: Array
    triangles: Array  # all of the part's
    has_area: Array  # false for those that now name one point twice


def welded(part: Part) -> Welded:
    """OCCT gives two faces the very same points along the edge that they share."""
    rows = np.ascontiguousarray(part.points + np.float32(0)).view("V12").ravel()  # no -0
    _, first, place = np.unique(rows, return_index=True, return_inverse=True)
    triangles = place.ravel().astype(np.int32)[part.triangles]
    return Welded(part.points[first], triangles, (triangles != triangles[:, [1, 2, 0]]).all(axis=1))


def side_kinds(part: Part, mesh: Welded) -> Array:
    """For each side of each triangle. A side begins at the corner of its number."""
    sides = np.flatnonzero(mesh.has_area.repeat(3))
    ends = sides - sides % 3 + (sides + 1) % 3
    points, normals = mesh.triangles.ravel(), part.normals[part.triangles.ravel()]
    is_rising = points[sides] < points[ends]
    low, high = np.where(is_rising, sides, ends), np.where(is_rising, ends, sides)
    keys = points[low].astype(np.int64) << 32 | points[high]
    order = np.argsort(keys)
    stops = np.append(np.flatnonzero(np.diff(keys[order])) + 1, len(keys))
    counts = np.diff(stops, prepend=0)
    kinds = np.zeros(len(points), np.int32)
    if len(sides):
        one, other = order[stops - counts], order[stops - 1]
        # One end is enough, since at the tip of a cone all normals differ.
        agreements = [
            abs((normals[it[one]] * normals[it[other]]).sum(axis=1)) for it in (low, high)
        ]
        is_sharp = (counts != 2) | (np.maximum(*agreements) < _SMOOTH)
        is_between = part.faces[sides[one] // 3] != part.faces[sides[other] // 3]
        own = part.triangles.ravel()  # along a seam, OCCT has each point twice
        is_seam = (own[low[one]] != own[low[other]]) & (own[high[one]] != own[high[other]])
        found = np.select([is_sharp, is_between, is_seam], [SHARP, TANGENT, SEAM], FACET)
        kinds[sides[order]] = found.repeat(counts)
    return kinds.reshape(-1, 3)
