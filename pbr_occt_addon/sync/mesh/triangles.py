"""Cuts faces into triangles. Blender is slow to hand its own to Python, so it is seldom asked."""

from typing import Any

import numpy as np

from ...common import Array
from .columns import column

WORTH_CUTTING = 2_000  # faces; for fewer, asking is as quick
_CHUNK = 16_384  # quads, whose corners stay in the processor's cache


def triangle_corners(data: Any, positions: Array, corner_points: Array, starts: Array) -> Array:
    """The same as `data.loop_triangles`, given each face's first corner."""
    sizes = np.diff(starts, append=np.int32(len(corner_points)))
    if len(starts) < WORTH_CUTTING or sizes.max() > 4:
        return column(data.loop_triangles, "loops", 3, np.int32)
    is_quad = sizes == 4
    is_flipped = np.zeros(len(starts), bool)
    is_flipped[is_quad] = _folds(positions, corner_points, starts[is_quad])
    pairs = np.empty((len(starts), 6), np.int32)
    for index, corner in enumerate((0, 1, 2, 0, 2, 3)):
        np.add(starts, corner, out=pairs[:, index])
    pairs[is_flipped, 2:4] += 1
    triangles = pairs.reshape(-1, 3)
    return triangles if is_quad.all() else triangles[np.column_stack([sizes > 0, is_quad]).ravel()]


def _folds(positions: Array, corner_points: Array, starts: Array) -> Array:
    """Whether a cut from the first corner to the third leaves halves that face apart."""
    found = np.empty(len(starts), bool)
    for at in range(0, len(starts), _CHUNK):
        chunk = starts[at : at + _CHUNK]
        first, *others = (positions.take(corner_points.take(chunk + i), axis=0) for i in range(4))
        with np.errstate(invalid="ignore", over="ignore"):
            second, (x, y, z), fourth = ((it - first).T for it in others)
            a, b = ((v * z - w * y, w * x - u * z, u * y - v * x) for u, v, w in (second, fourth))
            found[at : at + _CHUNK] = a[0] * b[0] + a[1] * b[1] + a[2] * b[2] > 0
    return found
