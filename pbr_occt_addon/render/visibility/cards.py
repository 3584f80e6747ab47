"""Cards: eight lit pictures of the subject, from the corners of a cube.

They hold its colours and its light wherever the camera is. Rays find bounces and reflections in
them, and a moving view its shadows.
"""

from collections.abc import Hashable, Mapping
from dataclasses import replace
from itertools import product
from typing import Any

import gpu
import numpy as np

from ...common import Array
from ...progress import Steps, between
from ...scene.scene import Ray, Scene
from ...scene.view import View
from ..counters import counters
from ..geometry.draw_list import DrawList
from ..gpu.programs import Program, include
from ..gpu.state import clean_state
from ..gpu.textures import fill, framebuffer, room_for
from ..passes.opaque import clear
from .directions import frames_around
from .layout import Layout
from .lit_programs import CARD_LIGHT, Lighting
from .receivers import GROUND_RAY_TEXELS, SHADOWS, Receivers, Texture, cleared_texture
from .surfaces import NO_POINT, draw_surfaces, finishes_of, ground_receivers

FEWEST_TEXELS, MOST_TEXELS = 32, 256
_FRAMES = frames_around(np.array([(x, y, 1) for x, y in product((1, -1), repeat=2)]) / 3**0.5)
_RIM = 2  # texels that stay empty
_GROUND_REACH = 4  # of its card, in the subject's half widths
_BOUNCING = Ray.DIFFUSE | Ray.GLOSSY

_DEPTHS = Program(
    include("cards/depths.frag"),
    types=SHADOWS.glsl,
    blocks=(("Shadows", "shadows"),),
    samplers=("receiver_points",),
)
_BOUNCE = replace(
    _DEPTHS,
    fragment=include("cards/bounce.frag"),
    constants=(("INT", "ray"), ("INT", "rays")),
    samplers=("receiver_points", "card_depths", "card_normals", "card_light"),
)
_WIDEN = Program(
    include("cards/widen.frag"),
    constants=(("FLOAT", "texel_width"), ("INT", "has_depth")),
    samplers=("receiver_points", "firsts"),
)


class Cards:
    """Until `draw` and `light` have run, they hold nothing."""

    def __init__(self, geometry: DrawList, layout: Layout, texels: int) -> None:
        self.texels, self._layout = texels, layout
        self.drawn_for: Hashable = None
        self.lit_for: Hashable = None
        self.centre = layout.box.centres[0]
        self._middles, self._halves = layout.spans(geometry, _FRAMES, texels / (texels - 2 * _RIM))
        self.texel = 2 * float(self._halves[:, :2].max()) / texels
        self.receivers = Receivers(5 * texels, 2 * texels)
        finish, normals = finishes_of(self.receivers)
        self.samplers: dict[str, Texture] = {
            "card_finish": finish,
            "card_normals": normals,
            "card_depths": cleared_texture(4 * texels, texels, "RG32F", (-1e3, 1e3, 0, 0)),
            "card_glow": cleared_texture(*self.receivers.size),
            "card_light": cleared_texture(*self.receivers.size),
        }
        self._forget_bounces()
        self._for_moving: dict[str, Texture] = {}

    @property
    def view(self) -> View:
        """One with their eye and their texel."""
        return View(self.centre, np.eye(3), np.diag([2 / self.texel] * 3 + [1]), 1, 1)

    def fields(self, eye: Array) -> dict[str, Any]:
        """Their part of the block `Shadows`."""
        offsets = _FRAMES @ (eye - self.centre) - self._middles
        rows = np.dstack([_FRAMES, offsets]) / (2 * self._halves[..., None]) + (0, 0, 0, 0.5)
        u, v, depth = rows.transpose(1, 2, 0)
        low, high = self._ground_square()
        return {
            "card_centre": (*(self.centre - eye), 0),
            "card_extent": (*(self._layout.box.extents[0] + 2 * self.texel), 0),
            "card_spans": 2 * self._halves[:, 2] / self.texel,
            "card_u": u,
            "card_v": v,
            "card_depth": depth,
            "ground_card": (*(1 / (high - low)), *((eye[:2] - low) / (high - low))),
        }

    def draw(self, geometry: DrawList, block: gpu.types.GPUUniformBuf) -> Steps[None]:
        """`block` is that of `view`."""
        counters["card_draws"] += 1
        receivers, chosen = self.receivers, in_cards(geometry, self._layout)
        if ground := self._layout.ground:
            self._clear_points()
            run = np.searchsorted(geometry.run_starts, ground.index, "right") - 1
            self._draw_card(geometry, self._over_ground(), geometry.runs == run, 4, 0)
        self._clear_points()
        for pair, side in product(range(4), range(2)):
            self._draw_card(geometry, self._view_of(pair, side), chosen, pair, side)
            yield (2 * pair + side + 1) / 8
        fill(self.samplers["card_depths"], _DEPTHS, receivers.samplers | {"shadows": block})

    def light(
        self, lighting: Lighting, inputs: Mapping[str, Any], of_ground: Mapping[str, Any] | None
    ) -> Steps[None]:
        """After their receivers have gathered. The mappings are inputs, as for that."""
        counters["card_lightings"] += 1
        self._forget_bounces()
        self._shade(lighting)
        yield 0.2
        blurs = 4 if self.texels > MOST_TEXELS // 2 else 3
        rays = self.receivers.average_rays(_BOUNCE, {**inputs, **self.samplers}, 1, blurs)
        self.samplers["card_bounce"] = yield from between(0.2, 0.5, rays)
        if of_ground:
            ground = ground_receivers(GROUND_RAY_TEXELS, of_ground["shadows"])
            rays = ground.average_rays(_BOUNCE, {**of_ground, **self.samplers}, rays=4, blurs=3)
            self.samplers["ground_bounce"] = yield from between(0.5, 0.8, rays)
        self._shade(lighting)
        self._for_moving = {}
        self.receivers.forget("receiver_sky", "receiver_extra")
        self.receivers.free_scratch()

    def for_moving_view(self) -> dict[str, Texture]:
        """What `FROM_CARDS` reads. A final frame needs none of it, so it is made late."""
        own = self.receivers.samplers
        for name, source in (("card_shades", "shades"), ("card_lamps", "receiver_lamps")):
            if source in own and name not in self._for_moving:
                widened = self._for_moving[name] = cleared_texture(*self.receivers.size, "RGBA8")
                constants = {"texel_width": self.texel, "has_depth": int(source == "shades")}
                fill(widened, _WIDEN, own | constants | {"firsts": own[source]})
        return self._for_moving

    def _forget_bounces(self) -> None:
        nothing = cleared_texture(room_for(1), room_for(1))
        self.samplers |= dict.fromkeys(("card_bounce", "ground_bounce"), nothing)

    def _shade(self, lighting: Lighting) -> None:
        targets = [self.samplers["card_light"], *self.receivers.targets("shades", texel="RGBA8")]
        program, inputs = CARD_LIGHT.under(lighting, self.receivers.samplers | self.samplers)
        self.receivers.draw(program, targets, inputs)

    def _clear_points(self) -> None:
        target = framebuffer(self.receivers.points, self.receivers.depth)
        with target.bind(), clean_state():
            clear(self.view, NO_POINT)

    def _draw_card(
        self, geometry: DrawList, view: View, chosen: Array, column: int, row: int
    ) -> None:
        receivers = self.receivers
        slots = receivers.points, *finishes_of(receivers), self.samplers["card_glow"]
        target = framebuffer(slots, receivers.depth)
        with target.bind(), clean_state():
            gpu.state.viewport_set(*(self.texels * it for it in (column, row, 1, 1)))
            draw_surfaces(geometry, view, chosen, with_glow=True)

    def _view_of(self, pair: int, side: int) -> View:
        """The second of a pair is mirrored, so that a point has the same texel in both."""
        middle, half, sign = self._middles[pair], self._halves[pair], 1 - 2 * side
        projection = np.diag([*(np.array([1, 1, -1]) / half), 1])
        projection[:3, 3] = middle / half * (-1, -1, sign)
        rotation = _FRAMES[pair] * [[1], [1], [sign]]
        return View(self.centre, rotation, projection, self.texels, self.texels)

    def _ground_square(self) -> tuple[Array, Array]:
        """The part of the ground that its card shows."""
        ground, reach = self._layout.ground, _GROUND_REACH * self._halves.max()
        low, high = (ground.low[:2], ground.high[:2]) if ground else (-np.inf, np.inf)
        middle = np.clip(self.centre[:2], low, high)
        return np.maximum(middle - reach, low), np.minimum(middle + reach, high)

    def _over_ground(self) -> View:
        assert self._layout.ground
        (low, high), top = self._ground_square(), self._layout.ground.high[2]
        projection = np.diag([*(2 / (high - low)), -1 / (high - low).max(), 1])
        return View(np.append((low + high) / 2, top), np.eye(3), projection, *(self.texels,) * 2)


def surfaces_key(scene: Scene) -> Hashable:
    """It changes with anything that changes what the cards show. Each F12 reads its scene anew."""
    materials = {
        key: (it.shape, it.blend, it.cull_back, it.values.tobytes(), it.textures)
        for key, it in scene.materials.items()
    }
    groups = tuple(
        (model.mesh.digest, *map(materials.get, model.materials), *model[2:], *rest)
        for model, *rest in scene.groups
    )
    has_images = any(it.textures for it in scene.materials.values())
    return hash((groups, scene.instances.tobytes(), has_images and scene.image_revision))


def in_cards(geometry: DrawList, layout: Layout) -> Array:
    """The draws that the cards hold."""
    if not geometry.draws:
        return geometry.casting
    is_subject = np.logical_or.reduceat(layout.subject, geometry.run_starts)[geometry.runs]
    models = (it.group.model for it in geometry.draws)
    bounces = [it.rays & _BOUNCING == _BOUNCING and not it.holdout for it in models]
    return is_subject & bounces & ~geometry.blended
