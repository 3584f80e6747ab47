"""Morton codes: places along a curve that keeps neighbours together."""

import numpy as np

from ...common import Array


def _spread(bits: int, stride: int) -> Array:
    """Each number of so many bits, with them moved `stride` apart."""
    places = np.arange(bits)
    return ((np.arange(1 << bits, dtype=np.int64)[:, None] >> places & 1) << stride * places).sum(1)


_IN_SPACE = _spread(8, 3)


def space_codes(cells: Array) -> Array:
    """For (3, n) whole numbers below 65536."""
    x, y, z = (_IN_SPACE[axis & 255] | _IN_SPACE[axis >> 8] << 24 for axis in cells)
    return x | y << 1 | z << 2


def codes_within(points: Array, bounds: Array, bits: int) -> Array:
    """For (n, 3) points, in a grid of 2 ** `bits` cubes along the longest side of `bounds`."""
    low, high = bounds
    cells = np.nan_to_num((points - low) * (2**bits / max((high - low).max(), 1e-30)))
    return space_codes(cells.clip(0, 2**bits - 1).astype(np.int32).T)
