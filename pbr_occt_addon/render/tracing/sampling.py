"""Which pixels get how many samples, and where in the pixel."""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ...common import Array
from ...model.sampling import halton
from ..geometry.z_curve import plane_codes
from .pixels import PixelSums, Sum
from .rows import luminance

SAMPLES_PER_PATH = 16  # a pixel with nothing special follows one path for so many samples
_MOST_IN_A_ROUND = 16
_CONTRAST = 0.06  # between neighbours, on a scale like a display's from 0 to 1
_CREASE = 0.9  # the cosine between neighbours' normals
_DEPTH_JUMP = 4  # how far the depth may bend, in pixels' widths


class Round(NamedTuple):
    pixels: Array  # indices, in rows from the bottom
    samples: int
    lit: int  # so many of them follow paths
    is_centred: bool = False


def first_rounds(width: int, height: int, samples: int, is_blurred: bool) -> list[Round]:
    """For every pixel. Depth of field needs all samples everywhere."""
    pixels, paths = _in_blocks(width, height), -(-samples // SAMPLES_PER_PATH)
    if is_blurred:
        return list(_rounds(pixels, samples, max(paths, samples // 4)))
    return list(_rounds(pixels, paths, paths, is_centred=paths < 4))


def further_rounds(
    sums: PixelSums, width: int, height: int, samples: int, pixel_size: tuple[float, float]
) -> list[Round]:
    """For edges, mirrors and glass. It looks only at neighbours, so tiles do not show."""
    taken = int(sums.samples[0])
    if taken >= samples:
        return []
    rows = sums.rows[:, :].reshape(len(sums.rows), height, width, 4)
    surface = np.maximum(rows[Sum.NORMAL, ..., 3], 1e-9)
    difficulty = _widened(rows[1, ..., 3] / surface)
    shown = _displayed(
        luminance(rows[Sum.EMISSION] + rows[[0, 2]].sum(axis=0) + 0.3 * rows[1]) / taken
    )
    is_outline = _outlines(rows, surface, pixel_size)
    is_edge = is_outline | (_range(shown, _bend) > _CONTRAST)
    is_edge |= _range(rows[Sum.EMISSION, ..., 3] / taken) > 0.01
    kinds = np.select([difficulty >= 1, difficulty > 0, is_outline, is_edge], [0, 1, 2, 3], 4)
    order = _in_blocks(width, height)
    kinds = kinds.ravel()[order]
    half = max(samples // 2, 1)
    plans = (samples, samples), (half, half // 2), (half, half // 4), (half, 0)
    return [
        each
        for kind, (count, lit) in enumerate(plans)
        if len(pixels := order[kinds == kind])
        for each in _rounds(pixels, count, lit)
    ]


def path_indices(x: Array, y: Array, samples: int) -> Array:
    """(samples, pixels): along a Z curve, and small enough for a float."""
    stride = 1 << (samples - 1).bit_length()
    places = plane_codes(x, y)
    return (places * stride + np.arange(samples)[:, None]) & (1 << 24) - 1


def filter_offsets(first: int, count: int, size: float) -> Array:
    """(count, 2), in pixels: as Cycles's Blackman-Harris filter, which spans twice `size`."""
    edges = np.linspace(0, 1, 257)
    turn = np.pi * (edges[1:] + edges[:-1])
    window = (
        0.35875 - 0.48829 * np.cos(turn) + 0.14128 * np.cos(2 * turn) - 0.01168 * np.cos(3 * turn)
    )
    shares = np.r_[0, np.cumsum(window)] / window.sum()
    index = np.arange(first, first + count)
    # Sobol's first two dimensions, shifted to the middle of their cells.
    second = np.zeros(count, np.int64)
    column = 1 << 15
    for bit in range(16):
        second ^= (index >> bit & 1) * column
        column ^= column >> 1
    points = np.column_stack([halton(index, 2), second / (1 << 16)])
    points = (points + 0.5 / (1 << (count - 1).bit_length())) % 1
    return (np.interp(points, shares, edges) - 0.5) * 2 * size


def _rounds(pixels: Array, samples: int, lit: int, is_centred: bool = False) -> Iterator[Round]:
    for first in range(0, samples, _MOST_IN_A_ROUND):
        count = min(_MOST_IN_A_ROUND, samples - first)
        yield Round(pixels, count, -(-lit * count // samples), is_centred)


@lru_cache(maxsize=2)
def _in_blocks(width: int, height: int) -> Array:
    """Every pixel, in an order that keeps neighbours together."""
    y, x = np.divmod(np.arange(width * height), width)
    return np.argsort(plane_codes(x, y))


def _displayed(light: Array) -> Array:
    light = np.maximum(light, 0)
    return np.sqrt(light / (light + 0.5))


def _shifted(image: Array) -> list[tuple[Array, Array]]:
    """The neighbours on either side, across and up."""
    padded = np.pad(image, [(1, 1), (1, 1)] + [(0, 0)] * (image.ndim - 2), mode="edge")
    return [(padded[1:-1, :-2], padded[1:-1, 2:]), (padded[:-2, 1:-1], padded[2:, 1:-1])]


def _step(image: Array, before: Array, after: Array) -> Array:
    return np.maximum(abs(before - image), abs(after - image))


def _bend(image: Array, before: Array, after: Array) -> Array:
    """A smooth slope needs no more samples."""
    return abs(before + after - 2 * image)


def _range(image: Array, measure=_step) -> Array:  # type: ignore[no-untyped-def]  # noqa: ANN001
    return np.maximum(*(measure(image, *pair) for pair in _shifted(image)))


def _widened(image: Array) -> Array:
    return np.maximum.reduce([image, *(it for pair in _shifted(image) for it in pair)])


def _outlines(rows: Array, surface: Array, pixel_size: tuple[float, float]) -> Array:
    depths = rows[0, ..., 3] / surface
    is_outline = _range(depths, _bend) > _DEPTH_JUMP * (pixel_size[0] + pixel_size[1] * abs(depths))
    for axis in range(3):
        is_outline |= _range(rows[Sum.NORMAL, ..., axis] / surface) > np.sqrt(2 - 2 * _CREASE)
    return is_outline
