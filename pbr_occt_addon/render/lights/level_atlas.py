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

    def __init__(self, levels: Sequence[Array]) -> None:
        counters["environment_uploads"] += 1
        brightest = max(float(level.max()) for level in levels)
        self.scale = 2.0 ** math.ceil(math.log2(max(brightest / HALF_CEILING, 1)))
        rows = np.array([len(level) for level in levels])
        starts = np.cumsum(rows + 2) - rows - 2
        width, height = max(level.shape[1] for level in levels) + 2, int((rows + 2).sum())
        pixels = np.zeros((height, width, 4), np.float32)
        for level, start in zip(levels, starts, strict=True):
            _fill_bordered(pixels[start : start + len(level) + 2, : level.shape[1] + 2, :3], level)
        # As `Sky` in lib/blocks.glsl has them. Every level has the first one's proportions.
        self.shape = (levels[0].shape[1] / width * height / rows[0], 1 / width, 2 / height, 0.0)
        self.places = np.column_stack([starts + 1, rows, np.roll(rows, -1), 0 * rows]) / height
        if self.scale > 1:
            pixels /= self.scale
        self.texture = upload(pixels, "RGBA16F")


def _fill_bordered(tile: Array, level: Array) -> None:
    """Longitude wraps, and beyond a pole lies the same row half a turn on."""
    tile[1:-1, 1:-1] = level
    tile[[0, -1], 1:-1] = np.roll(level[[0, -1]], level.shape[1] // 2, axis=1)
    tile[:, 0], tile[:, -1] = tile[:, -2], tile[:, 1]
