"""A photographer's studio as an environment: grey, and made for a camera on the -Y side."""

from functools import cache

import numpy as np

from ..common import Array
from .equirect import directions

_ROWS = 128
_EDGE = 0.3  # of a softbox's half width, over which it fades
# Degrees to the camera's right and up; half width and half height, as tangents; radiance.
_SOFTBOXES = (
    (-60, 64, 0.32, 0.32, 4.3),  # key
    (165, 42, 0.60, 0.24, 0.55),  # rim, which top faces mirror
    # Tall strips: seen from above, upright faces and shafts mirror what lies below the horizon.
    (-46, -10, 0.08, 0.70, 1.3),
    (50, -10, 0.06, 0.70, 1.2),
)
# Radiance by the sine of the elevation. The dark band gives chrome and glass their outline.
_ROOM = {-1.0: 0.36, -0.45: 0.3, -0.12: 0.16, -0.03: 0.05, 0.06: 0.06, 0.3: 0.2, 1.0: 0.24}


@cache
def studio_light() -> Array:
    """An equirectangular map, in which a white matte face that is turned to the key is near 0.8."""
    towards = directions(_ROWS)
    radiance = np.interp(towards[..., 2], list(_ROOM), list(_ROOM.values()))
    radiance *= 1 - 0.35 * towards[..., 0] - 0.3 * towards[..., 1]  # darkest at the back right
    for azimuth, elevation, width, height, strength in _SOFTBOXES:
        turn, rise = np.radians([azimuth, elevation])
        axis = np.array([np.sin(turn) * np.cos(rise), -np.cos(turn) * np.cos(rise), np.sin(rise)])
        right = np.array([np.cos(turn), np.sin(turn), 0])
        depth = np.maximum(towards @ axis, 1e-6)
        across, up = towards @ right / depth, towards @ np.cross(axis, right) / depth
        radiance += strength * _window(across / width) * _window(up / height)
    return np.repeat(radiance[..., None], 3, axis=2).astype(np.float32)


def _window(place: Array) -> Array:
    inside = np.clip((1 - abs(place)) / _EDGE + 0.5, 0, 1)
    return inside * inside * (3 - 2 * inside)
