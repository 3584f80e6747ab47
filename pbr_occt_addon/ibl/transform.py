"""Filters an equirectangular map by scaling its spherical-harmonic bands.

An FFT along each row gives its *waves*, one for each order m. A sum over the rows against
Legendre functions gives the bands l, and a sum over the bands gives waves again. Orders do not
mix, so they are taken a few at a time. The parity of l - m says whether a function is even or odd
about the equator, so only northern rows are evaluated.
"""

from collections.abc import Sequence

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..common import Array
from ..model.harmonics import coupling
from ..progress import Steps, between
from . import equirect as maps

_VALUES_AT_ONCE = 5000  # of one step of the recurrence, which then stays in the cache
_LARGEST_PRODUCT = 1 << 18  # past that, BLAS starts threads that cost more than they save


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
    """For each (gain of each band, even height), the [row, 3, m] waves of a 2:1 map."""
    bands = max(len(gains) for gains, _ in filters)
    halves = yield from between(0, 0.2, _folded_waves(pixels, bands))
    heights = list(dict.fromkeys([len(pixels), *(height for _, height in filters)]))
    northern = [maps.colatitudes(height)[: (height + 1) // 2] for height in heights]
    ends = np.cumsum([len(theta) for theta in northern])
    legendre = _Legendre(bands, np.concatenate(northern))
    runs = list(maps.strips(bands, ends[-1], _VALUES_AT_ONCE))
    scratch = np.empty((runs[0].stop, bands, ends[-1]), np.float32)
    to_start = _half_texel_turn(bands, pixels.shape[1]).conj()
    banks = {
        height: _Bank([gains for gains, its in filters if its == height], height)
        for height in {height for _, height in filters}
    }
    for run in runs:
        table = scratch[: run.stop - run.start, : bands - run.start]
        legendre.fill(table, run)
        tables = dict(zip(heights, np.split(table, ends[:-1], axis=2), strict=True))
        coefficients = np.empty((*table.shape[:2], 3), np.complex64)
        for parity, half in enumerate(halves):
            sums = tables[len(pixels)][:, parity::2] @ half[run].view(np.float32)
            coefficients[:, parity::2] = sums.view(np.complex64)
        factors = legendre.scales[run, : table.shape[1]] ** 2 * to_start[run, None]
        coefficients *= factors.astype(np.complex64)[..., None]
        for height, bank in banks.items():
            bank.synthesise(coefficients, tables[height], run)
        yield 0.2 + 0.8 * run.stop / bands
    results = {height: iter(bank.waves) for height, bank in banks.items()}
    return [next(results[height])[..., : len(gains)] for gains, height in filters]


class _Bank:
    """The filters of one height, which read the Legendre functions once for all of them."""

    def __init__(self, gains: Sequence[Array], height: int) -> None:
        self._bands = bands = max(map(len, gains))
        padded = np.array([np.pad(its, (0, 2 * bands - len(its))) for its in gains], np.float32)
        self._gains = sliding_window_view(padded, bands, axis=1).swapaxes(0, 1)  # [m, filter, n]
        self._turns = _half_texel_turn(bands, 2 * height).astype(np.complex64)[:, None, None]
        self.waves = np.empty((len(gains), height, 3, bands), np.complex64)

    def synthesise(self, coefficients: Array, table: Array, run: slice) -> None:
        orders = slice(run.start, min(run.stop, self._bands))
        count, length, half = orders.stop - orders.start, self._bands - run.start, table.shape[2]
        if count <= 0:
            return
        turned = (coefficients[:count, :length] * self._turns[orders]).view(np.float32)
        sums = np.empty((2, count, half, 6 * len(self.waves)), np.float32)
        for parity, out in enumerate(sums):
            n = slice(parity, length, 2)
            own = np.ascontiguousarray(turned[:, n].swapaxes(1, 2))
            scaled = self._gains[orders, :, None, n] * own[:, None]
            scaled = scaled.reshape(count, out.shape[2], -1).swapaxes(1, 2)
            for rows in maps.strips(half, max(scaled[0].size, 1), _LARGEST_PRODUCT):
                np.matmul(table[:count, n, rows].swapaxes(1, 2), scaled, out=out[:, rows])
        even, odd = sums.view(np.complex64).reshape(2, count, half, -1, 3)
        self.waves[:, :half, :, orders] = (even + odd).transpose(2, 1, 3, 0)
        self.waves[:, : half - 1 : -1, :, orders] = (even - odd).transpose(2, 1, 3, 0)


def to_pixels(waves: Array, weights: Array) -> Steps[Array]:
    """The 2:1 map of [row, 3, m] waves, over each row's weight. Ringing below 0 is cut off."""
    height, _, orders = waves.shape
    # A row too short for its highest order is evaluated more finely, and thinned.
    stride = -(-(orders - 1) // height)
    width = 2 * height * stride
    scales = (width / weights).astype(np.float32)[:, None, None]
    pixels = np.empty((height, 2 * height, 3), np.float32)
    for strip in maps.strips(height, width, 1 << 15):
        # Padded and scaled here, since numpy is twice as slow when it is asked to do either.
        padded = np.zeros((strip.stop - strip.start, 3, width // 2 + 1), np.complex64)
        padded[..., :orders] = waves[strip] * scales[strip]
        rows = np.fft.irfft(padded)[..., ::stride]
        for channel in range(3):
            pixels[strip, :, channel] = rows[:, channel]
        np.maximum(pixels[strip], 0, out=pixels[strip])
        yield strip.stop / height
    return pixels
