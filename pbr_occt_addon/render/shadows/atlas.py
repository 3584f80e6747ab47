"""The shadow atlas. A tile is redrawn only when its view, or a caster in that view, changes."""

from collections.abc import Iterator

import gpu
import numpy as np

from ...common import Array
from ...scene.lamp import Lamp, LampKind
from ...scene.material import Blend
from ...scene.scene import Scene
from ...scene.view import View
from ..counters import counters
from ..geometry.draw_list import DrawList
from ..gpu.blocks import pack_frame
from ..gpu.programs import Program, bind, include, shader_for
from ..gpu.state import clean_state
from ..gpu.textures import draw_fullscreen, framebuffer, new_texture, upload
from ..lights.lamps import ShadowSpan
from ..passes.depth import POROUS_DEPTH, depth_program
from ..passes.mesh_pass import DrawEncoder, MeshPass
from .views import ShadowView, frustum_slices, local_views, sun_views

ATLAS_WIDTH = 8192
MAX_TEXELS = 8192 * 4096  # 128 MB; all tiles shrink until they fit
_CLEAR = Program(fragment=include("passes/depth.frag"), outputs=())
_CLEAR_COLOR = Program(fragment="void main() { out_color = vec4(1.0); }")
# Fixed odd multipliers that fold an instance's twenty floats into one number.
_MIXERS = np.random.default_rng(0).integers(2**63, size=20, dtype=np.uint64) * 2 + 1

Tile = tuple[int, int, int]  # x, y, edge


class ShadowAtlas:
    _depth_in_color = False  # the casters also write their depth as a colour, and that is read
    _targets: tuple[gpu.types.GPUTexture | None, gpu.types.GPUTexture] | None

    def __init__(self) -> None:
        self._empty()

    def _empty(self) -> None:
        self.spans: dict[Lamp, ShadowSpan] = {}
        self.samplers: dict[str, gpu.types.GPUTexture] = {}
        self._targets = None
        self._scene: Scene | None = None
        self._lamps: tuple[Lamp, ...] = ()
        self._ground: int | None = None
        self._views: list[ShadowView] = []
        self._local_views: dict[Lamp, list[ShadowView]] = {}
        self._fingerprints = np.empty(0, np.uint64)  # of each instance; 0 if it casts no shadow
        self._contents: dict[ShadowView, int] = {}
        self._drawn: dict[Tile, tuple[ShadowView, int]] = {}

    def update(
        self, geometry: DrawList, view: View, lamps: tuple[Lamp, ...], ground: int | None = None
    ) -> None:
        """`ground` is an instance that shadows nothing above it, so no view is fitted to it."""
        if not lamps:
            self._empty()
            return
        changed = geometry.scene is not self._scene or ground != self._ground
        self._lamps, self._ground = lamps, ground
        if changed:
            self._scene, self._fingerprints = geometry.scene, fingerprints(geometry)
            self._local_views, self._contents = {}, {}
        views = self._choose_views(geometry, view)
        if changed or views != self._views:
            self._views = views
            with clean_state():
                self._redraw(geometry)

    def anticipate(self, geometry: DrawList) -> None:
        """Compile what an opaque material will need once its alpha is dragged below 1."""
        for shape in {it.shape for it in geometry.scene.materials.values()} if self.spans else ():
            shader_for(POROUS_DEPTH.for_shape(shape))

    def _choose_views(self, geometry: DrawList, view: View) -> list[ShadowView]:
        views: list[ShadowView] = []
        self.spans = {}
        runs = geometry.runs[geometry.casting]
        every = above = geometry.run_boxes[runs]
        if self._ground is not None:
            sizes = np.diff(geometry.run_starts, append=len(geometry.boxes))
            above = every[(geometry.run_starts[runs] != self._ground) | (sizes[runs] > 1)]
        for lamp in self._lamps if len(every) else ():
            if not lamp.casts_shadow:
                continue
            casters = above if len(above) and self._is_above_ground(lamp, geometry) else every
            if lamp.kind is LampKind.SUN:
                own = sun_views(lamp, casters, frustum_slices(view, geometry.boxes_seen_by(view)))
            else:
                own = self._local_views.get(lamp) or local_views(lamp, casters)
                self._local_views[lamp] = own
            self.spans[lamp] = (len(views), len(own), own[0].perspective and len(own) > 1)
            views += own
        return views

    def _is_above_ground(self, lamp: Lamp, geometry: DrawList) -> bool:
        if self._ground is None or lamp.kind is LampKind.SUN:
            return lamp.axes[2][2] > 0
        return bool(lamp.position[2] > geometry.boxes.centres[self._ground, 2])

    def _redraw(self, geometry: DrawList) -> None:
        if not self._views:
            self.samplers, self._drawn, self._targets = {}, {}, None
            return
        tiles = _place(self._views)
        size = max(x + edge for x, _, edge in tiles), max(y + edge for _, y, edge in tiles)
        if self._targets is None or (self._targets[1].width, self._targets[1].height) != size:
            color = new_texture(*size, "R32F") if self._depth_in_color else None
            self._targets, self._drawn = (color, new_texture(*size, "DEPTH_COMPONENT32F")), {}
        atlas = self._targets[0] or self._targets[1]
        placed = list(zip(self._views, tiles, strict=True))
        rows = np.array([view.rows(*tile) for view, tile in placed])
        self.samplers = {"shadow_atlas": atlas, "shadow_views": upload(rows)}
        self._contents = {view: self._content(geometry, view) for view in self._views}
        wanted = {tile: (view, self._contents[view]) for view, tile in placed}
        target = framebuffer(*self._targets)
        with target.bind():
            for view, (x, y, edge) in placed:
                if self._drawn.get((x, y, edge)) != wanted[x, y, edge]:
                    gpu.state.viewport_set(x, y, edge, edge)
                    self._clear_tile()
                    self._draw_casters(geometry, view.camera)
        self._drawn = wanted

    def _content(self, geometry: DrawList, view: ShadowView) -> int:
        if view in self._contents:
            return self._contents[view]
        return int(self._fingerprints[geometry.boxes.seen_by(view.camera)].sum())

    def _draw_casters(self, geometry: DrawList, camera: View) -> None:
        encoder = DrawEncoder(geometry, MeshPass(depth_program, {"frame": pack_frame(camera)}))
        for index in np.flatnonzero(
            geometry.casting & geometry.run_boxes.seen_by(camera)[geometry.runs]
        ):
            encoder.draw(geometry.draws[index], any_order=bool(geometry.solid[index]))

    def _clear_tile(self) -> None:
        counters["shadow_draws"] += 1
        gpu.state.face_culling_set("NONE")
        gpu.state.depth_mask_set(True)
        gpu.state.depth_test_set("ALWAYS")
        # A framebuffer's own clear would wipe every tile.
        draw_fullscreen(bind(_CLEAR_COLOR if self._depth_in_color else _CLEAR))
        gpu.state.depth_test_set("LESS_EQUAL")


def fingerprints(geometry: DrawList) -> Array:
    """For each instance, a number that changes with anything that changes its shadow."""
    scene = geometry.scene
    porous = {
        key: hash(
            (it.shape, it.values.tobytes(), it.textures, it.textures and scene.image_revision)
        )
        for key, it in scene.materials.items()
        if it.blend is not Blend.OPAQUE
    }

    def of_groups() -> Iterator[tuple[int, bool, bool, int]]:
        for model, _, start, stop in scene.groups:
            holes = tuple(map(porous.get, model.materials))
            shape = hash((model.mesh.digest, *(holes if any(holes) else ())))
            yield shape, model.casts_shadow, any(holes), stop - start

    table = np.array(list(of_groups()), np.int64).reshape(-1, 4)
    shape, casts, has_holes = np.repeat(table[:, :3], table[:, 3], axis=0).T.astype(np.uint64)
    terms = scene.instances.reshape(-1, len(_MIXERS)).view(np.uint32) * _MIXERS
    mixed = terms[:, :12].sum(axis=1) + terms[:, 12:].sum(axis=1) * has_holes + shape
    # Scrambled, or two objects moving in opposite ways could leave their sum as it was.
    return (mixed ^ mixed >> np.uint64(29)) * _MIXERS[0] * casts


def _place(views: list[ShadowView]) -> list[Tile]:
    """Shelves of tiles, largest first."""
    shrink = 1
    while sum((view.texels // shrink) ** 2 for view in views) > MAX_TEXELS:
        shrink *= 2
    tiles: dict[int, Tile] = {}
    x = y = height = 0
    for index in sorted(range(len(views)), key=lambda index: -views[index].texels):
        edge = views[index].texels // shrink
        if x + edge > ATLAS_WIDTH:
            x, y = 0, height
        tiles[index] = (x, y, edge)
        x, height = x + edge, max(height, y + edge)
    return [tiles[index] for index in range(len(views))]
