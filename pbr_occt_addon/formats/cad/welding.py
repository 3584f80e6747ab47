"""Joins a part's faces along their edges, so that a solid is closed, and sorts those edges."""

import math
from typing import NamedTuple

import numpy as np

from ...common import Array
from .assembly import Part

EDGE_ATTRIBUTE = "cad_edge"  # of a Blender mesh, with these values
FACET, TANGENT, SHARP, SEAM = 0, 1, 2, 3  # a seam has the same face on both sides
_SMOOTH = math.cos(math.radians(2))
_NEXT = [1, 2, 0]


class Welded(NamedTuple):
    points: Array
    triangles: Array  # all of the part's
    has_area: Array  # false for those that now name one point twice


def welded(part: Part) -> Welded:
    """OCCT gives two faces the very same points along the edge that they share."""
    words = (part.points + np.float32(0)).view(">u4")  # no -0; in the order of their bytes
    order = np.lexsort((words[:, 2], words[:, 0].astype(np.uint64) << 32 | words[:, 1]))
    rows = words[order].view("V12").ravel()
    is_new = np.concatenate([[True], rows[1:] != rows[:-1]])
    place = np.empty(len(order), np.int32)
    place[order] = is_new.cumsum() - 1
    triangles = place[part.triangles]
    a, b, c = triangles.T
    return Welded(part.points[order[is_new]], triangles, (a != b) & (b != c) & (c != a))


def side_kinds(part: Part, mesh: Welded) -> Array:
    """For each side of each triangle. A side begins at the corner of its number."""
    sides = mesh.has_area.repeat(3).nonzero()[0]
    kinds = np.zeros(mesh.triangles.size, np.int32)
    if not len(sides):
        return kinds.reshape(-1, 3)
    start, end = (it.ravel()[sides] for it in (mesh.triangles, mesh.triangles[:, _NEXT]))
    own = [it.ravel()[sides] for it in (part.triangles, part.triangles[:, _NEXT])]
    is_rising = start < end
    low, high = np.where(is_rising, *own), np.where(is_rising, *own[::-1])
    keys = np.minimum(start, end).astype(np.int64) << 32 | np.maximum(start, end)
    keys = keys[order := keys.argsort()]
    bounds = np.concatenate([[True], keys[1:] != keys[:-1], [True]]).nonzero()[0]
    counts, one, other = bounds[1:] - bounds[:-1], order[bounds[:-1]], order[bounds[1:] - 1]
    ends = [(it[one], it[other]) for it in (low, high)]
    found = np.zeros(len(counts), np.int32)
    # Along a seam, OCCT has each point twice.
    found[np.not_equal(*ends[0]) & np.not_equal(*ends[1])] = SEAM
    found[part.faces[sides[one] // 3] != part.faces[sides[other] // 3]] = TANGENT
    # One end is enough, since at the tip of a cone all normals differ.
    products = ((part.normals.take(a, 0) * part.normals.take(b, 0)).T for a, b in ends)
    agreement = np.maximum(*(abs(x + y + z) for x, y, z in products))
    found[(counts != 2) | (agreement < _SMOOTH)] = SHARP
    kinds[sides[order]] = found.repeat(counts)
    return kinds.reshape(-1, 3)
