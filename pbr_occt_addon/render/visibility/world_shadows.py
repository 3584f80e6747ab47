"""Keeps the visibility bake up to date, and turns it into what a frame's shaders read."""

import math
from collections.abc import Callable, Hashable
from dataclasses import replace
from typing import Any

import gpu
import numpy as np

from ...common import Array
from ...progress import Steps, between
from ...scene.lamp import MAX_LAMPS, Lamp
from ...scene.notice import Notice
from ...scene.scene import Scene
from ...scene.view import View
from ..geometry.drafts import Drafts
from ..geometry.draw_list import DrawList
from ..gpu.blocks import mat4, pack_frame
from ..gpu.compat import is_software
from ..gpu.textures import room_for
from ..lights.lamps import cycles_spot_edge, pack_lamps
from ..lights.world import GpuWorld
from ..passes.lit import Extras
from ..passes.mesh_pass import MeshPass
from ..passes.mesh_programs import MeshShader
from ..shadows.atlas import ShadowAtlas
from .bake import VisibilityBake, finished, key_of
from .cards import FEWEST_TEXELS, MOST_TEXELS, Cards, in_cards, surfaces_key
from .ground import FINE_TEXELS, GroundMaps, ground_fields, light_from_above, view_on_ground
from .layout import lay_out, mean_albedo
from .lit_programs import INDIRECT, Lighting
from .receivers import GROUND_TEXELS, MIRROR_BLURS, SHADOWS, Receivers, pack_pairs
from .sky_light import sky_light
from .soft_lamps import MAX_SOFT_LAMPS, is_outside, large_lamps
from .surfaces import draw_view, ground_receivers

Lights = Callable[[MeshShader, View, Extras], MeshPass]  # gives a shader the scene's lights

_NARROWEST_BLUR = 17  # pixels of a picture's height that one level of the blur serves
_COARSEST = 12  # pixels for a texel of the depth maps, past which the user is told
_DRAFT_ERROR = 0.5  # of the coarse meshes, in texels of the receivers
_SHADES = "receiver_points", "receiver_sky", "receiver_bounce", "receiver_mirror", "receiver_lamps"


class WorldShadows:
    def __init__(self, geometry: DrawList, lamp_maps: ShadowAtlas, lights: Lights) -> None:
        self._geometry, self._lamp_maps, self._lights = geometry, lamp_maps, lights
        self._scene: Scene | None = None
        self._lit_by: Hashable = None
        self._bake: VisibilityBake | None = None
        self._baking: Steps[None] | None = None
        self._layers: dict[tuple[bool, bool], Receivers] = {}  # by "is a draft" and "is blended"
        self._ground: GroundMaps | None = None
        self._grid: View | None = None  # of the receivers that are up to date
        self._is_draft = self._is_from_cards = False

    def load(self, world: GpuWorld) -> None:
        geometry, scene = self._geometry, self._geometry.scene
        if scene is not self._scene:
            is_first, self._scene, self._baking = self._scene is None, scene, None
            self.layout = lay_out(geometry)
            self._key = key_of(geometry, self.layout)
            self._albedo = mean_albedo(scene, self.layout.subject)
            self._bake = finished(self._key) or self._bake
            self._surfaces = surfaces_key(scene)
            held = in_cards(geometry, self.layout) | geometry.blended | self._ground_draws()
            self._cards_hold_all = held[geometry.visible | geometry.catching].all()
            if is_first:
                self._cards = Cards(geometry, self.layout, FEWEST_TEXELS)
        lit_by = world.world.light, len(scene.lamps) < MAX_LAMPS
        if lit_by != self._lit_by:
            self._lit_by, self._light = lit_by, sky_light(*lit_by)
        self.sun = self._light.sun
        self.sky_block = world.block_with(self._light.harmonics) if self.sun else world.block
        self._from_above = light_from_above(self.layout, self._light, scene.lamps)
        self._unit = float(self._from_above.max() + self._light.radiance.mean()) or 1.0
        self._world = world.world.specular, world.world.harmonics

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
    def has_cards(self) -> bool:
        """Whether they are up to date, and hold all that a moving view shows."""
        return bool(self._cards_hold_all) and self._cards.lit_for == self._state

    @property
    def on_ground(self) -> Array:
        """The draws of a catcher that is the ground. It has a map of its own."""
        return self._geometry.catching & self._ground_draws()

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

    def shade(self, view: View, drafts: Drafts | None = None) -> Steps[None]:
        """Find the light at each point that `view` shows, from the bake as it is.

        With `drafts` the work is quick and coarse, for a view that moves.
        """
        bake, self._grid = self._bake, None
        if bake is None or bake.is_too_large:
            return
        self._large = large_lamps(list(self._lamp_maps.spans), self.layout.box)
        self._soft = self._large[:MAX_SOFT_LAMPS]
        self._is_draft = drafts is not None
        self._is_from_cards = self._is_draft and self._cards_suffice(view)
        if self._is_from_cards:
            self._grid = view
            return
        self._pairs = pack_pairs(bake, self._light)
        if self.layout.ground:
            yield from between(0, 0.15, self._shade_ground(bake, view))
        if not self._is_draft:
            yield from between(0.15, 0.4, self._shade_cards(view))
        if self.layout.ground:
            yield from between(0.4, 0.45, self._color_ground(view))
        grid, blurs = _grid_for(view, self._is_draft)
        yield from between(0.45, 1, self._shade_layers(bake, grid, blurs, drafts))
        self._grid = grid

    def extras(self, is_blended: bool = False) -> Extras:
        """For surfaces that the last shaded view shows."""
        assert self._grid
        if self._is_from_cards:
            return self.moving_extras()
        layers = self._layers
        layer = layers.get((self._is_draft, is_blended)) or layers[self._is_draft, False]
        shades = {name: layer.samplers[name] for name in _SHADES if name in layer.samplers}
        return self._extras(self._grid, shades, is_blended=is_blended)

    def moving_extras(self) -> Extras:
        """For surfaces that take their shadows from the cards."""
        assert self._grid
        shades, switches = self._cards.for_moving_view(), ["FROM_CARDS"]
        if (self._ground_draws() & self._geometry.visible).any():
            shades, switches = shades | self._ground_samplers(), [*switches, "FROM_GROUND_TOO"]
        return self._extras(self._grid, shades, *switches)

    def ground_extras(self) -> Extras:
        assert self._grid and self._ground
        if not self._has_sharp_lamps:  # whose shadows are too fine for a map
            darkness = {"ground_darkness": self._ground.with_sheen}
            return self._extras(self._grid, darkness, "FROM_MAP")
        return self._extras(self._grid, self._ground_samplers(), "ON_GROUND")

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

    @property
    def _state(self) -> Hashable:
        """All that the light on a surface depends on."""
        bake = self._bake and (self._bake.key, self._bake.seconds)
        lamps = self.lamps, tuple(self._lamp_maps.spans)
        return bake, self._surfaces, self._lit_by, self._world, lamps

    def _ground_draws(self) -> Array:
        """There are none if it shares them with other instances."""
        geometry, ground = self._geometry, self.layout.ground
        if ground is None or ground.group.stop - ground.group.start > 1:
            return np.zeros_like(geometry.catching)
        return geometry.run_starts[geometry.runs] == ground.index

    def _ground_samplers(self) -> dict[str, Any]:
        assert self._ground
        return self._ground.samplers | {"ground_bounce": self._cards.samplers["ground_bounce"]}

    def _cards_suffice(self, view: View) -> bool:
        """Whether they are about as fine as a draft's receivers would be."""
        if not self.has_cards:
            return False
        (at_eye, growth), box = view.pixel_size, self.layout.box
        is_outside = box.distances(view.eye)[0] > 0 or not view.is_perspective
        pixel = at_eye + growth * view.rotation[2] @ (view.eye - box.centres[0])
        return bool(is_outside and self._cards.texel < 1.5 * _draft_stride() * pixel)

    def _extras(
        self, view: View, samplers: dict[str, Any], *more: str, is_blended: bool = False
    ) -> Extras:
        ground = self.layout.ground
        switches = ["WORLD_SHADOWS", *more] + ["HAS_WORLD_SUN"] * bool(self.sun)
        switches += ["HAS_GROUND"] * bool(ground and ground.blocks_light)
        switches += ["HAS_SOFT_LAMPS"] * bool(self._soft)
        switches += ["HAS_SHARP_LAMPS"] * self._has_sharp_lamps
        blocks = {"sky": self.sky_block, "shadows": self._block(view, is_blended)}
        return Extras(tuple(switches), SHADOWS.glsl, blocks, samplers)

    def _lighting(self, view: View, is_blended: bool = False) -> Lighting:
        extras = self._extras(view, {}, is_blended=is_blended)
        return lambda shader: self._lights(shader, view, extras)

    def _block(self, view: View, is_blended: bool = False) -> gpu.types.GPUUniformBuf:
        layout, cards = self.layout, self._cards
        soft = [self.lamps.index(it) for it in self._soft]
        return SHADOWS.buffer(
            projection=mat4(view.view_projection),
            pixel=(*view.pixel_size, self._bake.lift if self._bake and layout.ground else 0, 0),
            albedo=(*self._albedo, 0),
            soft_lamps=soft + [-1] * (MAX_SOFT_LAMPS - len(soft)),
            cards=(cards.texels, cards.texel, self._unit, is_blended),
            **cards.fields(view.eye),
            **ground_fields(layout, self._geometry.scene, self._from_above, view.eye),
        )

    def _inputs(self, view: View, lift: tuple[float, float]) -> dict[str, Any]:
        assert self._bake
        return {
            "shadows": self._block(view),
            "depth_maps": self._bake.atlas,
            "to_bake": (*(view.eye - self._bake.centre), 0.5 / self._bake.radius),
            "lift": (*lift, 0, 0),
            "backward": (*view.rotation[2], view.is_perspective),
            "grain": self._light.graininess,
        }

    def _from_ground(self) -> dict[str, Any]:
        """What a gather over the subject reads of it."""
        if not (self._ground and self.layout.ground and self.layout.ground.blocks_light):
            return {}
        maps = self._ground
        return {"ground_light": maps.light, "ground_colors": maps.colors} | maps.samplers

    def _shade_ground(self, bake: VisibilityBake, view: View) -> Steps[None]:
        assert self.layout.ground
        above, blocks_light = view_on_ground(self.layout), self.layout.ground.blocks_light
        soft = (*self._soft, self._key) if self._soft else ()
        state = bake.key, bake.seconds, self._lit_by, above.eye.tobytes(), soft
        is_small = max(view.whole_size) <= GROUND_TEXELS and not blocks_light
        texels = GROUND_TEXELS if self._is_draft or is_small else FINE_TEXELS
        maps = self._ground
        if not (maps and maps.gathered_for == state and (self._is_draft or maps.texels == texels)):
            inputs = self._inputs(above, (0, 0))
            receivers = ground_receivers(texels, inputs["shadows"])
            yield from self._light_up(receivers, above, inputs, _blurs_for(2 * texels))
            maps = self._ground = GroundMaps(receivers, state)
            self._cards.lit_for = None
        if maps.lit_for != self._state:
            maps.lit_for, maps.has_colors = self._state, False
            if blocks_light:
                maps.draw_light(self._lighting(above))

    def _shade_cards(self, view: View) -> Steps[None]:
        assert self._bake
        texels = room_for(min(max(max(view.whole_size) // 3, FEWEST_TEXELS), MOST_TEXELS))
        if self._cards.drawn_for != (self._surfaces, texels):
            self._cards = cards = Cards(self._geometry, self.layout, texels)
            yield from between(0, 0.3, cards.draw(self._geometry, self._block(cards.view)))
            cards.drawn_for = self._surfaces, texels
        cards, has_ground = self._cards, self.layout.ground is not None
        if cards.lit_for == self._state:
            return
        cards.lit_for = None
        inputs = self._inputs(cards.view, (self._bake.lift, 0)) | self._from_ground()
        inputs["backward"] = 0, 0, 0, 0  # they have no one camera
        gathering = self._light_up(cards.receivers, cards.view, inputs, _blurs_for(texels // 2))
        yield from between(0.3, 0.7, gathering)
        of_ground = self._inputs(view_on_ground(self.layout), (0, 0)) if has_ground else None
        yield from between(0.7, 1, cards.light(self._lighting(cards.view), inputs, of_ground))
        cards.lit_for = self._state
        if self._ground:
            self._ground.has_colors = False

    def _color_ground(self, view: View) -> Steps[None]:
        assert self._ground
        maps, above, cards = self._ground, view_on_ground(self.layout), self._cards
        if not maps.has_colors:
            maps.draw_colors(self._lighting(above), cards.samplers["ground_bounce"])
        if self.on_ground.any() and not (self._is_draft or self._has_sharp_lamps):
            towards = view.eye - above.eye if view.is_perspective else view.rotation[2]
            inputs = self._inputs(above, (0, 0)) | {"camera": (*towards, view.is_perspective)}
            yield from maps.add_sheen(self._lighting(above), inputs | cards.samplers)

    def _shade_layers(
        self, bake: VisibilityBake, grid: View, blurs: int, drafts: Drafts | None
    ) -> Steps[None]:
        geometry, is_draft = self._geometry, self._is_draft
        draft = drafts.choose(grid, _DRAFT_ERROR) if drafts else None
        slack = _DRAFT_ERROR * np.array(grid.pixel_size) * (draft is not None)
        inputs = self._inputs(grid, (bake.lift + slack[0], slack[1])) | self._from_ground()
        seen = geometry.seen_by(grid, geometry.visible | geometry.catching & ~self.on_ground)
        for is_blended, start, end in ((False, 0, 0.7), (True, 0.7, 1)):
            chosen, key = seen & (geometry.blended == is_blended), (is_draft, is_blended)
            if is_blended and not chosen.any():
                self._layers.pop(key, None)
                break
            if key not in self._layers or self._layers[key].size != (grid.width, grid.height):
                self._layers[key] = Receivers(grid.width, grid.height)
            layer = self._layers[key]
            draw_view(layer, geometry, grid, chosen, draft, inputs["shadows"])
            middle = (start + end) / 2
            yield from between(start, middle, self._light_up(layer, grid, inputs, blurs))
            textures = inputs | layer.samplers | self._cards.samplers | {"corner": grid.corner}
            program, textures = INDIRECT.under(self._lighting(grid, is_blended), textures)
            yield from between(middle, end, layer.add_indirect(program, textures, blurs))
            if not is_draft:
                layer.free_scratch()

    def _light_up(
        self, receivers: Receivers, view: View, inputs: dict[str, Any], blurs: int
    ) -> Steps[None]:
        yield from between(0, 0.8, receivers.gather(self._pairs, inputs, blurs))
        lamps = [
            {
                "lamps": pack_lamps([lamp], self._lamp_maps.spans, view, cycles_spot_edge),
                "is_outside": float(is_outside(lamp, self.layout.box)),
            }
            for lamp in self._soft
        ]
        inputs = inputs | self._lamp_maps.samplers | {"frame": pack_frame(view)}
        yield from between(0.8, 1, receivers.add_lamps(lamps, inputs))


def _draft_stride() -> int:
    """In pixels, between the receivers of a view that moves."""
    return 4 if is_software() else 2


def _grid_for(view: View, is_draft: bool) -> tuple[View, int]:
    """The receivers' view, and the number of levels of their blur."""
    if is_draft:
        stride = _draft_stride()
        grid = replace(view, width=-(-view.width // stride), height=-(-view.height // stride))
        return grid, _blurs_for(grid.height)
    (left, bottom), (across, up) = view.corner, view.whole_size
    room = np.array([left, bottom, across - left - view.width, up - bottom - view.height])
    if room.min() < 0:  # a viewport that shows more than its camera's picture
        return view, _blurs_for(view.height)
    # The blur, and the passes before and after it, read past a tile's edges.
    reach = (1 << _blurs_for(up)) + (1 << len(MIRROR_BLURS)) + 4
    left, bottom, right, top = np.minimum(room, reach).tolist()
    grid = view.cropped(-left, -bottom, left + view.width + right, bottom + view.height + top)
    return grid, _blurs_for(up)


def _blurs_for(height: int) -> int:
    return min(max(round(math.log2(height / _NARROWEST_BLUR)), 2), 7)
