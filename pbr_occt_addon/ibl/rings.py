"""Convolves a 2:1 map with narrow round kernels, by summing the rows that they reach.

Between any two rows, a kernel of the angle alone is a circular convolution: a product of waves.
"""

import math
from collections.abc import Callable

import numpy as np

from ..common import Array
from ..progress import Steps
from . import equirect as maps

# A kernel that spans fewer columns than this is quicker to sum against cosines than by FFT.
_FEW_COLUMNS = 128
_WAVES_AT_ONCE = 2100  # four rows of the default size, whose spectra fit the processor's cache
_RUN = 8  # orders in one matrix product, which then is too small for BLAS to start threads


def convolve(
    pixels: Array, kernels: Callable[[Array], Array], radius: float
) -> Steps[tuple[Array, Array]]:
    """The (kernel, row, 3, order) waves of the weighted sums, and the (kernel, row) weights.

    `kernels` turns (a, b) values of (1 - cosine) / 2 into (a, kernel, b) weights.
    The height is even.
    """
    height, width = pixels.shape[:2]
    half, orders, reach = height // 2, height + 1, math.floor(radius * height / np.pi)
    theta, areas = maps.colatitudes(height), maps.solid_angles(height, width).astype(np.float32)
    whole = np.empty((orders, height, 3), np.complex64)
    for strip in maps.strips(height, width, 1 << 15):
        whole[:, strip] = np.fft.rfft(pixels[strip], axis=1, norm="forward").swapaxes(0, 1)
        yield 0.2 * strip.stop / height
    # A southern row has the weights of its northern twin, so the two go side by side.
    sources = np.stack([whole[:, : half + reach], whole[:, ::-1][:, : half + reach]], axis=2)
    parts = sources.view(np.float32).reshape(orders, -1, 12)

    count = kernels(np.zeros((1, 1), np.float32)).shape[1]
    sums = np.empty((count, height, 3, orders), np.complex64)
    weights = np.empty((count, height), np.float32)
    apart = (np.sin(np.arange(orders) * np.pi / width) ** 2).astype(np.float32)
    cosines, edge = _cosines(orders, width), math.sin(radius / 2) ** 2
    for own in maps.strips(half, orders, _WAVES_AT_ONCE):
        near = slice(max(own.start - reach, 0), min(own.stop + reach, height))
        down = (np.sin((theta[near] - theta[own, None]) / 2) ** 2).astype(np.float32)
        across = (np.sin(theta[near]) * np.sin(theta[own, None])).astype(np.float32)
        columns = np.searchsorted(apart, ((edge - down) / across).max(), "right")
        distances = down + across * apart[:columns, None, None]
        cut = (distances < edge) * areas[near]
        values = kernels(distances.reshape(columns, -1)).reshape(columns, count, *down.shape)
        spectra = _spectra(values * cut[:, None], cosines, width)
        found = spectra.reshape(orders, -1, down.shape[1]) @ parts[:, near]
        sides = found.view(np.complex64).reshape(orders, count, -1, 2, 3)
        sums[:, own], sums[:, ::-1][:, own] = sides.transpose(3, 1, 2, 4, 0)
        weights[:, own] = weights[:, ::-1][:, own] = spectra[0].sum(axis=-1)
        yield 0.2 + 0.8 * own.stop / half
    return sums, weights


def _cosines(orders: int, width: int) -> Array:
    """(run, order, column), with each column but the first counted for both of its sides."""
    order, column = np.arange(-(-orders // _RUN) * _RUN), np.arange(_FEW_COLUMNS)
    table = np.cos(np.outer(order, column) * (2 * np.pi / width)) * np.where(column, 2, 1)
    return table.astype(np.float32).reshape(-1, _RUN, _FEW_COLUMNS)


def _spectra(weights: Array, cosines: Array, width: int) -> Array:
    """The transform along the first axis of even functions, which are given from their middles."""
    columns, orders = len(weights), width // 2 + 1
    flat = weights.reshape(columns, -1)
    if columns < min(_FEW_COLUMNS, orders):
        found = (cosines[..., :columns] @ flat).reshape(-1, flat.shape[1])
    else:
        padded = np.zeros((flat.shape[1], orders), np.complex64)
        padded[:, :columns] = flat.T * width
        found = np.ascontiguousarray(np.fft.irfft(padded)[:, :orders].T, np.float32)
    return found[:orders].reshape(orders, *weights.shape[1:])
