"""Cuts a whole scene. Only what a plane goes through gets a new mesh."""

import math
from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...common import Array
from ...render.geometry.boxes import Boxes
from ...scene.mesh import Mesh
from ...scene.notice import Notice
from ...scene.scene import Group, Model, Scene
from .cutting import Cut, cut_mesh, first_cap_slot
from .fills import fills_for
from .planes import Plane

# Of the model's diagonal. A face that lies in a plane goes, and the cut takes its place.
_DEPTH = 2e-5
_STEP, _MOST_STEPS = 1e-4, 6  # how far a part's cut stands out of that of a larger one around it
_HATCH = 1 / 110
_MOST_COMPARED = 1500
# In triangles: what cutting any mesh costs besides its own, and what a draft may spend.
_OVERHEAD, _DRAFT_WORK = 2500, 40_000


class _Shown(NamedTuple):
    mesh: Mesh | None
    lag: int = 0  # the drafts since it was cut


class Cutter:
    def __init__(self) -> None:
        self.is_draft = False
        self._given: tuple[object, ...] = ()
        self._scene = Scene()
        self._cuts: dict[tuple[Mesh, bytes], Cut] = {}
        self._shown: dict[tuple[Mesh, int], _Shown] = {}  # by a use's whole mesh and its rank

    def cut(
        self,
        scene: Scene,
        planes: tuple[Plane, ...],
        is_hatched: bool,
        names: Mapping[Mesh, str],
        may_draft: bool = False,
    ) -> Scene:
        """The same object as before if nothing has changed.

        A draft cuts only some parts anew, in turns, and the larger more often. The others lag.
        """
        given = scene, planes, is_hatched
        if not (planes and scene.groups):
            self._given, self._scene, self._cuts, self._shown = (), scene, {}, {}
            self.is_draft = False
        elif self._given != given or (self.is_draft and not may_draft):
            self.is_draft, work = False, _DRAFT_WORK if may_draft else math.inf
            self._given, self._scene = given, self._cut(*given, names, work)
        return self._scene

    def _cut(
        self,
        scene: Scene,
        planes: tuple[Plane, ...],
        is_hatched: bool,
        names: Mapping[Mesh, str],
        work: float,
    ) -> Scene:
        counts = [group.stop - group.start for group in scene.groups]
        bounds = np.repeat([it.model.mesh.bounds for it in scene.groups], counts, axis=0)
        matrices = scene.instances[:, :3].astype(float)
        boxes = Boxes.between(bounds[:, 0], bounds[:, 1]).transformed(matrices)
        is_model = np.repeat([not it.model.is_catcher for it in scene.groups], counts)
        if not is_model.any():
            return scene
        lows, highs = boxes.centres - boxes.extents, boxes.centres + boxes.extents
        size = float(np.linalg.norm(highs[is_model].max(axis=0) - lows[is_model].min(axis=0)))
        rows = np.add([plane.row for plane in planes], (0, 0, 0, _DEPTH * size))
        heights, reach = (
            boxes.centres @ rows[:, :3].T + rows[:, 3],
            boxes.extents @ abs(rows[:, :3]).T,
        )
        can_be_cut = is_model & np.repeat([not it.model.is_uncut for it in scene.groups], counts)
        is_gone = (heights > reach).any(axis=1) & can_be_cut
        meets = (abs(heights) <= reach) & (can_be_cut & ~is_gone)[:, None]
        is_crossed = meets.any(axis=1)
        steps = np.zeros(len(matrices), int)
        steps[is_crossed] = _steps(lows[is_crossed], highs[is_crossed], _STEP * size)

        notices = list(_misses(planes, heights[is_model], reach[is_model]))
        earlier, self._cuts, fills = self._cuts, {}, fills_for(scene.materials)
        meshes = np.repeat([it.model.mesh for it in scene.groups], counts)
        crossed = np.flatnonzero(is_crossed).tolist()
        uses_of = {index: (meshes[index], int(scene.ranks[index])) for index in crossed}
        # What a plane has just reached is as it was a moment ago.
        shown = {
            index: self._shown.get(use) or _Shown(use[0] if heights[index].max() < 0 else None)
            for index, use in uses_of.items()
        }
        spans = boxes.extents.sum(axis=1)
        for index in sorted(crossed, key=lambda it: -spans[it] * (1 + shown[it].lag)):
            whole, place = meshes[index], np.vstack([matrices[index], (0, 0, 0, 1)])
            chosen = rows[meets[index]]
            local = (chosen - (0, 0, 0, steps[index] * _STEP * size)) @ place
            hatches = [_hatch(it, steps[index], size) @ place for it in chosen if is_hatched]
            # Uses that are cut alike share a mesh.
            rounded = np.round(local / (1, 1, 1, size), 6) + 0.0
            key = whole, rounded.tobytes() + np.array(hatches).tobytes()
            cut = self._cuts.get(key) or earlier.get(key)
            if not cut and work <= 0:
                self.is_draft, shown[index] = True, _Shown(shown[index].mesh, shown[index].lag + 1)
                continue
            if not cut:
                cut = cut_mesh(whole, list(local), hatches)
                work -= _OVERHEAD + whole.triangle_count
            self._cuts[key], shown[index] = cut, _Shown(cut.mesh)
            if cut.has_open_shell:
                message = "the cut of an open shell cannot be filled"
                notices.append(Notice.of("Object", names.get(whole, ""), message))
        self._shown = {use: shown[index] for index, use in uses_of.items()}

        cut_meshes = {index: it.mesh for index, it in shown.items()}
        groups, order = _regrouped(scene, ~(is_gone | is_crossed), cut_meshes, fills)
        materials = scene.materials | fills
        return replace(
            scene,
            groups=self._scene.groups if tuple(groups) == self._scene.groups else tuple(groups),
            materials=self._scene.materials if materials == self._scene.materials else materials,
            instances=scene.instances[order],
            ranks=scene.ranks[order],
            notices=tuple(sorted({*scene.notices, *notices})),
        )


def _regrouped(
    scene: Scene, is_whole: Array, cut: Mapping[int, Mesh | None], fills: Collection[int]
) -> tuple[list[Group], list[int]]:
    """The groups that are left, and the instances in them."""
    groups, order = [], []  # type: list[Group], list[int]
    is_cut = np.zeros(len(is_whole), bool)
    is_cut[list(cut)] = True
    for group in scene.groups:
        own = np.arange(group.start, group.stop)
        uses: dict[Mesh | None, list[int]] = {group.model.mesh: own[is_whole[own]].tolist()}
        for index in own[is_cut[own]].tolist():
            uses.setdefault(cut[index], []).append(index)
        for mesh, indices in uses.items():
            if mesh and indices:
                model, start = _cut_model(group.model, mesh, fills), len(order)
                order += indices
                groups.append(Group(model, group.mirrored, start, len(order)))
    return groups, order


def _cut_model(model: Model, mesh: Mesh, fills: Collection[int]) -> Model:
    if mesh is model.mesh:
        return model
    keys = dict(zip(model.mesh.parts, model.materials, strict=True))
    first = first_cap_slot(model.mesh)
    keys |= {first + slot: -key if -key in fills else key for slot, key in keys.items()}
    return model._replace(mesh=mesh, materials=tuple(keys[slot] for slot in mesh.parts))


def _misses(planes: tuple[Plane, ...], heights: Array, reach: Array) -> list[Notice]:
    outcomes = (
        ((heights < -reach).all(axis=0), "misses the model, so it cuts nothing"),
        ((heights > reach).all(axis=0), "misses the model, and takes all of it away"),
    )
    return [
        Notice.of("Section", plane.name, message)
        for does_miss, message in outcomes
        for plane in (planes[it] for it in np.flatnonzero(does_miss))
    ]


def _steps(lows: Array, highs: Array, slack: float) -> Array:
    """Each stands out a step further than the larger ones that its box meets."""
    steps = np.zeros(len(lows), int)
    order = np.argsort(-(highs - lows + slack).prod(axis=1), kind="stable")[:_MOST_COMPARED]
    lows, highs = lows[order], highs[order]
    meets = np.tril(
        ((lows[:, None] <= highs + slack) & (highs[:, None] >= lows - slack)).all(2), -1
    )
    for rank in np.flatnonzero(meets.any(axis=1)):
        steps[order[rank]] = min(steps[order[meets[rank]]].max() + 1, _MOST_STEPS)
    return steps


def _hatch(row: Array, step: int, size: float) -> Array:
    """At 45 degrees, and the other way on a neighbour. Smaller parts get finer lines."""
    across = np.cross(row[:3], (0, 0, 1) if abs(row[2]) < 0.9 else (0, 1, 0))
    across = across / np.linalg.norm(across)
    way = across + np.cross(row[:3], across) * (-1) ** step
    return np.append(way / np.sqrt(2) / (_HATCH * size) * (1 + 0.3 * (step // 2)), 0)
