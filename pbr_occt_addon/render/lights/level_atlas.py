"""Packs equirectangular levels into one texture, as lib/atlas.glsl reads them."""

import math
from collections.abc import Sequence

import numpy as np

from ...common import Array
from ..counters import counters
from ..gpu.blocks import HALF_CEILING
from ..gpu.textures import upload


class Atlas:
    """Half floats with a power-of-two `scale`, since a real sun exceeds their range."""

    def __init__(self, levels: Sequence[Array], side_by_side: bool = False) -> None:
        counters["environment_uploads"] += 1
        brightest = max(float(level.max()) for level in levels)
        self.scale = 2.0 ** math.ceil(math.log2(max(brightest / HALF_CEILING, 1)))
        rows = np.array([len(level) for level in levels])
        # With room for the borders of levels that are half or a quarter as wide.
        width = max(level.shape[1] for level in levels) + (8 if side_by_side else 2)
        starts, lefts = _arrange(levels, width if side_by_side else 0)
        height = int((starts + rows + 2).max())
        pixels = np.zeros((height, width, 4), np.float32)
        for level, start, left in zip(levels, starts, lefts, strict=True):
            tile = pixels[start : start + len(level) + 2, left : left + level.shape[1] + 2]
            _fill_bordered(tile, level)
        # As `Sky` in lib/blocks.glsl has them. Every level has the first one's proportions.
        self.shape = (levels[0].shape[1] / width * height / rows[0], 1 / width, 2 / height, 0.0)
        edges = (lefts + 1) / width
        self.places: Array = np.column_stack(
            [(starts + 1) / height, rows / height, edges, 0 * rows]
        )
        if self.scale > 1:
            pixels /= self.scale
        self.texture = upload(pixels, "RGBA16F")


def _arrange(levels: Sequence[Array], width: int) -> Array:
    """The top and the left of each. A level goes beside the last if that stays within `width`."""
    corners, top, left, bottom = [], 0, 0, 0
    for level in levels:
        if left + level.shape[1] + 2 > width:
            top, left = bottom, 0
        corners.append((top, left))
        left, bottom = left + level.shape[1] + 2, max(bottom, top + len(level) + 2)
    return np.array(corners).T


def _fill_bordered(tile: Array, level: Array) -> None:
    """Longitude wraps, and beyond a pole lies the same row half a turn on."""
    for channel in range(3):  # numpy is slow along an axis of three
        tile[1:-1, 1:-1, channel] = level[..., channel]
    tile[[0, -1], 1:-1, :3] = np.roll(level[[0, -1]], level.shape[1] // 2, axis=1)
    tile[:, 0], tile[:, -1] = tile[:, -2], tile[:, 1]
