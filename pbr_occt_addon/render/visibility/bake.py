"""The visibility bake: the depth of the subject from each direction, in one atlas."""

import time
from collections.abc import Hashable
from dataclasses import replace
from functools import partial
from itertools import product
from typing import Any
from weakref import WeakValueDictionary

import gpu
import numpy as np

from ...common import Array
from ...progress import Steps, between
from ...scene.material import Blend
from ...scene.view import View
from ..counters import counters
from ..geometry.draw_list import Draw, DrawList
from ..gpu.blocks import mat4, pack_frame
from ..gpu.programs import Program, bind, include
from ..gpu.state import clean_state
from ..gpu.textures import framebuffer, new_texture
from ..passes.mesh_pass import DrawEncoder, MeshPass
from ..passes.mesh_programs import MeshShader
from ..shadows.atlas import fingerprints
from . import occluders
from .directions import FRAMES, MAP_TEXELS, MAPS_ACROSS, PAIRS, map_corner
from .layout import Layout

MEGABYTES = 2 * (MAPS_ACROSS * MAP_TEXELS) ** 2 / 1e6
MAX_TRIANGLES = 10_000_000  # after simplifying
_ERROR, _SMALL_ERROR = 0.7, 0.05  # of the coarse meshes, in texels
_FEW_TRIANGLES = 20_000  # a scene with fewer gets the smaller error
_SLOPE_BIAS = 0.75  # in texels: a look-up is at most half a diagonal from where the depth was taken
_MARGIN = 1.02
_STEP_WORK = 600_000  # in triangles
_MAP_WORK, _DRAW_WORK = 20_000, 1_000  # what filling a map, and a draw call, count as

_OPAQUE = Program(
    vertex=include("visibility/occluder.vert"),
    fragment=include("passes/depth.frag"),
    inputs=(("VEC3", "vertex_position"),),
    varyings=(),
    outputs=(),
    constants=(("MAT4", "projection"),),
)
_IN_FRONT = replace(
    _OPAQUE,
    fragment=include("visibility/in_front.frag"),
    defines=(("IN_FRONT", "1"),),
    varyings=(("FLOAT", "clip_depth"),),
)
_SEE_THROUGH = MeshShader("visibility/see_through.frag", writes_color=False)

Occluder = tuple[Program, gpu.types.GPUBatch, Any]  # with the side to cull

_shared: WeakValueDictionary[Hashable, "VisibilityBake"] = WeakValueDictionary()


def key_of(geometry: DrawList, layout: Layout) -> Hashable:
    """It changes with the casters' shapes and places, and with nothing that is only light."""
    marks = fingerprints(geometry)
    return int(marks[layout.subject].sum()), int(marks[layout.surroundings].sum())


def finished(key: Hashable) -> "VisibilityBake | None":
    """One that a viewport, a final render or the operator still holds."""
    return _shared.get(key)


def latest() -> "VisibilityBake | None":
    return next(reversed(list(_shared.values())), None)


class VisibilityBake:
    """While its steps run, the maps that are not yet drawn block nothing."""

    def __init__(self, geometry: DrawList, layout: Layout) -> None:
        self.key = key_of(geometry, layout)
        self.centre = layout.box.centres[0]
        self.radius = _MARGIN * max(float(np.linalg.norm(layout.box.extents)), 1e-9)
        self._middles, self._halves = layout.spans(geometry, FRAMES[:, :2], _MARGIN)
        self.texel = 2 * float(self._halves.max()) / MAP_TEXELS
        triangles = geometry.triangles[geometry.casting].sum()
        self._error = self.texel * (_SMALL_ERROR if triangles < _FEW_TRIANGLES else _ERROR)
        self.lift = _SLOPE_BIAS * self.texel + self._error  # by which a point clears its surface
        self.seconds, self.is_done, self.is_too_large = 0.0, False, False
        self.atlas = new_texture(*(MAPS_ACROSS * MAP_TEXELS,) * 2, "DEPTH_COMPONENT16")
        target = framebuffer(None, self.atlas)
        with target.bind(), clean_state():
            gpu.state.depth_mask_set(True)
            target.clear(depth=1.0)

    def to_texels(self) -> Array:
        """(pair, 4): scale and offset to a point's texel in either map.

        They apply to its place along Z x axis, and along the part of Z that is across the axis.
        """
        lengths = FRAMES[:, 1, 2:]  # of both those vectors
        scale, offset = 1 / (self._halves * lengths), 1 - self._middles / self._halves
        return np.hstack([scale, offset]) * MAP_TEXELS / 2

    def steps(self, geometry: DrawList, layout: Layout) -> Steps[None]:
        """`geometry` must keep its casters while these run."""
        counters["visibility_bakes"] += 1
        start = time.perf_counter()
        for fraction in self._fill(geometry, layout):
            self.seconds += time.perf_counter() - start
            yield fraction
            start = time.perf_counter()
        _shared.pop(self.key, None)  # so that it comes last
        self.is_done, _shared[self.key] = True, self

    def _fill(self, geometry: DrawList, layout: Layout) -> Steps[None]:
        pieces = partial(occluders.opaque_pieces, geometry.scene, error=self._error)
        inner = yield from between(0, 0.15, pieces(layout.subject))
        outer = yield from between(0.15, 0.2, pieces(layout.surroundings))
        triangles = occluders.triangles_in(inner) + 2 * occluders.triangles_in(outer)
        if triangles > MAX_TRIANGLES:
            self.is_too_large = True
            return
        batches: list[Occluder] = []
        for some, programs, cull in (
            ([it for it in inner if it.is_solid], [_OPAQUE], "BACK"),
            ([it for it in inner if not it.is_solid], [_OPAQUE], "NONE"),
            (outer, [_OPAQUE, _IN_FRONT], "NONE"),
        ):
            made = yield from between(0.2, 0.2, occluders.merged(some, self.centre))
            batches += product(programs, made, [cull])
        clear = _see_through_draws(geometry)
        work = triangles + _MAP_WORK + sum(geometry.triangles[clear] + _DRAW_WORK)
        draws = [geometry.draws[index] for index in clear]
        stride = max(int(_STEP_WORK // (2 * work)), 1)
        for first in range(0, PAIRS, stride):
            pairs = range(first, min(first + stride, PAIRS))
            target = framebuffer(None, self.atlas)
            with target.bind(), clean_state():
                gpu.state.depth_mask_set(True)
                gpu.state.depth_test_set("LESS")
                for pair in pairs:
                    for side in (0, 1):
                        self._draw_map(pair, side, batches, geometry, draws)
                target.read_depth(0, 0, 1, 1)  # so that a step ends when its work does
            yield 0.2 + 0.8 * pairs.stop / PAIRS

    def _draw_map(
        self,
        pair: int,
        side: int,
        batches: list[Occluder],
        geometry: DrawList,
        see_through: list[Draw],
    ) -> None:
        view = self._view(pair, side)
        gpu.state.viewport_set(*map_corner(pair, side), MAP_TEXELS, MAP_TEXELS)
        gpu.state.front_facing_set(bool(side))
        projection = mat4(view.view_projection).ravel().tolist()
        for program, batch, cull in batches:
            gpu.state.face_culling_set(cull)
            bind(program, projection=projection).draw(batch)
        if see_through:
            shading = MeshPass(_SEE_THROUGH.for_material, {"frame": pack_frame(view)})
            encoder = DrawEncoder(geometry, shading)
            for draw in see_through:
                encoder.draw(draw)

    def _view(self, pair: int, side: int) -> View:
        """The second of a pair is mirrored, so that a point has the same texel in both."""
        projection = np.diag([*(1 / self._halves[pair]), -1 / self.radius, 1])
        projection[:2, 3] = -self._middles[pair] / self._halves[pair]
        rotation = FRAMES[pair] * [[1], [1], [1 - 2 * side]]
        return View(self.centre, rotation, projection, MAP_TEXELS, MAP_TEXELS)


def _see_through_draws(geometry: DrawList) -> list[int]:
    return [
        index
        for index in np.flatnonzero(geometry.casting & ~geometry.catching).tolist()
        if geometry.material_of(geometry.draws[index]).blend is not Blend.OPAQUE
    ]
