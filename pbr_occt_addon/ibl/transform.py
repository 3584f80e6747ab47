"""The spherical-harmonic transform of an equirectangular map, to any number of bands.

An FFT along each row gives the orders m, and a sum over the rows against Legendre functions
gives the bands l. Coefficients are indexed [m, l - m]. The parity of l - m says whether a
function is even or odd about the equator, so only northern rows are evaluated.
"""

from collections.abc import Iterator

import numpy as np

from ..common import Array
from ..model.harmonics import coupling
from . import equirect as maps
from .progress import Steps

# Even, to keep the parity. It also keeps each matrix product too small for BLAS to start
# threads, which cost more than they save here.
_BLOCK = 16


def _legendre_blocks(bands: int, height: int) -> Iterator[tuple[int, Array]]:
    """Each first l - m, with the (m, l - m, northern row) normalised functions from there on."""
    theta = maps.colatitudes(height)[: (height + 1) // 2]
    m = np.arange(bands)[:, None]
    growth = np.sqrt((2 * m + 1) / np.maximum(2 * m, 1)) * np.where(m, np.sin(theta), 1)
    current = np.cumprod(growth, axis=0) / np.sqrt(4 * np.pi)
    # These never grow to matter, and as float32 denormals they would be slow.
    current[current < 1e-30 if bands <= 160 else current < 1e-100] = 0
    before, z = np.zeros_like(current), np.cos(theta)
    couplings = coupling(m + np.arange(bands + _BLOCK + 1)[:, None, None], m)
    for first in range(0, bands, _BLOCK):
        orders = bands - first
        current, before, e = current[:orders], before[:orders], couplings[first:, :orders]
        block = np.empty((_BLOCK, orders, len(z)), np.float32)
        for step in range(_BLOCK):
            block[step] = current
            before *= -e[step]
            before += z * current
            before *= 1 / e[step + 1]
            before, current = current, before
        yield first, block.transpose(1, 0, 2)


def _half_texel_turn(orders: int, width: int) -> Array:
    return np.exp(1j * np.pi / width * np.arange(orders)).astype(np.complex64)[:, None, None]


def analyse(pixels: Array, bands: int) -> Steps[Array]:
    """(m, l - m, 3) complex coefficients of the texels, as points weighted by solid angle."""
    height, width = pixels.shape[:2]
    # Orders past the map's own Nyquist limit are aliases of those below it.
    alias = np.arange(bands) % width
    mirrored = alias > width // 2
    alias[mirrored] = width - alias[mirrored]
    waves = np.empty((bands, height, 3), np.complex64)
    for strip in maps.strips(height, width, 1 << 15):
        waves[:, strip] = np.fft.rfft(pixels[strip], axis=1)[:, alias].transpose(1, 0, 2)
        yield 0.5 * strip.stop / height
    waves[mirrored] = waves[mirrored].conj()
    waves *= _half_texel_turn(bands, width).conj()
    parts = waves.view(np.float32) * maps.solid_angles(height, width).astype(np.float32)[:, None]
    if height % 2:
        parts[:, height // 2] /= 2  # the equator is in both halves
    north, south = parts[:, : (height + 1) // 2], parts[:, ::-1][:, : (height + 1) // 2]
    halves = north + south, north - south
    coefficients = np.zeros((bands, bands + _BLOCK, 6), np.float32)
    for first, block in _legendre_blocks(bands, height):
        for parity, half in enumerate(halves):
            sums = block[:, parity::2] @ half[: len(block)]
            coefficients[: len(block), first + parity : first + _BLOCK : 2] = sums
        yield 0.5 + 0.5 * first / bands
    return coefficients.view(np.complex64)


def synthesise(coefficients: Array, gains: Array, height: int) -> Steps[Array]:
    """A 2:1 map of an even `height`, with each band l multiplied by `gains[l]`."""
    bands, width = len(gains), 2 * height
    padded = np.pad(gains.astype(np.float32), (0, bands + _BLOCK))
    band = np.arange(bands)[:, None] + np.arange(bands + _BLOCK)
    turned = coefficients[:bands, : bands + _BLOCK] * _half_texel_turn(bands, width)
    parts = (turned * padded[band, None]).view(np.float32)
    even, odd = halves = np.zeros((2, bands, height // 2, 6), np.float32)
    for first, block in _legendre_blocks(bands, height):
        for parity, half in enumerate(halves):
            chosen = parts[: len(block), first + parity : first + _BLOCK : 2]
            half[: len(block)] += block[:, parity::2].transpose(0, 2, 1) @ chosen
        yield 0.7 * first / bands
    waves = np.concatenate([even + odd, (even - odd)[:, ::-1]], axis=1).view(np.complex64)
    # A row too short for its highest order is evaluated more finely, and thinned.
    stride = -(-bands // height)
    pixels = np.empty((height, width, 3), np.float32)
    for strip in maps.strips(height, width * stride):
        rows = np.fft.irfft(waves[:, strip].swapaxes(0, 1), width * stride, axis=1, norm="forward")
        pixels[strip] = rows[:, ::stride]
        yield 0.7 + 0.3 * strip.stop / height
    return pixels
