"""The camera and the lamps in OCCT's units, as they go into scene.json."""

import math
from typing import Any

import numpy as np

from ...common import Array
from ...scene.lamp import LampKind
from .lamps import read_viewer_lamp, spot_for_area_lamp

_TYPES = {LampKind.SUN: "directional", LampKind.POINT: "point", LampKind.SPOT: "spot"}


def describe_camera(camera: Any, depsgraph: Any, settings: Any) -> dict[str, Any]:
    """`camera` is evaluated. The target, about which a viewer orbits, is as deep as the meshes."""
    projection = camera.calc_matrix_camera(
        depsgraph,
        x=settings.resolution_x,
        y=settings.resolution_y,
        scale_x=settings.pixel_aspect_x,
        scale_y=settings.pixel_aspect_y,
    )
    matrix = np.array(camera.matrix_world.normalized())
    _, up, back, eye = matrix[:3].T
    middle = _middle(depsgraph)
    depth = 0 if middle is None else float((eye - middle) @ back)
    target = eye - back * (depth if depth > 1e-3 else 1)
    place = {"eye": eye.tolist(), "target": target.tolist(), "up": up.tolist()}
    if projection[3][2]:
        return place | {"fov_y": 2 * math.degrees(math.atan(1 / projection[1][1]))}
    return place | {"ortho_height": 2 / projection[1][1]}


def describe_lamps(depsgraph: Any, shadows: bool, mend: bool = False) -> list[dict[str, Any]]:
    """Those that cast shadows come first, since OCCT finds a shadow map by its lamp's index."""
    lights = []
    middle = _middle(depsgraph) if mend else None
    for item in depsgraph.object_instances:
        is_lamp = item.object.type == "LIGHT" and item.show_self
        lamp = read_viewer_lamp(item.object, item.matrix_world)[0] if is_lamp else None
        if is_lamp and mend and lamp is None:
            lamp = spot_for_area_lamp(item.object, item.matrix_world, middle)
        if lamp is None or not any(lamp.color):
            continue
        intensity = max(lamp.color)
        light = {
            "name": item.object.name,
            "type": _TYPES[lamp.kind],
            "color": [part / intensity for part in lamp.color],
            "intensity": intensity,
            "shadow": shadows and lamp.casts_shadow,
        }
        if lamp.kind is not LampKind.POINT:
            light["direction"] = [-part for part in lamp.axes[2]]
        if lamp.kind is not LampKind.SUN:
            light |= {"position": lamp.position, "range": lamp.range}
        if lamp.kind is LampKind.SPOT:
            light |= {"angle": 2 * math.degrees(lamp.half_angle), "blend": lamp.blend}
        lights.append(light)
    return sorted(lights, key=lambda light: not light["shadow"])


def _middle(depsgraph: Any) -> Array | None:
    origins = [it.matrix_world.translation[:] for it in depsgraph.object_instances if _is_mesh(it)]
    return np.mean(origins, axis=0) if origins else None


def _is_mesh(item: Any) -> bool:
    return item.object.type == "MESH" and np.isfinite(item.matrix_world.translation[:]).all()
