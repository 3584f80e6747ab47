"""Fills the outlines that a plane leaves in solids."""

from itertools import chain

import numpy as np
from mathutils.geometry import delaunay_2d_cdt

from ...common import Array


def cap(points: Array, segments: Array, layers: Array, is_oriented: bool) -> tuple[Array, ...]:
    """`points` lie in the plane. `segments` index them, and run with the solid on their left.

    Each segment has a layer, and where solids of two layers overlap, the higher shows. Returns the
    triangles' points, the given point that each is or lies near, the triangles, and their layers.
    """
    middle, size = points.mean(axis=0), np.ptp(points, axis=0).max() or 1
    unit = (points - middle) / size
    found = delaunay_2d_cdt(unit.tolist(), segments.tolist(), [], 0, 1e-7, True)
    corners = np.array([it[:] for it in found[0]]).reshape(-1, 2)
    triangles = np.fromiter(chain.from_iterable(found[2]), int).reshape(-1, 3)
    sources = np.array([ids[0] if ids else -1 for ids in found[3]], int)
    windings = _windings(corners.take(triangles.T, axis=0).mean(axis=0), unit[segments], layers)
    total = windings.sum(axis=1)
    is_inside = total != 0 if is_oriented else total % 2 == 1
    is_own = windings * np.sign(total)[:, None] > 0
    highest = windings.shape[1] - 1 - is_own[:, ::-1].argmax(axis=1)
    return corners * size + middle, sources, triangles[is_inside], highest[is_inside]


def _windings(points: Array, segments: Array, layers: Array) -> Array:
    """How often each layer's segments wind around each point, by a ray toward +X."""
    order = np.argsort(points[:, 1])
    spans: Array = np.searchsorted(points[order, 1], np.sort(segments[..., 1]).T)
    first, stop = spans
    segment, rank = runs(stop - first)
    point = order[first[segment] + rank]
    (x, y), (start, end) = points.T.take(point, 1), segments.transpose(1, 2, 0).take(segment, 2)
    rise = end[1] - start[1]
    is_right = start[0] + (y - start[1]) / rise * (end[0] - start[0]) > x
    count = layers.max() + 1
    cells = point * count + layers[segment]
    return np.bincount(cells, is_right * np.sign(rise), len(points) * count).reshape(-1, count)


def hatching(corners: Array, phases: Array) -> Array:
    """Segments across these triangles, wherever the phase of their corners is a whole number."""
    order = np.argsort(phases, axis=1)
    phases = np.take_along_axis(phases, order, 1)
    corners = np.take_along_axis(corners, order[..., None], 1)
    first = np.floor(phases[:, 0]) + 1
    triangle, rank = runs((np.ceil(phases[:, 2]) - first).clip(0).astype(int))
    level, phases, corners = first[triangle] + rank, phases[triangle], corners[triangle]
    rows, is_high = np.arange(len(level)), (level > phases[:, 1]).astype(int)

    def crossing(low: Array | int, high: Array | int) -> Array:
        share = (level - phases[rows, low]) / (phases[rows, high] - phases[rows, low])
        return corners[rows, low] + share[:, None] * (corners[rows, high] - corners[rows, low])

    return np.stack([crossing(0, 2), crossing(is_high, is_high + 1)], axis=1).astype(np.float32)


def runs(counts: Array) -> tuple[Array, Array]:
    """Each index as often as its count, and with it 0, 1, 2 and so on."""
    indices = np.repeat(np.arange(len(counts)), counts)
    return indices, np.arange(len(indices)) - (np.cumsum(counts) - counts)[indices]
