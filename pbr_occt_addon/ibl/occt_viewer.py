"""The three bakes as OCCT 8.0's viewer does them, from its packed cube map (6 * size, size, 3)."""

import math
from collections.abc import Sequence

import numpy as np

from ..common import Array
from ..progress import Steps
from .cube import OCCT_FRAMES, Cube

LEVELS = 6
SPECULAR_SIZE = 512
LUT_SIZE = 128
_LUT_SAMPLES = _DIFFUSE_SAMPLES = 1024
_SPECULAR_SAMPLES = 256
_PROBABILITY = 0.99
# Each polynomial's squared norm factor, times the cosine lobe's factor for its band.
_WEIGHTS = np.array([1, 2, 2, 2, 15 / 4, 15 / 4, 5 / 16, 15 / 4, 15 / 16])


def lut_steps(size: int = LUT_SIZE) -> Steps[Array]:
    """(size, size, 2) by [roughness, NoV]. The first and last texels hold exactly 0 and 1."""
    NoV = np.linspace(0, 1, size, dtype=np.float32)[:, None]
    sideways = np.sin(math.tau * _radical_inverses(_LUT_SAMPLES))
    lut = np.empty((size, size, 2), np.float32)
    for row, roughness in enumerate(_raised(np.linspace(0, 1, size)).tolist()):
        yield row / size
        cosines = _ggx_cosine(np.arange(_LUT_SAMPLES) / _LUT_SAMPLES, roughness)
        NoH, across = np.array([cosines, np.sqrt(1 - cosines**2) * sideways], np.float32)
        VoH = np.maximum(np.sqrt(1 - NoV**2) * across + NoV * NoH, 0)
        NoL, k = np.maximum(2 * VoH * NoH - NoV, 0), roughness**2 / 2
        weights = NoL * VoH / ((NoL * (1 - k) + k) * (NoV * (1 - k) + k) * NoH)
        bias = (weights * np.square(np.square(1 - VoH)) * (1 - VoH)).mean(axis=1)
        lut[row] = np.column_stack([weights.mean(axis=1) - bias, bias])
    lut[0, 0] = 0
    return lut


def bake_harmonics(packed: Array) -> Array:
    """(9, 3), such that `polynomials(n) @` it is irradiance / pi. It reads just 1,024 texels."""
    z = 2 * _radical_inverses(_DIFFUSE_SAMPLES) - 1
    azimuth = math.tau * np.arange(_DIFFUSE_SAMPLES) / _DIFFUSE_SAMPLES
    radius = np.sqrt(1 - z * z)
    directions = np.column_stack([radius * np.cos(azimuth), radius * np.sin(azimuth), z])
    places = Cube(packed.shape[1], OCCT_FRAMES).locate(directions)
    row, column = (np.floor(place + 0.5).astype(int) for place in places)
    return project(directions, packed[row, column] / _DIFFUSE_SAMPLES)


def project(directions: Array, radiance: Array) -> Array:
    """Harmonics of radiances, each already multiplied by its share of the sphere."""
    return _WEIGHTS[:, None] * (polynomials(directions).T @ radiance)


def polynomials(directions: Array) -> Array:
    """(n, 9), in the order of lib/harmonics.glsl."""
    x, y, z = directions.T
    terms = [np.ones_like(x), y, z, x, x * y, y * z, 3 * z * z - 1, x * z, x * x - y * y]
    return np.column_stack(terms)


def lobe(level: int, source_size: int) -> Array:
    """A rough level's samples: (x, y, z) around +Z, and the mip level of the source to read."""
    roughness = level / (LEVELS - 1)
    count = int(_SPECULAR_SAMPLES * math.acos(_ggx_cosine(_PROBABILITY, roughness)) * 2 / math.pi)
    NoH = _ggx_cosine(_radical_inverses(count), _raised(roughness))
    azimuth = math.tau * np.arange(count) / count
    radius = 2 * NoH * np.sqrt(1 - NoH**2)
    D = roughness**4 / (math.pi * (NoH**2 * (roughness**4 - 1) + 1) ** 2)
    solid_angle = 1 / (count * (D / 4 + 1e-4) + 1e-4)
    lod = np.log2(solid_angle * 6 * source_size**2 / (4 * math.pi)) / 2
    mip = np.rint(lod).clip(0, math.log2(source_size))
    rows = np.column_stack(
        [radius * np.cos(azimuth), radius * np.sin(azimuth), 2 * NoH**2 - 1, mip]
    )
    return rows[rows[:, 2] > 0]


def box_mips(packed: Array) -> list[Array]:
    mips = [packed]
    while mips[-1].shape[1] > 1:
        rows = mips[-1][::2] / 4 + mips[-1][1::2] / 4
        mips.append(rows[:, ::2] + rows[:, 1::2])
    return mips


def to_bytes(level: Array) -> Array:
    """OCCT keeps each specular level in linear 8-bit texels."""
    return np.rint(np.minimum(level, 1) * 255).astype(np.uint8)


def side_by_side(levels: Sequence[Array]) -> Array:
    """Halving levels as one RGBA picture, as occt/cube.glsl reads it."""
    height, full = levels[0].shape[:2]
    picture = np.zeros((height, 2 * full, 4), levels[0].dtype)
    for level in levels:
        rows, edge = level.shape[:2]
        picture[:rows, 2 * (full - edge) : 2 * full - edge, :3] = level
    return picture


def _raised(roughness: Array | float) -> Array:
    return 0.99 * np.asarray(roughness) + 0.01


def _ggx_cosine(u: Array | float, roughness: Array | float) -> Array:
    return np.sqrt((1 - u) / (1 + (roughness**4 - 1) * u))


def _radical_inverses(count: int) -> Array:
    bits = np.arange(count.bit_length())
    return (np.arange(count)[:, None] >> bits & 1) @ 0.5 ** (bits + 1)
