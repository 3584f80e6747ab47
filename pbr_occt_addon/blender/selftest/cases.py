"""The self-test's scenes. Each builds itself, and returns the colours that some points must have.

The colours are closed forms of docs/model.md and, for OCCT's look, of its viewer's shader.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...common import Array
from ...sync.environment.color import rec709_to_scene
from .build import card, image, lamp, material, shader, sky

Answers = dict[tuple[float, float], Array | float]  # by the point's x and y
Builder = Callable[[Any], Answers]  # takes the scene's `pbr_occt` settings

ORANGE, BLUE = np.array([0.8, 0.4, 0.2]), np.array([0.1, 0.3, 0.7])
F0 = 0.04  # at an IOR of 1.5


@dataclass(frozen=True)
class Case:
    name: str
    look: str
    build: Builder


CASES: list[Case] = []


def case(name: str, *looks: str) -> Callable[[Builder], Builder]:
    def add(build: Builder) -> Builder:
        CASES.extend(Case(name, look, build) for look in looks)
        return build

    return add


@case("lamp", "STANDARD", "OCCT_VIEWER")
def _highlight(settings: Any) -> Answers:
    """Head on, G is 1, F is the metal's colour, and D is 1 / (pi r^4)."""
    card(material(ORANGE, metallic=1, roughness=0.7), size=4)
    lamp("POINT", 100, (0, 0, 2))
    roughness = 0.99 * 0.7 + 0.01 if settings.look == "OCCT_VIEWER" else 0.7
    irradiance = 100 / (4 * math.pi * 2**2)
    return {(0, 0): irradiance * ORANGE / (4 * math.pi * roughness**4)}


@case("bounce", "REALISTIC")
def _bounce(settings: Any) -> Answers:
    """A mirror shows the card beside it, and a white furnace hides the roughest white metal."""
    settings.samples = 128
    sky(0.5, (0, 0, 0))
    card(material(1, metallic=1, roughness=0), (-1, 1, 0), tilt=math.pi / 4)
    card(material(metallic=1, roughness=0, glow=BLUE), (1, 1, 0), tilt=math.pi / 2)
    card(material(1, metallic=1, roughness=1), (-1, -1, 2))
    return {(-1, 1): BLUE, (-1, -1): 0.5}


@case("unlit", "STANDARD", "REALISTIC")
def _unlit(settings: Any) -> Answers:
    """Their shaders read so little that a compiler drops most of their inputs."""
    sky(0.5, (0, 0, 0))
    card(shader("Emission", ORANGE), (-1, 0, 0))
    card(shader("Holdout"), (1, 0, 0))
    return {(-1, 0): ORANGE, (1, 0): 0, (0, 1): 0.5}


@case("glass", "REALISTIC")
def _glass(settings: Any) -> Answers:
    """A leaning pane bends the view past the card below it, so all that shows is the tinted sky."""
    sky(0.5, (0, 0, 0))
    card(shader("BsdfGlass", ORANGE, Roughness=0, IOR=1.5), size=2, tilt=math.pi / 4)
    card(shader("Emission", BLUE), (0, 0, -5))
    return {(0, 0): 0.5 * ORANGE}


@case("layers", "REALISTIC")
def _layers(settings: Any) -> Answers:
    """Head on, a coat of index 2 reflects a ninth, and a black metal under it nothing."""
    settings.samples = 128
    sky(1, (0, 0, 0))
    card(material(0, metallic=1, roughness=0, Coat_Weight=1, Coat_IOR=2, Coat_Roughness=0), size=2)
    return {(0, 0): 1 / 9}


@case("textured metal", "REALISTIC")
def _textured_metal(settings: Any) -> Answers:
    sky(0.5, (0, 0, 0))
    stripes = np.array([[ORANGE, BLUE]]).repeat(8, axis=1)
    card(material(image(stripes, float_buffer=True), metallic=1, roughness=0), size=4)
    return {(-1, 0): 0.5 * ORANGE, (1, 0): 0.5 * BLUE}


@case("shadow catcher", "REALISTIC")
def _catcher(settings: Any) -> Answers:
    """The sun gives nearly all its light, so the background shows through all but the shadow."""
    settings.samples = 64
    sky(0.5, (0, 0, 0))
    card(shader("BsdfDiffuse", 0.8), size=4).is_shadow_catcher = True
    card(shader("BsdfDiffuse", 0), (3.5, 0, 2.5), size=2.5)
    lamp("SUN", 5000, tilt=math.pi / 4)
    return {(1, 0): 0, (-1.5, 0): 0.5}


@case("shadow", "STANDARD", "OCCT_VIEWER")
def _shadow(settings: Any) -> Answers:
    card(material(ORANGE), size=4)
    card(material(BLUE), (1, 0, 1))
    lamp("SUN", 3, tilt=math.pi / 4)
    cosine = math.cos(math.pi / 4)
    return {(0, 0): 0, (-1, 0): 3 * _matte(ORANGE, cosine), (1, 0): 3 * _matte(BLUE, cosine)}


@case("world", "STANDARD", "OCCT_VIEWER")
def _world(settings: Any) -> Answers:
    """A cosine lobe keeps 2/3 of a gradient. Head on, the roughest metal reflects 1 - ln 2."""
    sky(0.5, (0.15, 0, 0.3))
    below, ahead, above, diffuse = 0.5 - 0.3, 0.5 + 0.15, 0.5 + 0.3, 0.5 + 0.3 * 2 / 3
    card(material(ORANGE, roughness=0), (-1, 1, 0))
    card(material(ORANGE, metallic=1, roughness=0), (1, 1, 0))
    card(material(1, metallic=1, roughness=0), (1, -1, 0), tilt=math.pi / 4)
    card(material(ORANGE, metallic=1, roughness=1), (-1, -1, 0))
    return {
        (0, 0): below,
        (-1, 1): (1 - F0) * ORANGE * diffuse + F0 * above,
        (1, 1): ORANGE * above,
        (1, -1): ahead,
        (-1, -1): (1 - math.log(2)) * ORANGE * diffuse,
    }


@case("world shadows", "STANDARD")
def _world_shadows(settings: Any) -> Answers:
    """From under the middle of a square, at half its side, it hides 0.554 of an even sky."""
    settings.use_world_shadows = True
    sky(0.5, (0, 0, 0))
    card(shader("BsdfDiffuse", ORANGE), size=40)
    card(shader("BsdfDiffuse", 0), (0, 0, 1), size=2).visible_camera = False
    return {(0, 0): 0.5 * ORANGE * (1 - 0.554)}


@case("GPU bake", "STANDARD")
def _gpu_bake(settings: Any) -> Answers:
    settings.bake_backend, settings.bake_method = "GPU", "SAMPLED"
    return _world(settings)


@case("texture", "STANDARD", "OCCT_VIEWER", "REALISTIC")
def _texture(settings: Any) -> Answers:
    stored = np.array([[[200, 50, 50], [50, 200, 50]], [[50, 50, 200], [128, 128, 128]]]) / 255
    card(material(glow=image(stored.repeat(8, axis=0).repeat(8, axis=1))), size=4)
    linear = ((stored + 0.055) / 1.055) ** 2.4 @ rec709_to_scene()  # from sRGB
    return {(2 * x - 1, 2 * y - 1): linear[y, x] for y in (0, 1) for x in (0, 1)}


@case("distant texture", "STANDARD")
def _mipmaps(settings: Any) -> Answers:
    """A pixel covers four stripes, so it shows their mean."""
    stripes = np.tile(np.arange(256) % 8 < 2, (256, 1))[..., None]
    card(material(glow=image(stripes, is_data=True)))
    return {(0, 0): 2 / 8}


@case("transparency", "STANDARD", "OCCT_VIEWER", "REALISTIC")
def _transparency(settings: Any) -> Answers:
    card(material(glow=ORANGE, alpha=0.25), (0, 0, 1), size=3)
    card(material(glow=BLUE))
    card(material(glow=0.5), (1, 1, 2))
    # In OCCT, the share that is reflected is opaque.
    alpha = 0.25 * (1 - F0) + F0 if settings.look == "OCCT_VIEWER" else 0.25
    return {(0, 0): alpha * ORANGE + (1 - alpha) * BLUE, (-1, -1): alpha * ORANGE, (1, 1): 0.5}


@case("fine mesh", "STANDARD", "OCCT_VIEWER")
def _fine_mesh(settings: Any) -> Answers:
    """It is drawn in two passes, and must still hide what is behind it, and only that."""
    card(material(ORANGE), size=3, cuts=128)
    card(material(BLUE), (-1, 0, -1))
    card(material(BLUE), (1, 0, 1))
    lamp("SUN", 3)
    return {(-1, 0): 3 * _matte(ORANGE), (0, 1): 3 * _matte(ORANGE), (1, 0): 3 * _matte(BLUE)}


def _matte(color: Array, cosine: float = 1) -> Array:
    """Roughness 1, seen head on, under a lamp of irradiance 1. D is 1 / pi, and k is 1 / 2."""
    return cosine * ((1 - F0) * color + F0 / (2 * (cosine + 1))) / math.pi
