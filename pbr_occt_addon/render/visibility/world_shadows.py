"""Keeps the visibility bake up to date, and turns it into what a frame's shaders read."""

import math
from collections.abc import Callable, Hashable
from dataclasses import replace
from functools import lru_cache
from typing import Any

import gpu
import numpy as np

from ...common import Array
from ...model.pixel import LUMINANCE
from ...progress import Steps, between
from ...scene.lamp import MAX_LAMPS, Lamp
from ...scene.material import Blend, Material
from ...scene.notice import Notice
from ...scene.scene import Ray, Scene
from ...scene.view import View
from ..geometry.drafts import Draft, Drafts
from ..geometry.draw_list import DrawList
from ..gpu.blocks import mat4, pack_frame
from ..gpu.programs import Program, bind, include
from ..gpu.state import clean_state
from ..gpu.textures import draw_fullscreen, framebuffer, new_texture
from ..lights.lamps import cycles_spot_edge, pack_lamps
from ..lights.world import GpuWorld
from ..passes.lit import Extras
from ..passes.mesh_pass import MeshPass
from ..passes.mesh_programs import NO_MATERIAL, MeshShader
from ..passes.opaque import clear, draw_opaque
from ..shadows.atlas import ShadowAtlas
from .bake import VisibilityBake, finished, key_of
from .layout import lay_out, mean_albedo
from .receivers import GROUND_TEXELS, SHADOWS, Receivers, pack_pairs
from .sky_light import sky_light
from .soft_lamps import MAX_SOFT_LAMPS, irradiance_from_above, is_outside, large_lamps

Lighting = Callable[[MeshShader, View, Extras], MeshPass]  # gives a shader the scene's lights

_FINE_GROUND_TEXELS = 384
_GROUND_SPREAD = 1.3  # times the subject's half width: how far the ground's maps stay fine
_NARROWEST_BLUR = 17  # pixels of a picture's height that one level of the blur serves
_COARSEST = 12  # pixels for a texel of the depth maps, past which the user is told
_DRAFT_ERROR = 0.5  # of the coarse meshes, in texels of the receivers
_POINTS = MeshShader("visibility/receiver.frag")
_GROUND_LIGHT = MeshShader("visibility/ground_light.frag")
_GROUND_POINTS = Program(
    include("visibility/ground_point.frag"), types=SHADOWS.glsl, blocks=(("Shadows", "shadows"),)
)
_CLOSE_CRACKS = replace(
    _GROUND_POINTS,
    fragment=include("visibility/close_cracks.frag"),
    constants=(("VEC4", "backward"),),
    samplers=("drawn_points",),
)


class WorldShadows:
    def __init__(self, geometry: DrawList, lamp_maps: ShadowAtlas) -> None:
        self._geometry, self._lamp_maps = geometry, lamp_maps
        self._scene: Scene | None = None
        self._lit_by: Hashable = None
        self._bake: VisibilityBake | None = None
        self._baking: Steps[None] | None = None
        self._layers: dict[tuple[bool, bool], Receivers] = {}  # by "is a draft" and "is blended"
        self._ground: Receivers | None = None
        self._ground_state: object = None
        self._ground_light = new_texture(GROUND_TEXELS, GROUND_TEXELS, "R16F")
        self._darkness: gpu.types.GPUTexture | None = None  # of a catcher that is the ground
        self._grid: View | None = None  # of the receivers that are up to date
        self._is_draft = False

    def load(self, world: GpuWorld) -> None:
        scene = self._geometry.scene
        if scene is not self._scene:
            self._scene, self._baking = scene, None
            self.layout = lay_out(self._geometry)
            self._key = key_of(self._geometry, self.layout)
            self._albedo = mean_albedo(scene, self.layout.subject)
            self._bake, self._darkness = finished(self._key) or self._bake, None
            self._is_ground_lit = False
        lit_by = world.world.light, len(scene.lamps) < MAX_LAMPS
        if lit_by != self._lit_by:
            self._lit_by, self._light = lit_by, sky_light(*lit_by)
        self.sun = self._light.sun
        self.sky_block = world.block_with(self._light.harmonics) if self.sun else world.block

    @property
    def lamps(self) -> tuple[Lamp, ...]:
        """The scene's, after the world's sun."""
        return (self.sun, *self._geometry.scene.lamps) if self.sun else self._geometry.scene.lamps

    @property
    def is_baked(self) -> bool:
        return bool(self._bake and self._bake.is_done and self._bake.key == self._key)

    @property
    def is_shown(self) -> bool:
        return self._grid is not None

    @property
    def on_ground(self) -> Array:
        """The draws of a catcher that is the ground. It has a map of its own."""
        geometry, ground = self._geometry, self.layout.ground
        if ground is None or ground.group.stop - ground.group.start > 1:
            return np.zeros_like(geometry.catching)
        return geometry.catching & (geometry.run_starts[geometry.runs] == ground.index)

    def bake(self) -> Steps[None]:
        """Closing these steps loses no work: the next call goes on from there."""
        self._bake = finished(self._key) or self._bake
        if self.is_baked:
            return
        if self._baking is None:
            self._bake = None  # there need never be two atlases
            self._bake = VisibilityBake(self._geometry, self.layout)
            self._baking = self._bake.steps(self._geometry, self.layout)
        for fraction in self._baking:  # noqa: UP028 (`yield from` would pass a close on)
            yield fraction

    def shade(self, view: View, lighting: Lighting, drafts: Drafts | None = None) -> Steps[None]:
        """Find the light at each point that `view` shows, from the bake as it is.

        With `drafts` the work is quick and coarse, for a view that moves.
        """
        is_draft = drafts is not None
        geometry, bake, self._grid = self._geometry, self._bake, None
        if bake is None or bake.is_too_large:
            return
        self._is_draft, pairs = is_draft, pack_pairs(bake, self._light)
        self._large = large_lamps(list(self._lamp_maps.spans), self.layout.box)
        self._soft = self._large[:MAX_SOFT_LAMPS]
        if self.layout.ground:
            yield from between(0, 0.2, self._shade_ground(bake, pairs, view, lighting))
        grid, blurs = _grid_for(view, is_draft)
        draft = drafts.choose(grid, _DRAFT_ERROR) if drafts else None
        slack = _DRAFT_ERROR * np.array(grid.pixel_size) * (draft is not None)
        inputs = self._inputs(bake, grid, (bake.lift + slack[0], slack[1]))
        if self._ground and self.layout.ground and self.layout.ground.blocks_light:
            inputs["ground_light"] = self._ground_light
            inputs["ground_sky"] = self._ground.samplers["receiver_sky"]
        seen = geometry.seen_by(grid, geometry.visible | geometry.catching & ~self.on_ground)
        for is_blended, start, end in ((False, 0.2, 0.8), (True, 0.8, 1)):
            chosen, key = seen & (geometry.blended == is_blended), (is_draft, is_blended)
            if is_blended and not chosen.any():
                self._layers.pop(key, None)
                break
            if key not in self._layers or self._layers[key].size != (grid.width, grid.height):
                self._layers[key] = Receivers(grid.width, grid.height)
            self._draw_points(self._layers[key], grid, chosen, draft)
            yield from between(
                start, end, self._light_up(self._layers[key], grid, pairs, inputs, blurs)
            )
            if not is_draft:
                self._layers[key].free_scratch()
        self._grid = grid

    def extras(self, is_blended: bool = False) -> Extras:
        """For surfaces that the last shaded view shows."""
        assert self._grid
        layers = self._layers
        layer = layers.get((self._is_draft, is_blended)) or layers[self._is_draft, False]
        return self._extras(self._grid, layer.samplers)

    def ground_extras(self) -> Extras:
        assert self._grid and self._ground
        if self._darkness:
            return self._extras(self._grid, {"ground_darkness": self._darkness}, "FROM_MAP")
        return self._extras(self._grid, self._ground.samplers, "ON_GROUND")

    def notices(self, view: View | None) -> tuple[Notice, ...]:
        """`view` is that of a final picture."""
        bake, found = self._bake, []
        if bake and bake.is_too_large:
            found.append("it has too many triangles for world shadows, which are left out")
        elif self.layout.surroundings.any():
            found.append(
                "objects that are far larger than the rest, or far from it, get world shadows "
                "only from the rest and near it"
            )
        elif bake and view and len(boxes := self._geometry.boxes_seen_by(view)):
            pixel = view.pixel_size[0] + view.pixel_size[1] * np.median(boxes.depths(view)[1])
            if bake.texel > _COARSEST * pixel:
                found.append(f"world shadows miss details under {2 * bake.texel:.2g} m")
        if self.is_shown and len(self._large) > MAX_SOFT_LAMPS:
            found.append(f"only the {MAX_SOFT_LAMPS} strongest lamps cast soft shadows")
        return tuple(Notice("Scene", message, needs_rays=True) for message in found)

    def release_targets(self) -> None:
        self._layers, self._grid = {}, None

    @property
    def _has_sharp_lamps(self) -> bool:
        return len(self._lamp_maps.spans) > len(self._soft)

    def _extras(self, view: View, samplers: dict[str, Any], *more: str) -> Extras:
        ground = self.layout.ground
        switches = ["WORLD_SHADOWS", *more] + ["HAS_WORLD_SUN"] * bool(self.sun)
        switches += ["HAS_GROUND"] * bool(ground and ground.blocks_light)
        switches += ["HAS_SOFT_LAMPS"] * bool(self._soft)
        switches += ["HAS_SHARP_LAMPS"] * self._has_sharp_lamps
        blocks = {"sky": self.sky_block, "shadows": self._block(view)}
        return Extras(tuple(switches), SHADOWS.glsl, blocks, samplers)

    def _block(self, view: View) -> gpu.types.GPUUniformBuf:
        fields: dict[str, Any] = {"ground_map": (0, 0, 1, 1), "albedo": (*self._albedo, 0)}
        if ground := self.layout.ground:
            box, eye = self.layout.box, view.eye
            spread = _GROUND_SPREAD * np.maximum(box.extents[0, :2], box.extents[0].max() / 2)
            light = self._light_on_ground()
            fields = {
                "ground_box": (*(ground.low - eye)[:2], *(ground.high - eye)[:2]),
                "ground_map": (*(box.centres[0] - eye)[:2], *(1 / np.maximum(spread, 1e-9))),
                "ground": (*(light * self._ground_albedo()), ground.high[2] - eye[2]),
                "albedo": (*self._albedo, 1 / max(light @ LUMINANCE, 1e-20)),
            }
        pixel = (*view.pixel_size, self._bake.lift if self._bake and ground else 0, 0)
        soft = [self.lamps.index(it) for it in self._soft]
        fields["soft_lamps"] = soft + [-1] * (MAX_SOFT_LAMPS - len(soft))
        return SHADOWS.buffer(projection=mat4(view.view_projection), pixel=pixel, **fields)

    def _ground_albedo(self) -> Array:
        assert self.layout.ground
        model, materials = self.layout.ground.group.model, self._geometry.scene.materials
        albedo = np.mean([materials[key].albedo for key in model.materials], axis=0)
        return albedo * bool(model.rays & Ray.DIFFUSE)

    def _light_on_ground(self) -> Array:
        """Roughly, as a white surface's radiance. It gives the light map its colour and scale."""
        assert self.layout.ground
        place = np.append(self.layout.box.centres[0, :2], self.layout.ground.high[2])
        lamps = (irradiance_from_above(lamp, place) for lamp in self._geometry.scene.lamps)
        return sum(lamps, self._light.irradiance_from_above()) / math.pi

    def _inputs(
        self, bake: VisibilityBake, view: View, lift: tuple[float, float]
    ) -> dict[str, Any]:
        return {
            "shadows": self._block(view),
            "depth_maps": bake.atlas,
            "to_bake": (*(view.eye - bake.centre), 0.5 / bake.radius),
            "lift": (*lift, 0, 0),
            "backward": (*view.rotation[2], view.is_perspective),
            "grain": self._light.graininess,
        }

    def _shade_ground(
        self, bake: VisibilityBake, pairs: list[Any], view: View, lighting: Lighting
    ) -> Steps[None]:
        assert self.layout.ground
        # From above its middle, so that nothing here depends on the camera.
        middle = np.append(self.layout.box.centres[0, :2], self.layout.ground.high[2])
        above = View(middle, np.eye(3), np.eye(4), 1, 1)
        state = (
            bake.key,
            bake.seconds,
            self._lit_by,
            middle.tobytes(),
            self._soft and (self._soft, self._key),
        )
        is_small = max(view.whole_size) <= GROUND_TEXELS and not self.layout.ground.blocks_light
        is_coarse = self._is_draft or is_small
        texels = GROUND_TEXELS if is_coarse else _FINE_GROUND_TEXELS
        fits = self._ground and (self._is_draft or self._ground.size[0] == texels)
        if state != self._ground_state or not fits:
            receivers, inputs = Receivers(texels, texels, True), self._inputs(bake, above, (0, 0))
            target = framebuffer(receivers.points, receivers.depth)
            with target.bind(), clean_state():
                gpu.state.depth_mask_set(True)
                target.clear(depth=0.0)
                draw_fullscreen(bind(_GROUND_POINTS, inputs))
            yield from self._light_up(receivers, above, pairs, inputs, _blurs_for(2 * texels))
            receivers.free_scratch()
            self._ground, self._ground_state, self._darkness = receivers, state, None
            self._is_ground_lit = False

        def fill(texture: gpu.types.GPUTexture, *switches: str) -> None:
            assert self._ground
            extras = self._extras(above, self._ground.samplers, "ON_GROUND", *switches)
            lit = lighting(_GROUND_LIGHT, above, extras)
            program = _over_the_ground(lit.program_for(NO_MATERIAL))
            target = framebuffer(texture)
            with target.bind(), clean_state():
                draw_fullscreen(bind(program, lit.blocks | lit.samplers))

        # The sharp lamps' maps follow the camera, which a final frame must not remember.
        if self.layout.ground.blocks_light and not (self._is_draft and self._is_ground_lit):
            fill(self._ground_light)
            self._is_ground_lit = True
        if self._has_sharp_lamps or not self.on_ground.any():
            self._darkness = None
        elif self._darkness is None:
            fill(darkness := new_texture(texels, texels, "R16F"), "DARKNESS")
            self._darkness = darkness

    def _light_up(
        self, receivers: Receivers, view: View, pairs: list[Any], inputs: dict[str, Any], blurs: int
    ) -> Steps[None]:
        yield from between(0, 0.8, receivers.gather(pairs, inputs, blurs))
        lamps = [
            {
                "lamps": pack_lamps([lamp], self._lamp_maps.spans, view, cycles_spot_edge),
                "is_outside": float(is_outside(lamp, self.layout.box)),
            }
            for lamp in self._soft
        ]
        inputs = inputs | self._lamp_maps.samplers | {"frame": pack_frame(view)}
        yield from between(0.8, 1, receivers.add_lamps(lamps, inputs))

    def _draw_points(
        self, receivers: Receivers, grid: View, chosen: Array, draft: Draft | None
    ) -> None:
        view = self._geometry.tightened(grid, chosen)
        drawn = new_texture(*receivers.size)
        target = framebuffer(drawn, receivers.depth)
        with target.bind(), clean_state():
            clear(view, (0.0, 0.0, 0.0, -1.0))
            shading = MeshPass(_points_program, {"frame": pack_frame(view)}, draft=draft)
            draw_opaque(self._geometry, shading, view, chosen)
        target, backward = framebuffer(receivers.points), (*grid.rotation[2], 0)
        inputs = {"drawn_points": drawn, "shadows": self._block(grid), "backward": backward}
        with target.bind(), clean_state():
            draw_fullscreen(bind(_CLOSE_CRACKS, inputs))


def _points_program(material: Material) -> Program:
    return _POINTS.for_material(material if material.blend is Blend.CUTOUT else NO_MATERIAL)


@lru_cache
def _over_the_ground(of_meshes: Program) -> Program:
    blocks = tuple(it for it in of_meshes.blocks if it[1] not in ("instances", "values"))
    whole = Program(of_meshes.fragment)
    shape = {"vertex": whole.vertex, "inputs": whole.inputs, "varyings": whole.varyings}
    return replace(of_meshes, constants=(), blocks=blocks, **shape)  # type: ignore[arg-type]


def _grid_for(view: View, is_draft: bool) -> tuple[View, int]:
    """The receivers' view, and the number of levels of their blur."""
    if is_draft:
        stride = 4 if gpu.platform.device_type_get() == "SOFTWARE" else 2
        grid = replace(view, width=-(-view.width // stride), height=-(-view.height // stride))
        return grid, _blurs_for(grid.height)
    (left, bottom), (across, up) = view.corner, view.whole_size
    room = np.array([left, bottom, across - left - view.width, up - bottom - view.height])
    if room.min() < 0:  # a viewport that shows more than its camera's picture
        return view, _blurs_for(view.height)
    # The blur, and the passes before and after it, read past a tile's edges.
    left, bottom, right, top = np.minimum(room, (1 << _blurs_for(up)) + 4).tolist()
    grid = view.cropped(-left, -bottom, left + view.width + right, bottom + view.height + top)
    return grid, _blurs_for(up)


def _blurs_for(height: int) -> int:
    return min(max(round(math.log2(height / _NARROWEST_BLUR)), 2), 7)
