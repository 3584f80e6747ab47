"""Filters an equirectangular map by scaling its spherical-harmonic bands.

An FFT along each row gives its *waves*, one for each order m. A sum over the rows against
Legendre functions gives the bands l, and a sum over the bands gives waves again. Orders do not
mix, so they are taken a few at a time. The parity of l - m says whether a function is even or odd
about the equator, so only northern rows are evaluated.
"""

from collections.abc import Sequence

import numpy as np

from ..common import Array
from ..model.harmonics import coupling
from . import equirect as maps
from .progress import Steps, between

_VALUES_AT_ONCE = 10_000  # of one step of the recurrence, which then stays in the cache


class _Legendre:
    """The normalised functions P of some colatitudes, as Q = P / s.

    Their recurrence over n = l - m is e(n + 1) P(n + 1) = z P(n) - e(n) P(n - 1). The scales s
    are those that spare its last term a factor.
    """

    def __init__(self, bands: int, theta: Array) -> None:
        m = np.arange(bands)[:, None]
        growth = np.sqrt((2 * m + 1) / np.maximum(2 * m, 1)) * np.where(m, np.sin(theta), 1)
        self._first = np.cumprod(growth, axis=0) / np.sqrt(4 * np.pi)
        # These never grow to matter, and as float32 denormals they would be slow.
        self._first[self._first < (1e-30 if bands <= 160 else 1e-60)] = 0
        e = coupling(m + np.arange(bands + 1)[:, None, None], m)
        s = np.ones_like(e)
        for start in 2, 3:
            s[start::2] = np.cumprod(e[start - 1 : -1 : 2] / e[start::2], axis=0)
        self._z, self._factors = np.cos(theta), s[:-1] / (s[1:] * e[1:])
        self.scales = s[..., 0].T  # [m, n]

    def fill(self, table: Array, orders: slice) -> None:
        """`table` is [m, n, colatitude]."""
        current = self._first[orders].copy()
        before, spare, z = np.zeros_like(current), current.copy(), self._z + 0 * current
        for values, factors in zip(table.swapaxes(0, 1), self._factors[:, orders], strict=False):
            values[...] = current
            np.multiply(current, z, out=spare)
            spare *= factors
            before, current = current, np.subtract(spare, before, out=before)


def _half_texel_turn(orders: int, width: int) -> Array:
    return np.exp(1j * np.pi / width * np.arange(orders))


def _folded_waves(pixels: Array, bands: int) -> Steps[tuple[Array, Array]]:
    """The even and the odd [m, northern row, 3] waves of texels weighted by solid angle."""
    height, width = pixels.shape[:2]
    # Orders past the map's own Nyquist limit are aliases of those below it.
    alias = np.arange(bands) % width
    mirrored = alias > width // 2
    alias[mirrored] = width - alias[mirrored]
    areas = (maps.solid_angles(height, width) * width).astype(np.float32)[:, None, None]
    waves = np.empty((bands, height, 3), np.complex64)
    for strip in maps.strips(height, width, 1 << 15):
        found = np.fft.rfft(pixels[strip] * areas[strip], axis=1, norm="forward")
        waves[:, strip] = found.take(alias, axis=1).swapaxes(0, 1)
        yield strip.stop / height
    waves[mirrored] = waves[mirrored].conj()
    if height % 2:
        waves[:, height // 2] /= 2  # the equator is in both halves
    north, south = waves[:, : (height + 1) // 2], waves[:, ::-1][:, : (height + 1) // 2]
    return north + south, north - south


def filter_bands(pixels: Array, filters: Sequence[tuple[Array, int]]) -> Steps[list[Array]]:
    """For each (gain of each band, even height), the [m, row, 3] waves of a 2:1 map."""
    bands = max(len(gains) for gains, _ in filters)
    halves = yield from between(0, 0.2, _folded_waves(pixels, bands))
    heights = list(dict.fromkeys([len(pixels), *(height for _, height in filters)]))
    northern = [maps.colatitudes(height)[: (height + 1) // 2] for height in heights]
    ends = np.cumsum([len(theta) for theta in northern])
    legendre = _Legendre(bands, np.concatenate(northern))
    runs = list(maps.strips(bands, ends[-1], _VALUES_AT_ONCE))
    scratch = np.empty((runs[0].stop, bands, ends[-1]), np.float32)
    to_start = _half_texel_turn(bands, pixels.shape[1]).conj()
    results = [np.empty((len(gains), height, 3), np.complex64) for gains, height in filters]
    for run in runs:
        table = scratch[: run.stop - run.start, : bands - run.start]
        legendre.fill(table, run)
        tables = dict(zip(heights, np.split(table, ends[:-1], axis=2), strict=True))
        coefficients = np.empty((*table.shape[:2], 3), np.complex64)
        for parity, half in enumerate(halves):
            sums = tables[len(pixels)][:, parity::2] @ half[run].view(np.float32)
            coefficients[:, parity::2] = sums.view(np.complex64)
        for (gains, height), waves in zip(filters, results, strict=True):
            if run.start < len(gains):
                m = np.arange(run.start, min(run.stop, len(gains)))[:, None]
                n = np.arange(len(gains) - run.start)
                turn = to_start[m] * _half_texel_turn(bands, 2 * height)[m]
                factors = np.r_[gains, 0 * gains][m + n] * legendre.scales[m, n] ** 2 * turn
                used = np.s_[: len(m), : len(n)]
                scaled = coefficients[used] * factors.astype(np.complex64)[..., None]
                _synthesise(scaled, tables[height][used], waves[run])
        yield 0.2 + 0.8 * run.stop / bands
    return results


def _synthesise(coefficients: Array, table: Array, waves: Array) -> None:
    parts, half = coefficients.view(np.float32), table.shape[2]
    even, odd = (table[:, parity::2].swapaxes(1, 2) @ parts[:, parity::2] for parity in (0, 1))
    np.add(even, odd, out=waves[:, :half].view(np.float32))
    waves[:, half:] = (even - odd).view(np.complex64)[:, ::-1]


def to_pixels(waves: Array, weights: Array) -> Steps[Array]:
    """The 2:1 map of [m, row, 3] waves, over each row's weight. Ringing below 0 is cut off."""
    orders, height = waves.shape[:2]
    # A row too short for its highest order is evaluated more finely, and thinned.
    stride = -(-(orders - 1) // height)
    width = 2 * height * stride
    scales = (width / weights).astype(np.float32)[:, None, None]
    pixels = np.empty((height, 2 * height, 3), np.float32)
    for strip in maps.strips(height, width, 1 << 15):
        # Padded and scaled here, since numpy is twice as slow when it is asked to do either.
        padded = np.zeros((strip.stop - strip.start, 3, width // 2 + 1), np.complex64)
        padded[..., :orders] = waves[:, strip].transpose(1, 2, 0)
        rows = np.maximum(np.fft.irfft(padded)[..., ::stride] * scales[strip], 0)
        for channel in range(3):
            pixels[strip, :, channel] = rows[:, channel]
        yield strip.stop / height
    return pixels
