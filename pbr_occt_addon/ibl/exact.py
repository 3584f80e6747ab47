"""The exact prefilter: the environment's mean under the GGX kernel, with no sampling.

With t the cosine between a reflection direction and a texel, the kernel is

    K = max(t, 0) / d^2,    d = a^2 + (1 - a^2) (1 - t) / 2

It depends on the angle alone, so it scales each spherical-harmonic band by one gain, and one
transform of the source serves every level. The gains die out near band 6 / a.

A sharp kernel would need too many bands, so it is split as in Ewald summation. With
x = d / d0, its core K (1 + x) exp(-x) spans a few rows and is summed directly, by FFTs along
them. The rest is as smooth as a Gaussian, and goes through the transform.
"""

import math
from collections.abc import Sequence

import numpy as np
from numpy.polynomial.legendre import legvander

from ..common import Array
from . import equirect as maps
from .progress import Steps, between, in_turn
from .transform import analyse, synthesise

_FEWEST_BANDS, _MOST_BANDS = 128, 256
_FADED = 12.0  # exp(-12) counts as nothing
_D0 = _FADED / _MOST_BANDS**2
_CORE_RADIUS = 2 * math.sqrt(_FADED * _D0)
SOURCE_ROWS = 1024  # a finer source moves a sun by less than the look-up blurs it


def _bands_needed(a: float) -> int:
    return max(_FEWEST_BANDS, math.ceil(6.4 / a - 1e-6))


def _kernel(t: Array, a: float) -> tuple[Array, Array]:
    """K, and the share of it that is core."""
    d = a * a + (1 - a * a) * (1 - t) / 2
    core = (1 + d / _D0) * np.exp(-d / _D0) if _bands_needed(a) > _MOST_BANDS else 0 * d
    return np.maximum(t, 0) / (d * d), core


def _gains(a: float) -> tuple[Array, float]:
    """The smooth part's gain in each band, with the whole kernel as 1, and its integral."""
    bands = min(_bands_needed(a), _MOST_BANDS)
    # Midpoints in the logarithm of the angle near the peak, and in the angle itself beyond.
    edges = np.r_[0, np.geomspace(min(a, 0.01) / 16, 0.05, 128), np.linspace(0.05, np.pi / 2, 2048)]
    t = np.cos((edges[1:] + edges[:-1]) / 2)
    weight, core = _kernel(t, a)
    weight *= -np.diff(np.cos(edges))
    total = weight.sum()
    gains = np.einsum("tl,t->l", legvander(t, bands - 1), weight * (1 - core))
    # Fading the last bands out keeps the ringing of the kernel's edge, at 90 degrees, local.
    fade = np.clip(2 - 2 * np.arange(bands) / bands, 0, 1)
    return gains / total * fade * fade * (3 - 2 * fade), 2 * np.pi * total


def _total_weights(gains: Array, source_rows: int, rows: int) -> Array:
    """What each row gives for a white source. Near a pole the texels do not sum to exactly 1."""
    band = np.arange(len(gains))
    z = np.cos(np.r_[maps.colatitudes(source_rows), maps.colatitudes(rows)])
    at_source, at_level = np.split(legvander(z, len(gains) - 1), [source_rows])
    white = np.einsum("rl,r->l", at_source, maps.solid_angles(source_rows, 1))
    weights = np.einsum("rl,l->r", at_level, white * gains * (2 * band + 1) / (4 * np.pi))
    return weights.astype(np.float32)


def _core_mean(pixels: Array, a: float) -> Steps[tuple[Array, Array]]:
    """The mean of a 2:1 map under the core, and the core's weight in each row.

    Between any two rows, that is a circular convolution.
    """
    height, width = pixels.shape[:2]
    theta, areas = maps.colatitudes(height), maps.solid_angles(height, width)
    reach = math.ceil(_CORE_RADIUS * height / np.pi)
    apart = np.cos(np.arange(width) * 2 * np.pi / width)
    waves = np.empty((height, 3, height + 1), np.complex128)
    for strip in maps.strips(height, width):
        waves[strip] = np.fft.rfft(pixels[strip].astype(np.float64).transpose(0, 2, 1))
        yield 0.0
    mean, totals = np.empty_like(pixels), np.empty((height, 1, 1))
    for rows in maps.strips(height // 2, (2 * reach + 1) * width):
        own = np.arange(rows.start, rows.stop)
        wanted = own[:, None] + np.arange(-reach, reach + 1)
        near = wanted.clip(0, height - 1)
        here, there = theta[own, None, None], theta[near, None]
        t = np.cos(here) * np.cos(there) + np.sin(here) * np.sin(there) * apart
        inside = (t > math.cos(_CORE_RADIUS)) & (near == wanted)[..., None]
        weights = np.zeros_like(t)
        weights[inside] = np.multiply(*_kernel(np.minimum(t[inside], 1), a))
        spectra = np.fft.rfft(weights).real * areas[near, None]
        totals[own] = totals[height - 1 - own] = spectra[..., :1].sum(axis=1, keepdims=True)
        spectra /= totals[own]
        for target, source in (own, near), (height - 1 - own, height - 1 - near):
            sums = np.einsum("rnm,rncm->rcm", spectra, waves[source])
            mean[target] = np.fft.irfft(sums).transpose(0, 2, 1)
        yield 2 * rows.stop / height
    return mean, totals


def prefilter_exact(pixels: Array, levels: Sequence[tuple[float, int]]) -> Steps[list[Array]]:
    """A map for each (roughness above 0, rows)."""
    bands = min(max(_bands_needed(roughness**2) for roughness, _ in levels), _MOST_BANDS)
    source = yield from between(0, 0, maps.at_most_steps(pixels, SOURCE_ROWS))
    source = yield from between(0, 0, maps.at_least_steps(source, bands * 3 // 4))
    share = 1 / (len(levels) + 1)
    coefficients = yield from between(0, share, analyse(source, bands))
    works = [_level(pixels, coefficients, len(source), r**2, rows) for r, rows in levels]
    return (yield from between(share, 1, in_turn(works)))


def _level(
    pixels: Array, coefficients: Array, source_rows: int, a: float, rows: int
) -> Steps[Array]:
    # Texels wider than the lobe could miss a sun, so they are averaged from finer ones.
    fine = rows * math.ceil(min(2 / a, _MOST_BANDS) / rows)
    gains, integral = _gains(a)
    level = yield from between(0, 0.3, synthesise(coefficients, gains, fine))
    weights = _total_weights(gains, source_rows, fine)[:, None, None]
    level /= weights
    if _bands_needed(a) > _MOST_BANDS:
        resized = yield from between(0.3, 0.4, maps.resize_steps(pixels, fine))
        core, core_weights = yield from between(0.4, 0.9, _core_mean(resized, a))
        shares = core_weights / (core_weights + weights * integral)
        for strip in maps.strips(fine, 2 * fine):
            level[strip] += (core[strip] - level[strip]) * shares[strip]
            yield 0.9
    np.maximum(level, 0, out=level)
    return level if fine == rows else (yield from between(0.9, 1, maps.resize_steps(level, rows)))
