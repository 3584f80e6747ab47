"""A light object as the lamp that the export hands to OCCT."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from ...scene.lamp import Lamp, LampKind
from ...scene.notice import Notice
from ..objects.lamps import read_lamp

_WIDEST_HALF_ANGLE = math.radians(179.9 / 2)  # OCCT refuses a cone of 180 degrees


def read_viewer_lamp(obj: Any, matrix: Any) -> tuple[Lamp | None, list[Notice]]:
    """None if OCCT has no such lamp. The check says what is lost, so there are no notices."""
    lamp, _ = read_lamp(obj, matrix)
    if lamp is None or lamp.kind is LampKind.AREA or min(lamp.color) < 0 or not any(lamp.color):
        return None, []
    light = obj.data
    axes: Any = np.array(lamp.axes) / np.linalg.norm(lamp.axes, axis=1, keepdims=True)
    # Square to the axis again, since a parent's scale can shear a lamp.
    axes[0] = np.cross(axes[1], axes[2]) / np.linalg.norm(np.cross(axes[1], axes[2]))
    axes[1] = np.cross(axes[2], axes[0])
    rows: Any = tuple(map(tuple, axes.tolist()))
    has_range = light.use_custom_distance and lamp.kind is not LampKind.SUN
    return replace(
        lamp,
        axes=rows,
        half_angle=min(lamp.half_angle, _WIDEST_HALF_ANGLE),
        casts_shadow=lamp.casts_shadow and lamp.kind is not LampKind.POINT,
        range=max(light.cutoff_distance, 1e-6) if has_range else 0.0,
    ), []
