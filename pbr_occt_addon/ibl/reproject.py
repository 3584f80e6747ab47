"""Moves an environment from one map of the sphere to another, and keeps its energy.

Sampling the source suits smooth light, but can miss or double a sun of one pixel. So the
brightest few pixels are cut down to the level of the rest, and what was cut off is handed to the
target's texels as energy.
"""

import math
from collections.abc import Iterator
from typing import Protocol

import numpy as np

from ..common import Array
from ..progress import Steps, between
from .equirect import by_strips, strips

_PEAK_SHARE = 0.002  # of all pixels; a light that is larger is hit by enough samples
_BATCH = 1 << 16  # samples at a time, to stay in the processor's cache


class Projection(Protocol):
    """A grid of texels that covers the sphere."""

    @property
    def shape(self) -> tuple[int, int]:
        """Rows and columns."""

    @property
    def pitch(self) -> float:
        """The angle across a large texel."""

    def directions(self, row: Array, column: Array, down: Array, across: Array) -> Array:
        """Where a point looks that lies `down` and `across` texels from a texel's centre."""

    def locate(self, directions: Array) -> tuple[Array, Array]:
        """Fractional rows within the grid, and columns, which may wrap. Centres are whole."""

    def solid_angles(self, row: Array, column: Array) -> Array:
        """Of each texel."""


def reproject(pixels: Array, source: Projection, target: Projection) -> Steps[Array]:
    """`pixels`, which are (*source.shape, 3), as float32 (*target.shape, 3)."""
    copy = yield from between(0, 0.05, by_strips(lambda rows: rows.astype(np.float32), pixels))
    texels = copy.reshape(-1, 3)
    peaks, excess = yield from between(0.05, 0.1, _cut_peaks(texels))
    result = yield from between(0.1, 0.9, _gather(texels, source, target))
    for directions, energy in _peak_rays(peaks, excess, source, target):
        row, column = (np.rint(place).astype(np.intp) for place in target.locate(directions))
        column %= target.shape[1]
        np.add.at(result, (row, column), energy / target.solid_angles(row, column)[:, None])
        yield 0.9
    return result


def _cut_peaks(texels: Array) -> Steps[tuple[Array, Array]]:
    """Dim the brightest texels in place. Return where they are, and what they lost."""
    count = min(max(int(len(texels) * _PEAK_SHARE), 4) + 1, len(texels) - len(texels) // 2)
    brightness, brightest = np.empty(len(texels), np.float32), np.empty(0, np.float32)
    for run in strips(len(texels), 1):
        red, green, blue = texels[run].T
        brightness[run] = np.maximum(np.maximum(red, green), blue)
        brightest = np.concatenate([brightest, brightness[run]])
        brightest = np.partition(brightest, max(len(brightest) - count, 0))[-count:]
        yield run.stop / len(texels)
    ceiling = brightest.min()
    peaks = np.flatnonzero(brightness > ceiling)
    whole = texels[peaks]
    texels[peaks] = np.minimum(whole, ceiling)
    return peaks, whole - texels[peaks]


def _gather(texels: Array, source: Projection, target: Projection) -> Steps[Array]:
    """Each target texel's mean, from samples no farther apart than the source's texels."""
    height, width = target.shape
    count = math.ceil(target.pitch / source.pitch)
    offsets = ((np.arange(count) + 0.5) / count - 0.5).astype(np.float32)
    result = np.empty((height, width, 3), np.float32)
    step = max(_BATCH // (width * count**2), 1)
    columns = np.arange(width)
    for top in range(0, height, step):
        yield top / height
        rows = np.arange(top, min(top + step, height))[:, None]
        rays = target.directions(
            rows, columns, offsets[:, None, None, None], offsets[:, None, None]
        )
        samples = _bilinear(texels, source.shape, *source.locate(rays))
        result[top : top + step] = samples[0, 0] if count == 1 else samples.mean((0, 1), float)
    return result


def _bilinear(texels: Array, shape: tuple[int, int], row: Array, column: Array) -> Array:
    height, width = shape
    top, left = np.floor(row), np.floor(column)
    down, across = (row - top)[..., None], (column - left)[..., None]
    upper, west = top.astype(np.intp) * width, left.astype(np.intp) % width
    lower, east = np.minimum(upper + width, (height - 1) * width), (west + 1) % width

    def along(start: Array) -> Array:
        first = texels.take(start + west, axis=0)
        return first + (texels.take(start + east, axis=0) - first) * across

    above = along(upper)
    return above + (along(lower) - above) * down


def _peak_rays(
    peaks: Array, excess: Array, source: Projection, target: Projection
) -> Iterator[tuple[Array, Array]]:
    """Directions and their energies, spread over the tent that bilinear filtering gives a pixel."""
    count = min(max(math.ceil(8 * source.pitch / target.pitch), 4), 1024)
    share = (np.arange(count) + 0.5) / count * 2 - 1
    offsets = (np.sign(share) * (1 - np.sqrt(1 - abs(share)))).astype(np.float32)
    step = max(_BATCH // count**2, 1)
    for start in range(0, len(peaks), step):
        row, column = np.divmod(peaks[start : start + step], source.shape[1])
        energy = excess[start : start + step] * source.solid_angles(row, column)[:, None]
        rays = source.directions(row, column, offsets[:, None, None], offsets[:, None])
        yield rays.reshape(-1, 3), np.tile(energy / count**2, (count**2, 1))
