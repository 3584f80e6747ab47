"""The floor that the model stands on."""

from typing import Any

import bpy
import numpy as np

from ...common import Array

_FLOOR_REACH = 6  # times the model's size; its shadow has faded by there


def add_floor(scene: Any, points: Array) -> None:
    """It shows only the shadow that it catches. The model sees the studio's own floor instead."""
    low, high = points.min(axis=0), points.max(axis=0)
    size = float(np.linalg.norm(high - low))
    mesh: Any = bpy.data.meshes.new("Floor")
    corners = _FLOOR_REACH * size * np.array([(-1, -1, 0), (1, -1, 0), (1, 1, 0), (-1, 1, 0)])
    mesh.from_pydata(corners.tolist(), [], [(0, 1, 2, 3)])
    floor: Any = bpy.data.objects.new("Floor", mesh)
    floor.location = *((low + high) / 2)[:2], low[2] - 1e-3 * size
    floor.is_shadow_catcher = True
    for ray in ("diffuse", "glossy", "transmission", "shadow"):
        setattr(floor, f"visible_{ray}", False)
    scene.collection.objects.link(floor)
