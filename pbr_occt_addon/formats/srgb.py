"""The sRGB transfer function, and colours as hex digits."""

import numpy as np
from numpy.typing import ArrayLike

from ..common import Array


def to_linear(stored: ArrayLike) -> Array:
    srgb = np.asarray(stored, float)
    return np.where(srgb <= 0.04045, srgb / 12.92, ((np.abs(srgb) + 0.055) / 1.055) ** 2.4)


def to_srgb(linear: ArrayLike) -> Array:
    rgb = np.asarray(linear, float)
    return np.where(rgb <= 0.0031308, 12.92 * rgb, 1.055 * np.abs(rgb) ** (1 / 2.4) - 0.055)


def to_hex(linear: ArrayLike) -> str:
    return bytes(np.rint(255 * to_srgb(linear).clip(0, 1)).astype(np.uint8)).hex().upper()
