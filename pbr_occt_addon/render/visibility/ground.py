"""The ground's maps: its share of the world's light, its light, and a catcher's darkness."""

import math
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from ...common import Array
from ...model.pixel import LUMINANCE
from ...progress import Steps
from ...scene.lamp import Lamp
from ...scene.scene import Ray, Scene
from ...scene.view import View
from ..gpu.programs import Program, include
from ..gpu.textures import fill, new_texture
from .layout import Layout
from .lit_programs import CATCHER_SHEEN, GROUND_COLORS, GROUND_LIGHT, Lighting
from .receivers import GROUND_RAY_TEXELS, GROUND_TEXELS, Receivers, Texture
from .sky_light import SkyLight
from .soft_lamps import irradiance_from_above
from .surfaces import ground_receivers

FINE_TEXELS = 384
_SPREAD = 1.3  # times the subject's half width: how far the maps stay fine
_JOIN_SHEEN = Program(include("cards/join_sheen.frag"), samplers=("found", "ground_darkness"))


class GroundMaps:
    def __init__(self, receivers: Receivers, gathered_for: Hashable) -> None:
        """`receivers` have gathered."""
        self.texels, self.gathered_for = receivers.size[0], gathered_for
        self.lit_for: Hashable = None
        self.has_colors = False
        self.darkness = new_texture(self.texels, self.texels, "R16F")  # of a catcher
        # That, for the last camera at rest. A moving one keeps it, so that nothing jumps.
        self.with_sheen = self.darkness
        self.colors = new_texture(self.texels, self.texels, "RGBA16F")  # for mirrors
        self.light = new_texture(GROUND_TEXELS, GROUND_TEXELS, "R16F")
        names = {"receiver_sky": "ground_sky", "receiver_lamps": "ground_lamps"}
        self.samplers = {names[key]: it for key, it in receivers.samplers.items() if key in names}

    def draw_light(self, lighting: Lighting) -> None:
        fill(self.light, *GROUND_LIGHT.under(lighting, self.samplers))

    def draw_colors(self, lighting: Lighting, bounce: Texture) -> None:
        textures = self.samplers | {"ground_bounce": bounce}
        fill((self.darkness, self.colors), *GROUND_COLORS.under(lighting, textures))
        self.has_colors, self.with_sheen = True, self.darkness

    def add_sheen(self, lighting: Lighting, inputs: dict[str, Any]) -> Steps[None]:
        receivers = ground_receivers(GROUND_RAY_TEXELS, inputs["shadows"])
        program, inputs = CATCHER_SHEEN.under(lighting, inputs | receivers.samplers)
        found = yield from receivers.average_rays(program, inputs, rays=4, blurs=3)
        self.with_sheen = new_texture(self.texels, self.texels, "R16F")
        fill(self.with_sheen, _JOIN_SHEEN, {"found": found, "ground_darkness": self.darkness})


def view_on_ground(layout: Layout) -> View:
    """From under the subject's middle, so that nothing in the maps depends on the camera."""
    return View(_middle(layout), np.eye(3), np.eye(4), 1, 1)


def light_from_above(layout: Layout, sky: SkyLight, lamps: Sequence[Lamp]) -> Array:
    """Roughly, as a white surface's radiance. It gives the light map its colour and scale."""
    of_lamps = (irradiance_from_above(lamp, _middle(layout)) for lamp in lamps)
    return sum(of_lamps, sky.irradiance_from_above()) / math.pi


def ground_fields(layout: Layout, scene: Scene, light: Array, eye: Array) -> dict[str, Any]:
    """Its part of the block `Shadows`."""
    ground, box = layout.ground, layout.box
    if ground is None:
        return {"ground_map": (0, 0, 1, 1)}
    model = ground.group.model
    albedo = np.mean([scene.materials[key].albedo for key in model.materials], axis=0)
    spread = _SPREAD * np.maximum(box.extents[0, :2], box.extents[0].max() / 2)
    return {
        "ground_box": (*(ground.low - eye)[:2], *(ground.high - eye)[:2]),
        "ground_map": (*(box.centres[0] - eye)[:2], *(1 / np.maximum(spread, 1e-9))),
        "ground": (*(light * albedo * bool(model.rays & Ray.DIFFUSE)), ground.high[2] - eye[2]),
        "on_ground": (1 / max(light @ LUMINANCE, 1e-20), 0, 0, 0),
    }


def _middle(layout: Layout) -> Array:
    centre = layout.box.centres[0]
    return np.append(centre[:2], layout.ground.high[2]) if layout.ground else centre
