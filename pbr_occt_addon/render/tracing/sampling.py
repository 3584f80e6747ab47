"""Which pixels get how many samples, and where in the pixel."""

import math
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ...common import Array
from ...model.sampling import halton
from ...scene.view import View
from ..geometry.z_curve import plane_codes
from .pixels import PixelSums
from .survey import survey

SAMPLES_PER_PATH = 16  # a pixel with nothing special follows one path for so many samples
_MOST_IN_A_ROUND = 16
# Further paths go where noise would show. They are at most half as many as the first.
_BUDGET, _LEAST_NOISE = 0.5, 0.02
# A small picture gets as many as one of this many pixels would, up to a share, since a blotch of
# the filter's size would cover more of it.
SMALL_PICTURE, _LARGEST_BUDGET = 960 * 540, 3


class Round(NamedTuple):
    pixels: Array  # indices, in rows from the bottom
    samples: int
    lit: int  # so many of them follow paths
    is_centred: bool = False
    number: int = 0  # among the rounds of these pixels


def first_rounds(width: int, height: int, samples: int, is_blurred: bool) -> list[Round]:
    """For every pixel. Depth of field and a wide pixel filter need all samples everywhere."""
    pixels, paths = _in_blocks(width, height), -(-samples // SAMPLES_PER_PATH)
    if is_blurred:
        return list(_rounds(pixels, samples, max(paths, samples // 4)))
    return list(_rounds(pixels, paths, paths, is_centred=paths < 4))


def further_rounds(sums: PixelSums, view: View, samples: int) -> list[Round]:
    """Edges get more samples, and the pixels whose noise would show most get more paths."""
    taken, width, height = int(sums.samples[0]), view.width, view.height
    if taken >= samples:
        return []
    need, is_edge, difficulty = survey(sums, view)
    budget = np.clip(_BUDGET * SMALL_PICTURE / math.prod(view.whole_size), _BUDGET, _LARGEST_BUDGET)
    paths = _shared_out(need, budget * taken * width * height, samples)
    paths = np.maximum(paths, np.where(difficulty >= 1, samples, (difficulty > 0) * (samples // 4)))
    counts = np.maximum(paths, is_edge * (samples // 2))
    order = _in_blocks(width, height)
    plans = (counts * (samples + 1) + paths).ravel()[order]
    return [
        each
        for plan in np.flatnonzero(np.bincount(plans))[::-1].tolist()
        for each in _rounds(order[plans == plan], *divmod(plan, samples + 1))
    ]


def _shared_out(need: Array, budget: float, most: int) -> Array:
    """Powers of two, which grow with the need and add up to at most the budget."""
    levels = [most >> shift for shift in (3, 2, 1, 0) if most >> shift]
    steps = np.diff([0, *levels])
    ordered = np.sort(need[::2, ::2], axis=None)
    bars = _LEAST_NOISE * 1.05 ** np.arange(100)[:, None] * 1.5 ** np.arange(len(levels))
    costs = (1 - np.searchsorted(ordered, bars) / len(ordered)) @ steps * need.size
    return np.array([0, *levels])[np.searchsorted(bars[np.argmax(costs <= budget)], need)]


def path_indices(x: Array, y: Array, samples: int) -> Array:
    """(samples, pixels): along a Z curve, and small enough for a float."""
    stride = 1 << (samples - 1).bit_length()
    places = plane_codes(x, y)
    return (places * stride + np.arange(samples)[:, None]) & (1 << 24) - 1


def filter_offsets(round_number: int, count: int, size: float) -> Array:
    """(count, 2), in pixels: as Cycles's Blackman-Harris filter, which spans twice `size`."""
    edges = np.linspace(0, 1, 257)
    turn = np.pi * (edges[1:] + edges[:-1])
    window = (
        0.35875 - 0.48829 * np.cos(turn) + 0.14128 * np.cos(2 * turn) - 0.01168 * np.cos(3 * turn)
    )
    shares = np.r_[0, np.cumsum(window)] / window.sum()
    # Hammersley's points, in opposite pairs and the most even first, since only some follow paths.
    cells, index = 1 << (count - 1).bit_length(), np.arange(count)
    across = (halton(index // 2, 2) * (cells // 2)).astype(int) ^ cells // 4
    across = np.where(index % 2, cells - 1 - across, across)
    # Each round takes other cells of the grid, and another place in them.
    up = (halton(across, 2) * cells).astype(int) ^ int(halton(round_number, 2) * cells)
    within = [(halton(round_number, base) + 0.5) % 1 for base in (3, 5)]
    points = (np.column_stack([across, up]) + within) / cells
    return (np.interp(points, shares, edges) - 0.5) * 2 * size


def _rounds(pixels: Array, samples: int, lit: int, is_centred: bool = False) -> Iterator[Round]:
    for first in range(0, samples, _MOST_IN_A_ROUND):
        count = min(_MOST_IN_A_ROUND, samples - first)
        yield Round(
            pixels, count, -(-lit * count // samples), is_centred, first // _MOST_IN_A_ROUND
        )


@lru_cache(maxsize=2)
def _in_blocks(width: int, height: int) -> Array:
    """Every pixel, in an order that keeps neighbours together."""
    y, x = np.divmod(np.arange(width * height), width)
    return np.argsort(plane_codes(x, y))
