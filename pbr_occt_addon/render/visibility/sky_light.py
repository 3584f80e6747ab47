"""The world's light, as a sun and a share of the rest for each direction of the bake."""

import math
from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from ...common import Array
from ...ibl import bake_sh, equirect
from ...model.pixel import LUMINANCE
from ...scene.lamp import Lamp, LampKind
from ...scene.world import Environment, Sky
from .directions import DIRECTIONS

_FINE_ROWS, _COARSE_ROWS = 256, 32
_SUN_CONTRAST = 20  # times the mean radiance
_SUN_SHARE = 0.08  # of all the light
_SUN_REACH = math.cos(math.radians(12))  # the directions resolve a wider source
_SHARPNESS = 120  # of the von Mises-Fisher kernel by which a texel's light goes to the directions


@dataclass(frozen=True)
class _Split:
    """In the environment's own frame."""

    sunless: Array  # a coarse map
    harmonics: Array | None = None  # of that, if there is a sun
    towards_sun: Array | None = None
    irradiance: Array | None = None
    radius: float = 0.0


_splits: WeakKeyDictionary[Environment, _Split] = WeakKeyDictionary()


@dataclass(frozen=True, eq=False)
class SkyLight:
    radiance: Array  # (pair, side, 3), the mean around each direction, without the sun
    sun: Lamp | None = None
    harmonics: Array | None = None  # of the environment without the sun, if there is one

    @property
    def graininess(self) -> float:
        """About how large a share of a surface's light one direction carries."""
        luminance = self.radiance @ LUMINANCE
        return 6 * float(np.square(luminance).sum() / max(luminance.sum() ** 2, 1e-60)) or 1 / 64

    def irradiance_from_above(self) -> Array:
        weights = DIRECTIONS[:, 0, 2]
        sky = math.pi * weights @ self.radiance[:, 0] / weights.sum()
        return sky + np.multiply(self.sun.color, max(self.sun.axes[2][2], 0)) if self.sun else sky


def sky_light(sky: Sky, with_sun: bool) -> SkyLight:
    color, rotation = np.maximum(sky.color, 0), np.array(sky.rotation)
    if sky.environment is None:
        return SkyLight(np.broadcast_to(color, DIRECTIONS.shape))
    if sky.environment not in _splits:
        _splits[sky.environment] = _split(sky.environment.pixels)
    split = _splits[sky.environment] if with_sun else _Split(_coarse(sky.environment.pixels))
    cosines = DIRECTIONS @ rotation.T @ equirect.directions(_COARSE_ROWS).reshape(-1, 3).T
    weights = np.exp(_SHARPNESS * (cosines - 1), dtype=np.float32)
    weights *= equirect.solid_angles(_COARSE_ROWS, 2 * _COARSE_ROWS).repeat(2 * _COARSE_ROWS)
    radiance = weights @ split.sunless.reshape(-1, 3) / weights.sum(axis=2, keepdims=True) * color
    if split.towards_sun is None or not color.any():
        return SkyLight(radiance)
    sun = _sun_lamp(split.towards_sun @ rotation, split.irradiance * color, split.radius)
    return SkyLight(radiance, sun, split.harmonics)


def _split(pixels: Array) -> _Split:
    """The sun is what stands out around the brightest texel, if that is much of the light."""
    if len(pixels) > _FINE_ROWS:
        pixels = equirect.resize(pixels, _FINE_ROWS)
    height, width = pixels.shape[:2]
    luminance, areas = pixels @ LUMINANCE, equirect.solid_angles(height, width)[:, None]
    total, towards = (luminance * areas).sum(), equirect.directions(height, width)
    peak = towards.reshape(-1, 3)[luminance.argmax()]
    excess = np.maximum(luminance - _SUN_CONTRAST * total / (4 * math.pi), 0)
    excess *= towards @ peak > _SUN_REACH
    if (excess * areas).sum() <= _SUN_SHARE * total:
        return _Split(_coarse(pixels))
    sun = pixels * (excess / np.maximum(luminance, 1e-30))[..., None]
    sunless = _coarse(np.maximum(pixels - sun, 0).astype(np.float32))
    mean = np.einsum("yx,yxc->c", excess * areas, towards) / (excess * areas).sum()
    length = float(np.linalg.norm(mean))  # of an even disc, 1 - radius^2 / 4
    irradiance = np.einsum("yx,yxc->c", np.broadcast_to(areas, (height, width)), sun)
    radius = 2 * math.sqrt(max(1 - length, 0))
    return _Split(sunless, bake_sh(sunless).coefficients, mean / length, irradiance, radius)


def _coarse(pixels: Array) -> Array:
    return equirect.resize(pixels, _COARSE_ROWS, 2 * _COARSE_ROWS)


def _sun_lamp(towards: Array, irradiance: Array, radius: float) -> Lamp:
    right = np.cross((0, 1, 0) if abs(towards[2]) > 0.99 else (0, 0, 1), towards)
    right = right / np.linalg.norm(right)
    x, y, z, color = (
        tuple(it.tolist()) for it in (right, np.cross(towards, right), towards, irradiance)
    )
    return Lamp(LampKind.SUN, color, (0, 0, 0), (x, y, z), radius=radius)
