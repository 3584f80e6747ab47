"""The sampled prefilter: GGX importance sampling of a mip pyramid."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..common import Array
from ..model.sampling import ggx_reflections, hammersley, sample_count
from ..progress import Steps, between
from . import equirect as maps

_COARSEST_ROWS = 4


@dataclass(frozen=True, eq=False)
class Pyramid:
    """Ever coarser copies of a map, one below the other, each with a border of one texel."""

    atlas: Array
    rows: Array  # of each copy
    tops: Array  # the atlas row of each copy's upper border


def build_pyramid(pixels: Array, rows: int) -> Steps[Pyramid]:
    mips = [(yield from between(0, 0.7, maps.resize_steps(pixels, rows)))]
    while len(mips[-1]) > _COARSEST_ROWS:
        halving = maps.resize_steps(mips[-1], (len(mips[-1]) + 1) // 2)
        mips.append((yield from between(0.7, 0.7, halving)))
    heights = np.array([len(mip) for mip in mips])
    tops = np.r_[0, np.cumsum(heights + 2)]
    atlas = np.zeros((tops[-1], 2 * rows + 2, 4), np.float32)
    for mip, top in zip(mips, tops, strict=False):
        tile = atlas[top : top + len(mip) + 2, : 2 * len(mip) + 2, :3]
        tile[1:-1, 1:-1] = mip
        tile[[0, -1], 1:-1] = np.roll(mip[[0, -1]], len(mip), axis=1)
        tile[:, [0, -1]] = tile[:, [-2, 1]]
        yield 1.0
    return Pyramid(atlas, heights, tops[:-1])


def lobe(roughness: float, most: int, u: float, pyramid: Pyramid) -> Array:
    """(n, 4): the samples above the horizon, as a direction around +Z and a mip level."""
    count = sample_count(roughness, most, u)
    points = hammersley(count) - (0.5 / count, 0)  # the first is the axis, so one always counts
    towards, density = ggx_reflections(points, roughness**2)
    texel = 4 * np.pi / (6 * (pyramid.rows[0] / 2) ** 2)
    lod = np.clip(np.log2(1 / (count * density) / texel) / 2, 0, len(pyramid.rows) - 1)
    return np.column_stack([towards, lod])[towards[:, 2] > 0].astype(np.float32)


def source_rows(levels: Sequence[tuple[float, int]]) -> int:
    """The finest copy worth reading: that of the finest level."""
    return max([64, *(rows for _, rows in levels)])


def _frames(normals: Array) -> Array:
    """(n, 3, 3): tangent, bitangent and normal. They twist only around the nadir."""
    x, y, z = normals.T
    shear = -1 / (1 + z)
    tangents = np.stack([1 + x * x * shear, x * y * shear, -x], axis=-1)
    bitangents = np.stack([x * y * shear, 1 + y * y * shear, -y], axis=-1)
    return np.stack([tangents, bitangents, normals], axis=1).astype(np.float32)


def _weighted_sum(pyramid: Pyramid, u: Array, v: Array, mip: Array, weights: Array) -> Array:
    """Sum (texel, sample) bilinear look-ups over the samples."""
    rows, pitch = pyramid.rows[mip].astype(np.float32), pyramid.atlas.shape[1]
    x, y = u * 2 * rows + 0.5, v * rows + 0.5
    left, above = np.floor(x), np.floor(y)
    right, lower = x - left, (y - above) * weights
    upper = weights - lower
    first = (above.astype(np.intp) + pyramid.tops[mip]) * pitch + left.astype(np.intp)
    texels = pyramid.atlas.reshape(-1, 4)
    taps = (
        (0, upper * (1 - right)),
        (1, upper * right),
        (pitch, lower * (1 - right)),
        (pitch + 1, lower * right),
    )
    sums = [share[:, None] @ texels.take(first + step, axis=0) for step, share in taps]
    return np.sum(sums, axis=0)[:, 0, :3]


def prefilter_sampled(
    pixels: Array, levels: Sequence[tuple[float, int]], samples: int, u: float
) -> Steps[list[Array]]:
    """A map for each (roughness above 0, rows)."""
    pyramid = yield from between(0, 0, build_pyramid(pixels, source_rows(levels)))
    filtered = []
    for index, (roughness, rows) in enumerate(levels):
        table = lobe(roughness, samples, u, pyramid)
        weights = table[:, 2] / table[:, 2].sum()
        finer = table[:, 3].astype(np.intp)
        coarser, blend = np.minimum(finer + 1, len(pyramid.rows) - 1), table[:, 3] % 1
        normals = maps.directions(rows).reshape(-1, 3)
        level = np.empty(normals.shape, np.float32)
        for run in maps.strips(len(normals), len(table), 1 << 15):
            uv = maps.coordinates(*_frames(normals[run]).transpose(2, 0, 1) @ table[:, :3].T)
            level[run] = _weighted_sum(pyramid, *uv, finer, weights * (1 - blend))
            level[run] += _weighted_sum(pyramid, *uv, coarser, weights * blend)
            yield (index + run.stop / len(normals)) / len(levels)
        filtered.append(level.reshape(rows, 2 * rows, 3))
    return filtered
