"""The exact prefilter: the environment's mean under the GGX kernel, with no sampling.

With t the cosine between a reflection direction and a texel, the kernel is

    K = max(t, 0) / d^2,    d = a^2 + (1 - a^2) (1 - t) / 2

It depends on the angle alone, so it scales each spherical-harmonic band by one gain, and one
transform of the source serves every level. The gains die out near band 6 / a.

A sharp kernel would need too many bands, so it is split as in Ewald summation. With
x = d / d0, its core K (1 + x) exp(-x) spans a few rows and is summed directly, in `rings`.
The rest is as smooth as a Gaussian, and goes through the transform.
"""

import math
from collections.abc import Iterator, Sequence

import numpy as np
from numpy.polynomial.legendre import legvander

from ..common import Array
from ..progress import Steps, between
from . import equirect as maps
from . import rings
from .transform import filter_bands, to_pixels

_FEWEST_BANDS, _MOST_BANDS = 128, 256
_FADED = 12.0  # exp(-12) counts as nothing
_D0 = _FADED / _MOST_BANDS**2
_CORE_RADIUS = 2 * math.sqrt(10 * _D0)  # where the core is a two-thousandth of K
_BATCH_ROWS = 1024  # a batch has as many texels as one map of this height
SOURCE_ROWS = 1024  # a finer source moves a sun by less than the look-up blurs it


def _bands_needed(a: float) -> int:
    return max(_FEWEST_BANDS, math.ceil(6.4 / a - 1e-6))


def _has_core(a: float) -> bool:
    return _bands_needed(a) > _MOST_BANDS


def _fewest_rows(a: float) -> float:
    """Texels wider than the lobe could miss a sun, so they are averaged from finer ones.

    A core's rows must also hold every order of the smooth part, which is added to them as waves.
    """
    return _MOST_BANDS if _has_core(a) else 2 / a


def _kernel(q: Array, a: Array) -> tuple[Array, Array]:
    """K at q = (1 - t) / 2, and the share of it that is core if it has one."""
    d = a * a + (1 - a * a) * q
    x = np.minimum(d / _D0, 50)  # any more would give slow denormals
    return np.maximum(1 - 2 * q, 0) / (d * d), (1 + x) * np.exp(-x)


def _bands(a: float) -> int:
    return min(_bands_needed(a), _MOST_BANDS)


def _gains(alphas: Array) -> tuple[Array, Array]:
    """Each smooth part's gain in each band, with the whole kernel as 1, and each integral."""
    # Midpoints in the logarithm of the angle near the peak, and in the angle itself beyond.
    start = min(alphas.min(), 0.01) / 16
    edges = np.r_[0, np.geomspace(start, 0.05, 128), np.linspace(0.05, np.pi / 2, 2048)]
    t = np.cos((edges[1:] + edges[:-1]) / 2)
    weights, cores = _kernel((1 - t) / 2, alphas[:, None])
    weights *= -np.diff(np.cos(edges))
    totals = weights.sum(axis=1)
    weights *= 1 - cores * np.array([[_has_core(a)] for a in alphas])
    bands = np.array([[_bands(a)] for a in alphas])
    gains = np.einsum("gt,tl->gl", weights / totals[:, None], legvander(t, bands.max() - 1))
    # Fading the last bands out keeps the ringing of the kernel's edge, at 90 degrees, local.
    fade = np.clip(2 - 2 * np.arange(bands.max()) / bands, 0, 1)
    return gains * fade * fade * (3 - 2 * fade), 2 * np.pi * totals


def _total_weights(gains: Array, source_rows: int, heights: Sequence[int]) -> list[Array]:
    """What each row gives for a white source. Near a pole the texels do not sum to exactly 1."""
    band, each = np.arange(gains.shape[1]), list(dict.fromkeys([source_rows, *heights]))
    z = np.cos(np.concatenate([maps.colatitudes(rows) for rows in each]))
    tables = dict(zip(each, np.split(legvander(z, band[-1]), np.cumsum(each)[:-1]), strict=True))
    white = np.einsum("rl,r->l", tables[source_rows], maps.solid_angles(source_rows, 1))
    scaled = white * gains * (2 * band + 1) / (4 * np.pi)
    return [
        np.einsum("rl,l->r", tables[rows], its) for rows, its in zip(heights, scaled, strict=True)
    ]


def prefilter_exact(pixels: Array, levels: Sequence[tuple[float, int]]) -> Steps[list[Array]]:
    """A map for each (roughness above 0, rows)."""
    alphas = np.array([roughness**2 for roughness, _ in levels])
    gains, integrals = _gains(alphas)
    source = yield from between(0, 0, maps.at_most_steps(pixels, SOURCE_ROWS))
    source = yield from between(0, 0, maps.at_least_steps(source, gains.shape[1] * 3 // 4))
    fine = [rows * math.ceil(_fewest_rows(r**2) / rows) for r, rows in levels]
    filters = [(its[: _bands(a)], rows) for its, a, rows in zip(gains, alphas, fine, strict=True)]
    smooth = yield from between(0, 0.4, filter_bands(source, filters))
    weights = _total_weights(gains, len(source), fine)

    done, found = 0.4, {}
    for batch in _batches(alphas, fine):
        rows, waves = fine[batch[0]], [smooth[index] for index in batch]
        start, done = done, min(done + 0.6 * rows * len(batch) / sum(fine), 1)
        if _has_core(alphas[batch[0]]):
            work = _cores(pixels, rows, alphas[batch], integrals[batch])
            cores, core_weights = yield from between(start, done, work)
            for index, core, weight in zip(batch, cores, core_weights, strict=True):
                core[..., :_MOST_BANDS] += smooth[index]
                weights[index] += weight
            waves = list(cores)
        for index, its in zip(batch, waves, strict=True):
            level = yield from between(done, done, to_pixels(its, weights[index]))
            if rows != levels[index][1]:
                level = yield from between(done, done, maps.resize_steps(level, levels[index][1]))
            found[index] = level
    return [found[index] for index in range(len(levels))]


def _batches(alphas: Array, heights: Sequence[int]) -> Iterator[list[int]]:
    """Indices of levels. Cores of one height share their work, as many as memory allows."""
    kinds = [(rows, _has_core(a)) for rows, a in zip(heights, alphas, strict=True)]
    for kind in dict.fromkeys(kinds):
        alike = [index for index, each in enumerate(kinds) if each == kind]
        yield from (alike[run] for run in maps.strips(len(alike), kind[0] ** 2, _BATCH_ROWS**2))


def _cores(pixels: Array, rows: int, alphas: Array, integrals: Array) -> Steps[tuple[Array, Array]]:
    """Their waves and their weights, with the whole kernel as 1."""
    if pixels.shape[:2] != (rows, 2 * rows):
        pixels = yield from between(0, 0.1, maps.resize_steps(pixels, rows))
    a, scales = np.array([alphas, 1 / integrals], np.float32)[..., None]

    def kernels(q: Array) -> Array:
        whole, share = _kernel(q[:, None], a)
        return whole * share * scales

    return (yield from between(0.1, 1, rings.convolve(pixels, kernels, _CORE_RADIUS)))
