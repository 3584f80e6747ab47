"""Scatters rows of four floats, several times as fast as numpy's indexing of a 2D array."""

import numpy as np

from ...common import Array

LUMA = np.array([0.2126, 0.7152, 0.0722, 0], np.float32)


def zero_rows(count: int) -> Array:
    return np.zeros((count, 4), np.float32)


def put_rows(target: Array, index: Array, rows: Array) -> None:
    target.view(np.complex128)[:, 0][index] = np.ascontiguousarray(rows).view(np.complex128)[:, 0]


def add_rows(target: Array, index: Array, rows: Array) -> None:
    """No index may occur twice."""
    sums = target.take(index, axis=0)
    sums += rows
    put_rows(target, index, sums)


def luminance(rows: Array) -> Array:
    # A matrix product would start BLAS's threads, which spin.
    return rows[..., 0] * LUMA[0] + rows[..., 1] * LUMA[1] + rows[..., 2] * LUMA[2]
