"""Cuts a whole scene. Only what a plane goes through gets a new mesh."""

from collections.abc import Collection, Mapping
from dataclasses import replace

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


class Cutter:
    def __init__(self) -> None:
        self._given: tuple[object, ...] = ()
        self._scene = Scene()
        self._cuts: dict[tuple[Mesh, bytes], Cut] = {}

    def cut(
        self, scene: Scene, planes: tuple[Plane, ...], is_hatched: bool, names: Mapping[Mesh, str]
    ) -> Scene:
        """The same object as before if nothing has changed."""
        if not (planes and scene.groups):
            self._given, self._scene, self._cuts = (), scene, {}
        elif self._given != (given := (scene, planes, is_hatched)):
            self._given, self._scene = given, self._cut(scene, planes, is_hatched, names)
        return self._scene

    def _cut(
        self, scene: Scene, planes: tuple[Plane, ...], is_hatched: bool, names: Mapping[Mesh, str]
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
        groups, order = [], []  # type: list[Group], list[int]
        for group in scene.groups:
            own = np.arange(group.start, group.stop)
            uses: dict[Mesh | None, list[int]] = {}
            uses[group.model.mesh] = own[~(is_gone | is_crossed)[own]].tolist()
            for index in own[is_crossed[own]].tolist():
                place = np.vstack([matrices[index], (0, 0, 0, 1)])
                chosen = rows[meets[index]]
                local = (chosen - (0, 0, 0, steps[index] * _STEP * size)) @ place
                hatches = [_hatch(it, steps[index], size) @ place for it in chosen if is_hatched]
                # Uses that are cut alike share a mesh.
                rounded = np.round(local / (1, 1, 1, size), 6) + 0.0
                key = group.model.mesh, rounded.tobytes() + np.array(hatches).tobytes()
                if key not in self._cuts:
                    self._cuts[key] = earlier.get(key) or cut_mesh(key[0], list(local), hatches)
                uses.setdefault(self._cuts[key].mesh, []).append(index)
                if self._cuts[key].has_open_shell:
                    message = "the cut of an open shell cannot be filled"
                    notices.append(Notice.of("Object", names.get(key[0], ""), message))
            for mesh, indices in uses.items():
                if mesh and indices:
                    model, start = _cut_model(group.model, mesh, fills), len(order)
                    order += indices
                    groups.append(Group(model, group.mirrored, start, len(order)))
        materials = scene.materials | fills
        return replace(
            scene,
            groups=self._scene.groups if tuple(groups) == self._scene.groups else tuple(groups),
            materials=self._scene.materials if materials == self._scene.materials else materials,
            instances=scene.instances[order],
            ranks=scene.ranks[order],
            notices=tuple(sorted({*scene.notices, *notices})),
        )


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
