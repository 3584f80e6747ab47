"""The view of a render's camera, or of a viewport. Blender supplies the matrices."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from bpy_extras.view3d_utils import location_3d_to_region_2d

from ...scene.notice import Notice
from ...scene.view import View

Rectangle = tuple[int, int, int, int]  # x, y, width, height
_NO_BLUR = "depth of field is not drawn"


def camera_view(camera: Any, depsgraph: Any, width: int, height: int, matrix: Any = None) -> View:
    settings = depsgraph.scene_eval.render
    projection = camera.calc_matrix_camera(
        depsgraph,
        x=width,
        y=height,
        scale_x=settings.pixel_aspect_x,
        scale_y=settings.pixel_aspect_y,
    )
    placement = np.array(camera.matrix_world if matrix is None else matrix)
    rotation = (placement[:3, :3] / np.linalg.norm(placement[:3, :3], axis=0)).T
    return _focused(View(placement[:3, 3], rotation, np.array(projection), width, height), camera)


def _focused(view: View, camera: Any) -> View:
    """With the camera's depth of field, as Cycles has it."""
    if camera.type != "CAMERA" or not (dof := camera.data.dof).use_dof:
        return view
    focus = dof.focus_distance
    if target := dof.focus_object:
        place = target.matrix_world.translation
        if target.pose and (bone := target.pose.bones.get(dof.focus_subtarget)):
            place = target.matrix_world @ bone.head
        focus = abs(float(view.rotation[2] @ (np.array(place) - view.eye)))
    radius = (camera.data.lens / 1000 if view.is_perspective else 1) / (2 * dof.aperture_fstop)
    return replace(view, aperture=(radius / dof.aperture_ratio, radius), focus=max(focus, 1e-5))


def render_views(engine: Any, camera: Any, depsgraph: Any) -> Iterator[View]:
    """One view, or with stereoscopy each eye's, which is then the engine's active one."""
    settings, size = depsgraph.scene_eval.render, (engine.resolution_x, engine.resolution_y)
    if not settings.use_multiview or camera.type != "CAMERA":
        yield camera_view(camera, depsgraph, *size)
        return
    lens = camera.data
    sensor = lens.sensor_height if lens.sensor_fit == "VERTICAL" else lens.sensor_width
    eyes = settings.stereo_views if settings.views_format == "STEREO_3D" else settings.views
    for eye in filter(lambda eye: eye.use, eyes):
        engine.active_view_set(eye.name)
        matrix = engine.camera_model_matrix(camera, use_spherical_stereo=False)
        view = camera_view(camera, depsgraph, *size, matrix)
        shift = engine.camera_shift_x(camera, use_spherical_stereo=False) - lens.shift_x
        # A shift of 1 is the picture's side along which the sensor is fitted.
        side = sensor / lens.lens if view.is_perspective else lens.ortho_scale
        yield view.cropped(shift * side * view.projection[0, 0] * view.width / 2, 0, *size)


def render_region(settings: Any, width: int, height: int) -> Rectangle:
    if not settings.use_border:
        return 0, 0, width, height
    # In single precision and truncated, as Blender does it.
    shares, sides = np.array([_border(settings), [width, height] * 2], np.float32)
    x, y, right, top = (shares * sides).astype(int)
    return int(x), int(y), int(right - x), int(top - y)


def viewport_view(context: Any, width: int, height: int) -> tuple[View, Rectangle | None]:
    """The view, and the region to which rendering is limited."""
    matrix = np.array(context.region_data.view_matrix)
    eye = -np.linalg.solve(matrix[:3, :3], matrix[:3, 3])
    view = View(eye, matrix[:3, :3], np.array(context.region_data.window_matrix), width, height)
    size = np.array([width, height], float)
    space, settings = context.space_data, context.scene.render
    frame = _camera_frame(context)
    if frame is None:
        low, edges = np.zeros(2), size
        border = _border(space, "render_border") if space.use_render_border else None
    else:
        low, edges = frame[0], frame[1] - frame[0]
        view = replace(view, window=(*(size / 2 / edges), *((size / 2 - low) / edges)))
        view = _focused(view, space.camera)
        border = _border(settings) if settings.use_border else None
    if border is None:
        return view, None
    (x, y), (right, top) = np.clip(low + np.reshape(border, (2, 2)) * edges, 0, size).astype(int)
    return view, (int(x), int(y), int(right - x), int(top - y))


def camera_notices(camera: Any, settings: Any) -> list[Notice]:
    problems = []
    if camera and camera.type == "CAMERA":
        if camera.data.type not in ("PERSP", "ORTHO"):
            problems.append("a panoramic or custom lens is drawn as a perspective one")
        if camera.data.dof.use_dof:
            problems.append(_NO_BLUR)
            if camera.data.dof.aperture_blades >= 3:
                problems.append("its aperture's blades are ignored; the blur is round")
        if settings.use_motion_blur:
            problems.append("motion blur is not drawn")
        if settings.use_multiview and settings.views_format == "MULTIVIEW":
            problems.append("every view is drawn with this camera's lens")
    return [Notice.of("Camera", camera.name, problem, problem is _NO_BLUR) for problem in problems]


def _border(owner: Any, prefix: str = "border") -> Any:
    return [getattr(owner, f"{prefix}_{side}") for side in ("min_x", "min_y", "max_x", "max_y")]


def _camera_frame(context: Any) -> Any:
    """In camera view, the picture's lowest and highest corner in pixels."""
    camera = context.space_data.camera
    if context.region_data.view_perspective != "CAMERA" or not camera or camera.type != "CAMERA":
        return None
    matrix = camera.matrix_world.normalized()
    corners: list[Any] = [
        location_3d_to_region_2d(context.region, context.region_data, matrix @ corner)
        for corner in camera.data.view_frame(scene=context.scene)
    ]
    if any(corner is None for corner in corners):
        return None
    return np.min(corners, axis=0), np.max(corners, axis=0)
