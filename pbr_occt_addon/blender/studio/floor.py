"""The floor that the model stands on."""

from typing import Any

import bpy
import numpy as np

from ...common import Array
from ...ibl.studio import KEY
from .framing import Viewpoint
from .owned import add_object, assign, owned_object

_REACH = 6  # times the model's size; its shadow has faded by there
_LOWEST_VIEW = 3  # degrees; from lower down, a floor would not be seen
_MOST_POINTS = 20_000
_SKIRT = 0.04  # of the model's size: the soft rim of its shadow
_HIGHEST_CASTER = 0.3  # of its size; what is higher casts only a faint shadow


def lay_floor(scene: Any, points: Array) -> Any:
    """It shows only the shadow that it catches. The model sees the studio's own floor instead."""
    low, high = points.min(axis=0), points.max(axis=0)
    size = float(np.linalg.norm(high - low))
    if not (floor := owned_object(scene, "floor")):
        mesh: Any = bpy.data.meshes.new("Floor")
        mesh.from_pydata([(-1, -1, 0), (1, -1, 0), (1, 1, 0), (-1, 1, 0)], [], [(0, 1, 2, 3)])
        floor = add_object(scene, "Floor", mesh, "floor")
        floor.is_shadow_catcher = floor.hide_select = True
        for ray in ("diffuse", "glossy", "transmission", "shadow"):
            setattr(floor, f"visible_{ray}", False)
    floor.location = *((low + high) / 2)[:2], low[2] - 1e-3 * size
    floor.scale = (_REACH * size,) * 3
    assign(scene.pbr_occt, use_catcher_fade=True)
    return floor


def show_floor(scene: Any, is_shown: bool) -> None:
    if floor := owned_object(scene, "floor"):
        assign(floor, hide_render=not is_shown, hide_viewport=not is_shown)


def sees_floor(view: Viewpoint) -> bool:
    return view.elevation > _LOWEST_VIEW


def shadow_of(points: Array, view: Viewpoint) -> Array:
    """Points around the dark part of the shadow, for a frame to hold. The rest fades out in it."""
    size, ground = float(np.linalg.norm(np.ptp(points, axis=0))), points[:, 2].min()
    near = points[points[:, 2] - ground <= _HIGHEST_CASTER * size]
    near = near[:: len(near) // _MOST_POINTS + 1]  # the skirt makes up for those that are missed
    turn, rise = np.radians([view.azimuth + KEY[0], KEY[1]])
    fall = (near[:, 2:] - ground) / np.tan(rise) * np.array([-np.sin(turn), np.cos(turn)])
    angles = np.linspace(0, 2 * np.pi, 32, endpoint=False)
    outward = np.stack([np.cos(angles), np.sin(angles)], axis=1)
    cast = near[:, :2] + fall
    rim = cast[(outward @ cast.T).argmax(axis=1)] + _SKIRT * size * outward
    return np.c_[rim, np.full(len(rim), ground)]
