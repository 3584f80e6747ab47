"""A light object as the lamp that the export hands to OCCT."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from ...common import Array
from ...scene.lamp import Lamp, LampKind
from ...scene.notice import Notice
from ..objects.lamps import read_lamp

_WIDEST_HALF_ANGLE = math.radians(179.9 / 2)  # OCCT refuses a cone of 180 degrees
# An area lamp falls off as the cosine c, and OCCT's widest spot as min(c / cos(inner), 1)^2.
# With this blend the two are within 0.15 of each other up to 50 degrees from the axis.
_COSINE_BLEND = 0.7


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


def spot_for_area_lamp(obj: Any, matrix: Any, target: Array | None) -> Lamp | None:
    """As bright as the lamp at the distance of `target`. None for any other kind of lamp."""
    lamp, _ = read_lamp(obj, matrix)
    if lamp is None or lamp.kind is not LampKind.AREA or min(lamp.color) < 0:
        return None
    distance2 = 0.0 if target is None else float(np.square(target - lamp.position).sum())
    # Nearby, a disc is dimmer than a point.
    share = distance2 / (distance2 + float(lamp.area) / math.pi) if distance2 else 1.0
    color: Any = tuple(part * share for part in lamp.color)
    cone: Any = {"half_angle": _WIDEST_HALF_ANGLE, "blend": _COSINE_BLEND}
    return replace(lamp, kind=LampKind.SPOT, color=color, half_sides=(0.0, 0.0), **cone)
