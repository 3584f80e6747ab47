"""The compact pixel encodings of other engines. Each takes (..., 3) finite radiance, 0 or more."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..common import Array
from ..ibl.equirect import by_strips
from ..progress import Steps


@dataclass(frozen=True)
class Encoding:
    name: str
    most: float  # brighter values are cut to this
    pack: Callable[[Array], Array]

    def encode(self, radiance: Array) -> Array:
        """Little-endian texels, rounded to the nearest value."""
        return self.pack(np.minimum(radiance, self.most).astype(np.float32, copy=False))

    def cube_steps(self, cube: Array) -> Steps[Array]:
        """`encode` of (6, size, size, 3)."""
        texels = yield from by_strips(self.encode, cube.reshape(-1, *cube.shape[2:]))
        return texels.reshape(6, -1, *texels.shape[1:])


def _rgba_half(radiance: Array) -> Array:
    texels = np.ones((*radiance.shape[:-1], 4), "<f2")
    texels[..., :3] = radiance
    return texels


def _rgb9e5(radiance: Array) -> Array:
    """Three mantissas of 9 bits and one exponent e: a value is mantissa * 2^(e - 24)."""
    brightest = radiance.max(axis=-1)
    exponent = np.frexp(np.maximum(brightest, 2.0**-16))[1] + 15
    exponent += np.rint(np.ldexp(brightest, 24 - exponent)) == 512
    mantissas = np.rint(np.ldexp(radiance, 24 - exponent[..., None])).astype(np.uint32)
    red, green, blue = np.moveaxis(mantissas, -1, 0)
    return np.asarray(red | green << 9 | blue << 18 | exponent.astype(np.uint32) << 27, "<u4")


def _small_float(value: Array, mantissa_bits: int) -> Array:
    """An unsigned float with a half's five bits of exponent."""
    exponent = np.frexp(np.maximum(value, 2.0**-14))[1] - 1
    # With its leading one, which adds 1 to the exponent's field. So does a carry from rounding.
    mantissa = np.rint(np.ldexp(value, mantissa_bits - exponent)).astype(np.int32)
    largest = (31 << mantissa_bits) - 1
    return np.minimum(((exponent + 14) << mantissa_bits) + mantissa, largest).astype(np.uint32)


def _r11g11b10(radiance: Array) -> Array:
    red, green, blue = np.moveaxis(radiance, -1, 0)
    bits = _small_float(red, 6) | _small_float(green, 6) << 11 | _small_float(blue, 5) << 22
    return np.asarray(bits, "<u4")


def _rgbd(radiance: Array) -> Array:
    """Babylon.js's RGBA bytes: a value is rgb^2.2 / alpha."""
    divisor = np.floor(255 / np.maximum(radiance.max(axis=-1, keepdims=True), 1))
    color = np.minimum(radiance * divisor / 255, 1) ** (1 / 2.2)
    return np.concatenate([np.rint(255 * color), divisor], axis=-1).astype(np.uint8)


RGBA_HALF = Encoding("half float", 65504, _rgba_half)
RGB9E5 = Encoding("RGB9E5", 65408, _rgb9e5)
R11G11B10 = Encoding("R11G11B10F", 65024, _r11g11b10)
RGBD = Encoding("RGBD", 255, _rgbd)
