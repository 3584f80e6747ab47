"""Where the camera stands."""

import itertools
import math
import re
from dataclasses import dataclass, replace
from typing import Any

import bpy
import numpy as np
from mathutils import Euler, Matrix, Vector

from ...common import Array, InputError

_SIDES = range(4, 16385)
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
_FACING = (Viewpoint(56, 18), Viewpoint(20, 18), Viewpoint(24, 42))  # what is flat in X, Y or Z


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
    axis, (width, depth, _) = _flat_axis(points), np.ptp(points, axis=0)
    if axis == 2 and depth > 1.2 * width:  # a board's long side runs across the picture
        return _FACING[axis].turned(40)
    return THREE_QUARTER if axis is None else _FACING[axis]


def view_of(camera: Any) -> Viewpoint:
    return view_along(camera.matrix_world)


def view_along(matrix: Any) -> Viewpoint:
    x, y, z = matrix.col[2].xyz.normalized()
    return Viewpoint(math.degrees(math.atan2(x, -y)), math.degrees(math.atan2(z, math.hypot(x, y))))


def parse_views(text: str) -> dict[str, Viewpoint]:
    names = [name.strip().lower() for name in text.split(",")]
    if not set(names) <= NAMED_VIEWS.keys():
        raise InputError(f"give some of {', '.join(NAMED_VIEWS)}, with commas between them")
    return {name: NAMED_VIEWS[name] for name in names}


def parse_size(text: str) -> tuple[int, int]:
    match = re.fullmatch(r"(\d{1,9})[xX](\d{1,9})", text)
    if not match or int(match[1]) not in _SIDES or int(match[2]) not in _SIDES:
        raise InputError(f"give WxH, each from {_SIDES[0]} to {_SIDES[-1]}")
    return int(match[1]), int(match[2])


def parse_zoom(text: str) -> float:
    if not re.fullmatch(r"\d*\.?\d+", text) or not 0.05 <= float(text) <= 50:
        raise InputError("give a factor from 0.05 to 50")
    return float(text)


def frame_points(
    scene: Any, clouds: list[Array], views: list[Viewpoint], is_turning: bool = False
) -> list[Matrix]:
    """Sets the camera's lens, and returns its place for each view of its cloud, at one scale."""
    lens = scene.camera.data
    lens.type, lens.lens = "PERSP", _LENS
    x, y, z = np.abs(lens.view_frame(scene=scene)[0])
    low, high = (pick([pick(it, axis=0) for it in clouds], axis=0) for pick in (np.min, np.max))
    centre, size = (low + high) / 2, float(np.linalg.norm(high - low))
    seen = [
        _outline((np.array(view.rotation).T @ (cloud - centre).T).T, len(views))
        for cloud, view in zip(clouds, views, strict=True)
    ]
    if is_turning:  # as one cloud, so that the model neither wanders nor changes its size
        seen = [np.concatenate([*seen, *(it * (-1, 1, 1) for it in seen)])]
    if views[0].is_orthographic or size < _NEAREST:
        reach = np.max([np.ptp(it[:, :2], axis=0) for it in seen], axis=0) / (x, y) * max(x, y)
        lens.type, lens.ortho_scale = "ORTHO", max(reach.max(), size / 100) / _FILL
        middles = ((it.min(axis=0) + it.max(axis=0)) / 2 for it in seen)
        eyes = [np.array([*middle[:2], max(3 * size, _NEAREST)]) for middle in middles]
    else:
        eyes = [_nearest_eye(it, _FILL * np.array([x, y]) / z, size) for it in seen]
    lens.clip_start, lens.clip_end = eyes[0][2] / 100, eyes[0][2] * 10 + size
    lens.display_size = size / 10
    return [
        Matrix.Translation((centre + np.array(view.rotation) @ eye).tolist())
        @ view.rotation.to_4x4()
        for eye, view in zip(itertools.cycle(eyes), views)
    ]


def zoom(lens: Any, factor: float) -> None:
    lens.lens *= factor
    lens.ortho_scale /= factor


def _outline(local: Array, view_count: int) -> Array:
    """Of a turntable's many clouds, only the points that can touch the picture's edge."""
    if view_count == 1:
        return local
    slopes = np.linspace(0, 0.3, 7)
    sides = [(*side, slope) for side in ((1, 0), (-1, 0), (0, 1), (0, -1)) for slope in slopes]
    return local[(np.array([*sides, (0, 0, 1)]) @ local.T).argmax(axis=1)]


def _nearest_eye(local: Array, tangents: Array, size: float) -> Array:
    """Each side of the view's pyramid is pushed in until it touches."""
    rows = np.ascontiguousarray(local.T)  # along which numpy finds extremes many times as fast
    across, depth = rows[:2], rows[2]
    spread = tangents[:, None] * depth
    high, low = (across + spread).max(axis=1), (across - spread).min(axis=1)
    distance = max(((high - low) / (2 * tangents)).max(), depth.max() + size / 10)
    middle, away = (high + low) / 2, distance - depth
    for _ in range(3):  # centres the axis that has room to spare
        shown = (across - middle[:, None]) / away
        middle = middle + distance * (shown.max(axis=1) + shown.min(axis=1)) / 2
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
    lens.type, lens.lens = "PERSP", 50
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
    return int(size.argmin()) if size.min() < 0.25 * sorted(size)[1] else None


def set_size(size: tuple[int, int]) -> Any:
    """Of the open scene's picture. Returns that scene."""
    scene: Any = bpy.context.scene
    scene.render.resolution_x, scene.render.resolution_y = size
    scene.render.resolution_percentage = 100
    return scene
