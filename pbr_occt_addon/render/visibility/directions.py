"""The directions of the visibility bake, and where their depth maps lie in its atlas.

They come in opposite pairs. A surface faces exactly one of each pair, so no look-up is wasted.
"""

import math

import numpy as np

from ...common import Array

PAIRS = 128
MAP_TEXELS = 400
MAPS_ACROSS = 16  # a pair's two maps lie side by side


def frames_around(axes: Array) -> Array:
    """Rows right, up and axis, for each axis. None may be vertical."""
    right = np.cross((0, 0, 1), axes)
    right = right / np.linalg.norm(right, axis=1, keepdims=True)
    return np.stack([right, np.cross(axes, right), axes], axis=1)


def _lattice() -> Array:
    """Fibonacci's, on the upper hemisphere."""
    steps = np.arange(PAIRS)
    z, turn = (steps + 0.5) / PAIRS, steps * math.pi * (3 - math.sqrt(5))
    return np.column_stack([np.sqrt(1 - z * z) * it(turn) for it in (np.cos, np.sin)] + [z])


FRAMES = frames_around(_lattice())
DIRECTIONS = np.stack([FRAMES[:, 2], -FRAMES[:, 2]], axis=1)  # (pair, side, 3)


def map_corner(pair: int, side: int) -> tuple[int, int]:
    row, column = divmod(2 * pair + side, MAPS_ACROSS)
    return column * MAP_TEXELS, row * MAP_TEXELS
