"""Reads a scene's section planes."""

from typing import Any, NamedTuple

import numpy as np

from ...common import Array

MOST_PLANES = 3
UNCUT = "pbr_occt_uncut"  # an object's custom property


class Plane(NamedTuple):
    name: str
    row: tuple[float, ...]  # (a, b, c, d) in the world. What lies where that is positive goes


def sections_of(scene: Any) -> list[Any]:
    """Those whose objects have been neither deleted nor taken out of renders."""
    settings = getattr(scene, "pbr_occt", None)
    found = (it for it in (settings.sections if settings else ()) if it.plane)
    return [it for it in found if it.plane.users_collection and not it.plane.hide_render]


def read_planes(depsgraph: Any) -> tuple[Plane, ...]:
    sections = sections_of(depsgraph.scene_eval.original)[:MOST_PLANES]
    camera = depsgraph.scene_eval.camera if sections else None
    eye = eye_of(camera) if camera else None
    return tuple(
        Plane(it.plane.name, tuple(plane_row(it, it.plane.evaluated_get(depsgraph), eye).tolist()))
        for it in sections
    )


def eye_of(camera: Any) -> Array:
    """A point (x, y, z, 1), or for parallel rays the direction (x, y, z, 0) toward the camera."""
    return np.array(camera.matrix_world)[:, 2 if getattr(camera.data, "type", "") == "ORTHO" else 3]


def plane_row(section: Any, obj: Any, eye: Array | None) -> Array:
    """Through the object's X and Y axes."""
    normal = np.array(obj.matrix_world.to_quaternion().to_matrix().col[2], float)
    row = np.append(normal, -normal @ obj.matrix_world.translation)
    is_behind = section.side == "CAMERA" and eye is not None and row @ eye < -1e-5 * abs(eye).max()
    return -row if is_behind or section.side == "BACK" else row
