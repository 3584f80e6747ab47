"""Chooses the views from which a lamp's shadow maps are drawn.

Every figure is rounded to a coarse step, so that most edits and camera moves leave a view as it is.
"""

import itertools
import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...common import Array, Color
from ...scene.lamp import Lamp, LampKind
from ...scene.view import View, depth_row
from ..geometry.boxes import Boxes

# A map about as wide as a full-HD picture gives a texel a pixel. A cube spends that on each half.
SUN_TEXELS = CONE_TEXELS = 2048
CUBE_TEXELS = 1024
MAX_CASCADES = 4
_WIDEST_CONE = math.tan(math.radians(55))  # past this, a cube's faces are sharper
_MARGIN = 1.08  # room for the filter, and for a point's lift off its surface
_CUBE_AXES = ((1, 0, 0), (-1, 0, 0), (0, 1, 0), (0, -1, 0), (0, 0, 1), (0, 0, -1))


@dataclass(frozen=True)
class ShadowView:
    origin: Color
    forward: Color
    perspective: bool
    half_extent: float  # in perspective, at depth 1
    near: float
    far: float
    texels: int  # the edge that it would like
    up: Color | None = None

    @cached_property
    def camera(self) -> View:
        projection = np.diag([1 / self.half_extent, 1 / self.half_extent, 0, 0])
        projection[2] = depth_row(self.near, self.far, self.perspective)
        projection[3] = (0, 0, -1, 0) if self.perspective else (0, 0, 0, 1)
        eye = np.array(self.origin, np.float32).astype(float)  # as the shaders will hold it
        return View(eye, _rotation(self.forward, self.up), projection, self.texels, self.texels)

    def rows(self, x: int, y: int, edge: int) -> Array:
        """Five texels, as `shadow_view` in lighting/visibility.glsl reads them."""
        scales = np.array([[1 / self.half_extent], [1 / self.half_extent], [-1]])
        axes = np.column_stack([self.camera.rotation * scales, self.camera.eye])
        depths = (self.near, self.far, 2 * self.half_extent / edge, 0)
        return np.vstack([axes, (x, y, edge, self.perspective), depths])


def local_views(lamp: Lamp, casters: Boxes) -> list[ShadowView]:
    """One cone where that holds the lamp's beam or all the casters, else a cube's six faces."""
    position = np.array(lamp.position)
    reach = np.linalg.norm(abs(casters.centres - position) + casters.extents, axis=1).max()
    far = _round_up(max(reach, 1e-6) * 1.01)
    near = _round_up(max(casters.distances(position).min() / 4, far * 2e-5))
    half_extent, forward = min(_beam(lamp), _cone_around(casters, position))
    if half_extent < _WIDEST_CONE:
        half_extent *= _MARGIN
        return [ShadowView(lamp.position, forward, True, half_extent, near, far, CONE_TEXELS)]
    return [
        ShadowView(lamp.position, axis, True, _MARGIN, near, far, CUBE_TEXELS)
        for axis in _CUBE_AXES
    ]


def sun_views(lamp: Lamp, casters: Boxes, slices: list[Array]) -> list[ShadowView]:
    """Finest first. The last holds every caster, the others a slice each of the camera's view."""
    forward = _as_tuple(-np.array(lamp.axes[2]))
    rotation = _rotation(forward)
    low, high = casters.spans(np.zeros(3), rotation)
    low, high = low.min(axis=0), high.max(axis=0)
    step = _round_up(max((high - low).max(), 1e-6)) / 8
    top, bottom = (math.ceil(high[2] / step) + 1) * step, (math.floor(low[2] / step) - 1) * step

    def around(low: Array, high: Array, steps_per_octave: int) -> ShadowView:
        # The centre snaps by up to a sixteenth of `half`, and the look-up spares a twentieth.
        half = _round_up(max((high - low)[:2].max() / 2, 1e-6) * 1.15, steps_per_octave)
        centre = np.round((low + high)[:2] / 2 / (half / 8)) * (half / 8)
        origin = _as_tuple(np.append(centre, top) @ rotation)
        return ShadowView(origin, forward, False, half, 0.0, top - bottom, SUN_TEXELS)

    views = [around(low, high, 4)]
    for corners in reversed(slices):
        turned = corners @ rotation.T
        cascade = around(turned.min(axis=0), turned.max(axis=0), 2)
        if cascade.half_extent <= views[0].half_extent / 2:
            views.insert(0, cascade)
    return views


def frustum_slices(view: View, visible: Boxes) -> list[Array]:
    """The corners of the parts of the view that hold geometry, near to far."""
    if not len(visible):
        return []
    near, far = np.clip(visible.depth_range(view), *view.clip_range)
    if not view.is_perspective:
        return [view.corners(_depths_inside(view, visible, near, far))]
    near = max(near, far / 1000)
    count = min(max(math.ceil(math.log(far / near, 3)), 1), MAX_CASCADES)
    ends = np.geomspace(near, far, count + 1)
    return [view.corners(pair) for pair in itertools.pairwise(ends)]


def _depths_inside(view: View, visible: Boxes, near: float, far: float) -> tuple[float, float]:
    """Where an orthographic view's edges cross the scene's box: a wide floor spans far more."""
    box = visible.merged(np.zeros(1, int))
    forward = np.where(abs(view.rotation[2]) < 1e-9, 1e-9, -view.rotation[2])
    middle = (box.centres - view.corners((0.0,))) / forward
    reach = box.extents / abs(forward)
    enters, leaves = (middle - reach).max(axis=1), (middle + reach).min(axis=1)
    if (enters > leaves + 1e-6 * abs(leaves)).any():
        return near, far
    return max(near, enters.min()), min(far, leaves.max())


def _beam(lamp: Lamp) -> tuple[float, Color]:
    x, y, z = np.array(lamp.axes)
    if lamp.kind is not LampKind.SPOT or lamp.half_angle > 1.5:
        return math.inf, _as_tuple(z)
    stretch = np.linalg.norm(z) / min(np.linalg.norm(x), np.linalg.norm(y))
    return math.tan(lamp.half_angle) * float(stretch), _as_tuple(-z)


def _cone_around(casters: Boxes, position: Array) -> tuple[float, Color]:
    whole = casters.merged(np.zeros(1, int))
    # The centre snaps by up to sqrt(3) / 16 of the radius.
    radius = _round_up(max(float(np.linalg.norm(whole.extents)), 1e-6) * 1.12, 4)
    towards = np.round(whole.centres[0] / (radius / 8)) * (radius / 8) - position
    beyond = towards @ towards - radius**2
    return radius / math.sqrt(beyond) if beyond > 0 else math.inf, _as_tuple(towards)


def _rotation(forward: Color, up: Color | None = None) -> Array:
    back = -np.array(forward) / np.linalg.norm(forward)
    right = np.cross(up or ((0, 1, 0) if abs(back[2]) > 0.99 else (0, 0, 1)), back)
    right /= np.linalg.norm(right)
    return np.array([right, np.cross(back, right), back])


def _round_up(value: float | np.floating, steps_per_octave: int = 1) -> float:
    return 2 ** (math.ceil(math.log2(value) * steps_per_octave) / steps_per_octave)


def _as_tuple(vector: Array) -> Color:
    x, y, z = vector.tolist()
    return x, y, z
