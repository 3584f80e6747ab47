"""Scatters rows of four floats, several times as fast as numpy's indexing of a 2D array."""

from typing import Any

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


def zero_unless_finite(rows: Array) -> None:
    """A material's nodes may give anything."""
    if not (is_finite := np.isfinite(rows)).all():
        rows[~is_finite] = 0


def luminance(rows: Array) -> Array:
    # A matrix product would start BLAS's threads, which spin.
    return rows[..., 0] * LUMA[0] + rows[..., 1] * LUMA[1] + rows[..., 2] * LUMA[2]


def box_blurred(image: Array, reach: int) -> Array:
    padded, taps = np.pad(image, reach, mode="edge"), range(2 * reach + 1)
    height, width = image.shape
    across: Any = sum(padded[:, start : start + width] for start in taps)
    return np.divide(sum(across[start : start + height] for start in taps), len(taps) ** 2)
