"""A coarse copy of a mesh that keeps only its shape, by clustering its vertices in an octree.

Unlike a draft it has no normals to keep, so vertices slide along creases too, and split ones merge.
"""

import numpy as np

from ...common import Array
from ...progress import Steps
from ...scene.mesh import Mesh
from ..geometry.z_curve import codes_within

_DEPTH = 12
_LEVELS = 6  # of cells, from about the size of the error up
_SLIDE = 12  # the farthest that a vertex moves along the surface, in errors
_CHUNK = 1 << 18  # vertices in a step


def silhouette(mesh: Mesh, error: float, done: float) -> Steps[tuple[Array, dict[int, Array]]]:
    """Positions, and triangles by slot. No vertex leaves its tangent plane by more than `error`.

    Each step yields `done`.
    """
    codes = codes_within(mesh.positions, mesh.bounds, _DEPTH)
    order = np.argsort(codes).astype(np.int32)
    cell = float(np.ptp(mesh.bounds, axis=0).max()) / 2**_DEPTH
    finest = int(np.clip(np.log2(error / max(cell, 1e-30)), 0, _DEPTH))
    moved_to = np.empty_like(order)
    for start in range(0, len(order), _CHUNK):
        yield done
        some = order[start : start + _CHUNK]
        points, normals = (np.nan_to_num(it[some].T) for it in (mesh.positions, mesh.normals))
        points = np.ascontiguousarray(points - mesh.bounds[0][:, None], np.float32)
        moved_to[some] = some[_leaders(points, normals, codes[some] >> 3 * finest, error)]
    yield done
    parts = {}
    for slot, part in mesh.parts.items():
        a, b, c = (corners := moved_to[part]).T
        parts[slot] = corners[(a != b) & (b != c) & (c != a)]
    is_used = np.zeros(len(order), bool)
    for part in parts.values():
        is_used[part] = True
    numbers = np.cumsum(is_used, dtype=np.int32) - 1
    return mesh.positions[is_used], {slot: numbers[part] for slot, part in parts.items()}


def _leaders(points: Array, normals: Array, codes: Array, error: float) -> Array:
    """For each point, the one that stands for the largest cell around it that may collapse."""
    result, left = np.arange(len(codes)), np.arange(len(codes))
    for level in reversed(range(_LEVELS)):
        starts = np.flatnonzero(np.diff(codes >> 3 * level, prepend=-1))
        sizes = np.diff(starts, append=len(codes))
        centres = np.add.reduceat(points, starts, axis=1) / sizes.astype(np.float32)
        off_centre = np.square(points - np.repeat(centres, sizes, axis=1)).sum(axis=0)
        is_nearest = off_centre == np.repeat(np.minimum.reduceat(off_centre, starts), sizes)
        leaders = np.maximum.reduceat(is_nearest * np.arange(len(codes)), starts).clip(starts)
        leaders = np.repeat(leaders, sizes)
        moves = points - points[:, leaders]
        is_far = np.square(moves).sum(axis=0) > (_SLIDE * error) ** 2
        is_off = abs((moves * normals).sum(axis=0)) > error
        stays = np.repeat(np.logical_or.reduceat(is_far | is_off, starts), sizes)
        result[left[~stays]] = left[leaders[~stays]]
        left, codes, points, normals = (
            left[stays],
            codes[stays],
            points[:, stays],
            normals[:, stays],
        )
        if not len(left):
            break
    return result
