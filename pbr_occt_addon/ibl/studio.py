"""A photographer's studio as an environment: grey, and made for a camera on the -Y side."""

from functools import cache

import numpy as np

from ..common import Array
from .equirect import directions
from .harmonics import bake_sh

_ROWS = 128
_EDGE = 0.3  # of a softbox's half width, over which it fades
KEY = (-60, 70)  # degrees to the camera's right, and up
# The share of the light that the key gives, and its half width as a tangent.
STUDIOS = {"neutral": (0.52, 0.36), "soft": (0.34, 0.8), "hard": (0.7, 0.2)}
_BRIGHTEST_FACE = 0.78  # of white matte, so that it stands out from the backdrop
# Their places; half width and half height, as tangents; radiance.
_SOFTBOXES = (
    (158, 27, 0.42, 0.2, 1.05),  # beside what top faces mirror, so that a sheen runs across them
    # Tall strips: seen from above, upright faces and shafts mirror what lies below the horizon.
    (-52, -12, 0.11, 0.70, 1.7),
    (62, -8, 0.07, 0.80, 1.3),
    (-128, 5, 0.10, 0.70, 1.2),  # rims, which outline black parts
    (138, -5, 0.06, 0.60, 0.9),
)
# Black flags beside the strips, which a shaft mirrors as dark lines.
_FLAGS = ((-22, -20, 0.16, 0.9, 0.9), (42, -20, 0.2, 0.9, 0.92), (-158, -20, 0.14, 0.5, 0.8))
# Radiance by the sine of the elevation. The dark band gives chrome and glass their outline, and
# the floor is light, since that is what a metal's upright faces show.
_ROOM = {
    -1.0: 0.3,
    -0.6: 0.5,
    -0.3: 0.46,
    -0.1: 0.22,
    -0.02: 0.03,
    0.1: 0.04,
    0.35: 0.26,
    1.0: 0.26,
}


@cache
def studio_light(name: str = "neutral") -> Array:
    """An equirectangular map."""
    towards, (share, width) = directions(_ROWS), STUDIOS[name]
    room = np.interp(towards[..., 2], list(_ROOM), list(_ROOM.values()))
    room *= 1 - 0.5 * towards[..., 0] - 0.15 * towards[..., 1]  # darkest at the right
    room *= 1 - sum(_softbox(towards, *flag) for flag in _FLAGS)
    room += sum(_softbox(towards, *box) for box in _SOFTBOXES)
    key = _softbox(towards, *KEY, width, width, 1)
    room, key = (np.repeat(it[..., None], 3, axis=2) for it in (room, key))
    return as_bright(share * as_bright(key) + (1 - share) * as_bright(room))


def as_bright(pixels: Array) -> Array:
    """The same map, scaled to light a model as brightly as a studio does."""
    irradiance = bake_sh(pixels).irradiance(directions(16).reshape(-1, 3)).mean(axis=1).max()
    return (pixels * (_BRIGHTEST_FACE * np.pi / max(irradiance, 1e-9))).astype(np.float32)


def _softbox(
    towards: Array, azimuth: float, elevation: float, width: float, height: float, strength: float
) -> Array:
    turn, rise = np.radians([azimuth, elevation])
    axis = np.array([np.sin(turn) * np.cos(rise), -np.cos(turn) * np.cos(rise), np.sin(rise)])
    right = np.array([np.cos(turn), np.sin(turn), 0])
    depth = np.maximum(towards @ axis, 1e-6)
    across, up = towards @ right / depth, towards @ np.cross(axis, right) / depth
    return strength * _window(across / width) * _window(up / height)


def _window(place: Array) -> Array:
    inside = np.clip((1 - abs(place)) / _EDGE + 0.5, 0, 1)
    return inside * inside * (3 - 2 * inside)
