"""Where the camera stands."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from mathutils import Euler, Matrix, Vector

from ...common import Array, InputError

_FILL = 0.9  # of the picture that the model spans
_NEAREST = 1e-5  # Blender clips no nearer than 1e-6
_LENS = 70  # millimetres: long enough that parallel edges look so


@dataclass(frozen=True)
class Viewpoint:
    azimuth: float  # degrees from the front, which is -Y, towards the right, which is +X
    elevation: float
    is_orthographic: bool = False

    @property
    def rotation(self) -> Matrix:
        return Euler((math.radians(90 - self.elevation), 0, math.radians(self.azimuth))).to_matrix()

    def turned(self, degrees: float) -> "Viewpoint":
        return replace(self, azimuth=self.azimuth + degrees)


NAMED_VIEWS = {
    "front": Viewpoint(0, 0, True),
    "back": Viewpoint(180, 0, True),
    "left": Viewpoint(-90, 0, True),
    "right": Viewpoint(90, 0, True),
    "top": Viewpoint(0, 90, True),
    "bottom": Viewpoint(0, -90, True),
    "iso": Viewpoint(45, math.degrees(math.atan(0.5**0.5)), True),
}
THREE_QUARTER = Viewpoint(35, 24)
_FACING = (Viewpoint(68, 14), Viewpoint(14, 10), Viewpoint(20, 48))  # what is flat in X, Y or Z


def parse_view(text: str) -> Viewpoint:
    if text.lower() in NAMED_VIEWS:
        return NAMED_VIEWS[text.lower()]
    usage = f"give {', '.join(NAMED_VIEWS)}, or AZIMUTH,ELEVATION with an elevation from -90 to 90"
    try:
        azimuth, elevation = map(float, text.split(","))
    except ValueError:
        raise InputError(usage) from None
    if not (math.isfinite(azimuth) and abs(elevation) <= 90):
        raise InputError(usage)
    return Viewpoint(azimuth, elevation)


def best_view(points: Array) -> Viewpoint:
    axis = _flat_axis(points)
    return THREE_QUARTER if axis is None else _FACING[axis]


def view_of(camera: Any) -> Viewpoint:
    x, y, z = camera.matrix_world.col[2].xyz.normalized()
    return Viewpoint(math.degrees(math.atan2(x, -y)), math.degrees(math.atan2(z, math.hypot(x, y))))


def frame_points(scene: Any, points: Array, views: list[Viewpoint]) -> list[Matrix]:
    """Sets the camera's lens, and returns its place for each view. All have one distance."""
    lens = scene.camera.data
    lens.lens = _LENS
    x, y, z = np.abs(lens.view_frame(scene=scene)[0])
    centre = (points.min(axis=0) + points.max(axis=0)) / 2
    size = float(np.linalg.norm(np.ptp(points, axis=0)))
    # A turntable is framed as one cloud, so that the model neither wanders nor changes its size.
    seen = [_outline((points - centre) @ np.array(view.rotation), len(views)) for view in views]
    local = np.concatenate(seen)
    if len(views) > 1:
        local = np.concatenate([local, local * (-1, 1, 1)])
    if views[0].is_orthographic or size < _NEAREST:
        reach = np.ptp(local[:, :2], axis=0) / np.array([x, y]) * max(x, y)
        lens.type, lens.ortho_scale = "ORTHO", max(reach.max(), size / 100) / _FILL
        middle = (local.min(axis=0) + local.max(axis=0)) / 2
        eye = np.array([*middle[:2], max(3 * size, _NEAREST)])
    else:
        eye = _nearest_eye(local, _FILL * np.array([x, y]) / z, size)
    lens.clip_start, lens.clip_end = eye[2] / 100, eye[2] * 10 + size
    places = [centre + np.array(view.rotation) @ eye for view in views]
    return [
        Matrix.Translation(place.tolist()) @ view.rotation.to_4x4()
        for place, view in zip(places, views, strict=True)
    ]


def _outline(local: Array, view_count: int) -> Array:
    """Of a turntable's many clouds, only the points that can touch the picture's edge."""
    if view_count == 1:
        return local
    slopes = np.linspace(0, 0.3, 7)
    sides = [(*side, slope) for side in ((1, 0), (-1, 0), (0, 1), (0, -1)) for slope in slopes]
    return local[(np.array([*sides, (0, 0, 1)]) @ local.T).argmax(axis=1)]


def _nearest_eye(local: Array, tangents: Array, size: float) -> Array:
    """Each side of the view's pyramid is pushed in until it touches."""
    across, depth = local[:, :2], local[:, 2:]
    high, low = (across + tangents * depth).max(axis=0), (across - tangents * depth).min(axis=0)
    distance = max(((high - low) / (2 * tangents)).max(), depth.max() + size / 10)
    middle = (high + low) / 2
    for _ in range(3):  # centres the axis that has room to spare
        shown = (across - middle) / (distance - depth)
        middle = middle + distance * (shown.max(axis=0) + shown.min(axis=0)) / 2
    return np.array([*middle, distance])


def frame_boxes(scene: Any, corners: Array) -> Matrix:
    """The looser framing of pictures with `--env`, which stay as they were released."""
    centre = (corners.min(axis=0) + corners.max(axis=0)) / 2
    backward = Vector((0.45, -1.0, 0.35)).normalized()
    if (axis := _flat_axis(corners)) is not None:
        backward = Vector(((1, -0.2, 0.15), (0.15, -1, 0.12), (0, -0.4, 1))[axis])
    rotation = backward.to_track_quat("Z", "Y").to_matrix()
    local = (corners - centre) @ np.array(rotation)
    lens = scene.camera.data
    x, y, z = np.abs(lens.view_frame(scene=scene)[0])
    distance = (abs(local[:, :2]) / (_FILL * np.array([x, y]) / z) + local[:, 2:]).max()
    if distance < _NEAREST:  # step back and zoom in
        reach = (abs(local[:, :2]) / (_NEAREST - local[:, 2:]) / (np.array([x, y]) / z)).max()
        lens.lens *= _FILL / reach
        distance = _NEAREST
    lens.clip_start, lens.clip_end = distance / 100, distance * 10
    eye = Vector(centre) + backward.normalized() * distance
    return Matrix.Translation(eye[:]) @ rotation.to_4x4()


def _flat_axis(points: Array) -> int | None:
    """A card or a plate is best seen from near its face."""
    size = np.ptp(points, axis=0)
    return int(size.argmin()) if size.min() < 0.25 * np.median(size) else None
