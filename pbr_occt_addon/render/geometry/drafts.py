"""Levels of detail: which coarser meshes a moving view may draw in place of the scene's."""

import time
from bisect import bisect_right
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...common import Array
from ...scene.mesh import Mesh
from ...scene.view import View
from ..counters import counters
from .draw_list import DrawList
from .meshes import GpuMesh
from .simplify import Level, simplify

MAX_ERROR = 1.0  # in pixels
MIN_SCENE_TRIANGLES = 50_000
_MIN_MESH_TRIANGLES = 500


class Draft(NamedTuple):
    meshes: dict[int, GpuMesh]  # by the run of instances that they stand in for
    triangles: Array  # as `DrawList.triangles`


class _Ladder(NamedTuple):
    errors: list[float]
    meshes: list[GpuMesh]


class Drafts:
    def __init__(self, geometry: DrawList) -> None:
        self._geometry = geometry
        self._ladders: dict[Mesh, _Ladder] = {}
        self._waiting: dict[Mesh, Iterator[Level | None]] = {}
        self._scene: object = None
        self._draws = np.empty(0, int)  # the indices of those that have a ladder
        self._scales = np.empty(0)  # the largest in each of them

    def work(self, seconds: float) -> bool:
        """Simplify for about that long, and return whether all is done."""
        self._follow_scene()
        deadline = time.monotonic() + seconds
        while self._waiting and time.monotonic() < deadline:
            mesh, levels = next(iter(self._waiting.items()))
            for level in levels:
                if level:
                    self._ladders[mesh].errors.append(level.error)
                    self._ladders[mesh].meshes.append(GpuMesh(level.mesh))
                break
            else:
                del self._waiting[mesh]
        return not self._waiting

    def choose(self, view: View, pixels: float = MAX_ERROR) -> Draft | None:
        """None if every mesh must be drawn as it is."""
        self._follow_scene()
        geometry, (at_eye, growth) = self._geometry, view.pixel_size
        nearest = geometry.run_boxes[geometry.runs[self._draws]].depths(view)[0]
        allowed = pixels * (at_eye + growth * nearest) / self._scales
        draft = Draft({}, geometry.triangles.copy())
        for index, error in zip(self._draws.tolist(), allowed.tolist(), strict=True):
            draw = geometry.draws[index]
            ladder = self._ladders[draw.group.model.mesh]
            if rung := bisect_right(ladder.errors, error):
                coarse = draft.meshes[draw.run] = ladder.meshes[rung - 1]
                draft.triangles[index] = len(coarse.mesh.parts[draw.slot]) * (
                    draw.stop - draw.start
                )
        counters["draft_frames"] += bool(draft.meshes)
        return draft if draft.meshes else None

    def _follow_scene(self) -> None:
        geometry = self._geometry
        if self._scene is geometry.scene:
            return
        self._scene = geometry.scene
        self._draws = self._worth_drafting()
        draws = [geometry.draws[index] for index in self._draws.tolist()]
        meshes = dict.fromkeys(draw.group.model.mesh for draw in draws)
        for mesh in self._ladders.keys() - geometry.meshes.keys():
            del self._ladders[mesh]
            self._waiting.pop(mesh, None)
        for mesh in meshes.keys() - self._ladders.keys():
            self._ladders[mesh], self._waiting[mesh] = _Ladder([], []), simplify(mesh)
        if draws:
            squares = np.square(geometry.scene.instances[:, :3, :3]).sum(axis=1).max(axis=1)
            largest = np.maximum.reduceat(squares, geometry.run_starts)[geometry.runs[self._draws]]
            self._scales = np.sqrt(np.maximum(largest, 1e-30))
        else:
            self._scales = np.empty(0)

    def _worth_drafting(self) -> Array:
        """Blended meshes stay whole, since their own triangles are sorted."""
        geometry = self._geometry
        if geometry.triangles.sum() < MIN_SCENE_TRIANGLES:
            return np.empty(0, int)
        counts = np.array([draw.group.model.mesh.triangle_count for draw in geometry.draws])
        is_opaque = ~np.isin(geometry.runs, geometry.runs[geometry.blended])
        return np.flatnonzero(geometry.visible & is_opaque & (counts >= _MIN_MESH_TRIANGLES))
