"""Makes viewports show the studio as F12 will."""

from typing import Any

import bpy
import numpy as np
from mathutils import Vector

from .stage import Stage

_CLUTTER = ("floor", "axis_x", "axis_y", "cursor", "extras", "relationship_lines", "object_origins")


def show_stage(stage: Stage) -> None:
    """The first viewport of each window, or of each screen where there is no window."""
    manager: Any = bpy.context.window_manager
    screens = [it.screen for it in manager.windows if it.scene == stage.scene] or bpy.data.screens
    for screen in screens:
        areas = [area for area in screen.areas if area.type == "VIEW_3D"]
        for area in sorted(areas, key=lambda it: -it.width * it.height)[:1]:
            space: Any = area.spaces.active
            space.shading.type = "RENDERED"
            space.shading.use_scene_world_render = space.shading.use_scene_lights_render = True
            for name in _CLUTTER:
                setattr(space.overlay, f"show_{name}", False)
            look_through_camera(space, stage)
            fit_frame(area, stage.scene)


def look_through_camera(space: Any, stage: Stage) -> None:
    """An orbit then starts from there, and turns about the model."""
    camera, view = stage.scene.camera, space.region_3d
    if len(stage.points) and camera.type == "CAMERA":
        centre = Vector((stage.points.min(axis=0) + stage.points.max(axis=0)) / 2)
        eye, turn, _ = camera.matrix_world.decompose()
        view.view_rotation, view.view_location = turn, centre
        view.view_distance = distance = (centre - eye).length
        space.clip_start, space.clip_end = distance / 100, distance * 100
    view.view_perspective = "CAMERA"


def fit_frame(area: Any, scene: Any) -> None:
    """Between the toolbar and the sidebar, which lie over the view."""
    widths = {it.type: it.width for it in area.regions}
    left, right = widths.get("TOOLS", 0), widths.get("UI", 0)
    aspect = scene.render.resolution_x / scene.render.resolution_y
    width = 0.96 * min(area.width - left - right, 0.86 * area.height * aspect)
    if width > 0:
        # Blender's frame spans (sqrt(2) + zoom / 50)^2 / 4 of the region's longer side.
        share = width / min(aspect, 1) / max(area.width, area.height)
        view = area.spaces.active.region_3d
        view.view_camera_zoom = 50 * (np.sqrt(4 * share) - np.sqrt(2))
        view.view_camera_offset = (right - left) / area.width / (4 * share), 0
