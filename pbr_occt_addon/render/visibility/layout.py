"""Sorts a scene's instances by how they block the world's light.

The depth maps have few texels, so they are fitted to the subject alone. A flat ground is left out
of them, and is met by a formula. Whatever is far larger than the subject, or far from it, is drawn
into them only as far as they reach.
"""

from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from ...common import Array
from ...scene.material import Blend
from ...scene.mesh import Mesh
from ...scene.scene import Group, Ray, Scene
from ..geometry.boxes import Boxes
from ..geometry.draw_list import DrawList

_FLATNESS = 0.1  # a ground's height, over its shorter side
_WIDE = 6  # times the rest: a ground this large need not fill its box
_OUTLYING = 12  # a gap of this factor in reach parts the subject from its surroundings
_MOST_BOXES = 2_000  # past this, maps are fitted to the one box around all
_areas: WeakKeyDictionary[Mesh, Array] = WeakKeyDictionary()


@dataclass(frozen=True, eq=False)
class Ground:
    index: int  # of its instance
    group: Group
    low: Array  # its corners; the second has its height
    high: Array

    @property
    def blocks_light(self) -> bool:
        return self.group.model.casts_shadow


@dataclass(frozen=True, eq=False)
class Layout:
    """`subject` and `surroundings` mark instances."""

    subject: Array
    surroundings: Array
    box: Boxes  # one, around the subject
    ground: Ground | None

    def spans(self, geometry: DrawList, frames: Array, margin: float) -> tuple[Array, Array]:
        """Along each frame's rows: the subject's middle from the box's, and its half size."""
        boxes = geometry.boxes[self.subject]
        boxes = boxes if 0 < len(boxes) <= _MOST_BOXES else self.box
        low, high = boxes.spans(self.box.centres[0], frames.reshape(-1, 3))
        low, high = (it.reshape(len(frames), -1) for it in (low.min(axis=0), high.max(axis=0)))
        least = max(float(np.linalg.norm(self.box.extents)), 1e-9) / 64
        return (low + high) / 2, margin * np.maximum((high - low) / 2, least)


def lay_out(geometry: DrawList) -> Layout:
    scene, boxes = geometry.scene, geometry.boxes
    counts = [group.stop - group.start for group in scene.groups]
    models = [group.model for group in scene.groups]
    table = [(it.casts_shadow, it.is_catcher, it.mesh.triangle_count) for it in models]
    casts, catches, triangles = np.repeat(np.array(table, int).reshape(-1, 3), counts, axis=0).T
    is_finite = np.isfinite(boxes.centres + boxes.extents).all(axis=1) & (triangles > 0)
    # A catcher shows only the shadows of others.
    casters, catchers = is_finite & (casts > catches), is_finite & (catches > 0)
    ground = _ground(geometry, casters | catchers, casters)
    if ground:
        casters[ground.index] = False
    subject = _subject(boxes, casters, triangles)
    around = boxes[subject] if subject.any() else Boxes(np.zeros((1, 3)), np.ones((1, 3)))
    return Layout(subject, casters & ~subject, around.merged(np.zeros(1, int)), ground)


def _ground(geometry: DrawList, candidates: Array, casters: Array) -> Ground | None:
    """The broadest flat instance, if it is opaque, level, and under the rest."""
    scene, boxes = geometry.scene, geometry.boxes
    is_flat = candidates & (boxes.extents[:, 2] < _FLATNESS * boxes.extents[:, :2].min(axis=1))
    if not is_flat.any():
        return None
    index = int(np.argmax(np.where(is_flat, boxes.extents[:, :2].prod(axis=1), 0)))
    group = next(it for it in scene.groups if it.start <= index < it.stop)
    rest = boxes[casters & (np.arange(len(boxes)) != index)]
    centre, extent = boxes.centres[index], boxes.extents[index]
    is_opaque = all(scene.materials[it].blend is Blend.OPAQUE for it in group.model.materials)
    if not (len(rest) and is_opaque):
        return None
    if not group.model.is_catcher and (rest.centres[:, 2] < centre[2]).mean() > 0.1:
        return None
    is_wide = extent[:2].min() > _WIDE * rest.extents[:, :2].max()
    filled = _top_area(group.model.mesh, scene.instances[index]) / (4 * extent[:2].prod())
    if filled < (0.49 if is_wide else 0.9999):
        return None
    return Ground(index, group, centre - extent, centre + extent)


def _top_area(mesh: Mesh, instance: Array) -> float:
    points = mesh.positions @ instance[:3, :3].T.astype(float)
    is_top = points[:, 2] >= points[:, 2].max() - 1e-6 * np.ptp(points, axis=0).max()
    triangles = np.concatenate(list(mesh.parts.values()))
    a, b, c = points[triangles[is_top[triangles].all(axis=1)].T]
    return float(abs(np.cross(b - a, c - a)[:, 2]).sum()) / 2


def _subject(boxes: Boxes, casters: Array, triangles: Array) -> Array:
    """Those around the middle that have half of the triangles, up to the first wide gap."""
    indices = np.flatnonzero(casters)
    if len(indices) < 2:
        return casters
    boxes, weights = boxes[indices], triangles[indices]
    middle = np.array([_weighted_median(column, weights) for column in boxes.centres.T])
    reaches = np.linalg.norm(abs(boxes.centres - middle) + boxes.extents, axis=1)
    ordered = np.sort(reaches[reaches >= _weighted_median(reaches, weights)])
    gaps = np.flatnonzero(ordered[1:] > _OUTLYING * ordered[:-1])
    subject = casters.copy()
    subject[indices] = reaches <= ordered[gaps[0] if len(gaps) else -1]
    return subject


def _weighted_median(values: Array, weights: Array) -> float:
    order = np.argsort(values, kind="stable")
    sums = np.cumsum(weights[order])
    return float(values[order[np.searchsorted(sums, sums[-1] / 2)]])


def mean_albedo(scene: Scene, chosen: Array) -> Array:
    """Of the chosen instances, by area. What no diffuse ray meets returns no light."""
    light, area = np.zeros(3), 1e-30
    squares = np.square(scene.instances[:, :3, :3]).sum(axis=(1, 2)) * chosen
    for model, _, start, stop in scene.groups:
        if scale := float(squares[start:stop].sum()):
            areas = scale * _part_areas(model.mesh)
            albedos = [scene.materials[key].albedo for key in model.materials]
            light += areas @ albedos * bool(model.rays & Ray.DIFFUSE)
            area += areas.sum()
    return light / area


def _part_areas(mesh: Mesh) -> Array:
    """From a thousand triangles or so of each."""
    if mesh not in _areas:
        areas = []
        for part in mesh.parts.values():
            some = part[:: len(part) // 1000 | 1]
            a, b, c = mesh.positions[some.T].astype(float)
            areas.append(np.linalg.norm(np.cross(b - a, c - a), axis=1).mean() * len(part))
        _areas[mesh] = np.nan_to_num(areas)
    return _areas[mesh]
