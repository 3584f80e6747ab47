"""Turns Blender's face corners into shared vertices."""

from typing import Literal

import numpy as np

from ...common import Array

Column = tuple[Literal["POINT", "CORNER"], Array]
_ROUNDS = 3  # most points have at most this many distinct corners; the rest stay unshared
_WORTH_SAMPLING = 100_000  # corners


def index_vertices(
    corner_points: Array, columns: list[Column]
) -> tuple[Array | None, Array, list[Array]]:
    """Each vertex's point (None if they are the same), each corner's vertex, and vertex values."""
    by_corner = [values for domain, values in columns if domain == "CORNER"]
    if not by_corner:
        return None, corner_points, [values for _, values in columns]
    if _shares_little(corner_points, by_corner):
        values = [it if on == "CORNER" else it.take(corner_points, axis=0) for on, it in columns]
        return corner_points, np.arange(len(corner_points), dtype=np.int32), values
    leaders = _find_leaders(corner_points, by_corner)
    is_leader = leaders == np.arange(len(leaders), dtype=np.int32)
    corners = np.flatnonzero(is_leader)
    points = corner_points[corners]
    values = [it.take(corners if domain == "CORNER" else points, axis=0) for domain, it in columns]
    return points, (np.cumsum(is_leader, dtype=np.int32) - 1)[leaders], values


def _shares_little(corner_points: Array, columns: list[Array]) -> bool:
    """Judged by every 256th point. On a faceted mesh, the full search finds next to nothing."""
    if len(corner_points) < _WORTH_SAMPLING:
        return False
    sample = np.flatnonzero(corner_points.astype(np.uint8) == corner_points[0] & 255)
    leaders = _find_leaders(corner_points[sample] >> 8, [it[sample] for it in columns])
    return len(np.unique(leaders)) > 0.8 * len(sample)


def _find_leaders(corner_points: Array, columns: list[Array]) -> Array:
    """For each corner, the one that stands for all equal corners of its point. Needs no sort."""
    leaders = np.arange(len(corner_points), dtype=np.int32)
    pending = leaders.copy()
    candidate_of = np.empty(corner_points.max() + 1, np.int32)
    for _ in range(_ROUNDS):
        points = corner_points[pending]
        candidate_of[points] = pending
        candidates = candidate_of[points]
        equal = np.ones(len(pending), bool)
        for column in columns:
            for matches in (column.take(pending, axis=0) == column.take(candidates, axis=0)).T:
                equal &= matches
        shared = np.count_nonzero(equal & (pending != candidates))
        leaders[pending[equal]] = candidates[equal]
        pending = pending[~equal]
        if not shared or not len(pending):  # flat shading shares nothing
            break
    return leaders
