"""Random scenes, each seen through a small part of a larger picture."""

from typing import Any

import bpy
import numpy as np

from tests.support import build, gallery

SIZE = 128
_CLOSE_UPS = 46  # later scenes show more of the floor
_WIDE_VIEWS = 80  # and from here on, whole rooms and soft light on plain parts
_HDRIS = ["city", "courtyard", "forest", "interior", "night", "studio", "sunrise", "sunset"]
_SHAPES = ["cube", "cube", "uv_sphere", "cylinder", "cylinder", "torus", "cone", "monkey"]
_ALL_KINDS = "mmmmpppdgce"
Random = np.random.Generator


def make(seed: int) -> Any:
    random = np.random.default_rng(seed)
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True, load_ui=False)
    scene: Any = bpy.context.scene
    scene.render.resolution_x = scene.render.resolution_y = SIZE
    kinds = _ALL_KINDS if seed < _WIDE_VIEWS else "ppdm"
    parts = [_part(random, kinds) for _ in range(random.integers(3, 9))]
    if seed % 5 == 0:
        _clutter(random, parts)
    if seed % 8 != 3:
        build.primitive("plane", _material(random, "mpppdddm"), size=30)
    lights = [_hdri, _lamps, _hdri, _hdri, _room, _hdri, _glows]
    if seed >= _WIDE_VIEWS:
        lights = [_room, _overcast, _room, _glows]
    lights[seed % len(lights)](random)
    turn, target = random.uniform(0, 6.28), np.array(parts[0].location)
    eye = (5 * np.cos(turn), 5 * np.sin(turn), random.uniform(0.8, 3.4))
    target += random.normal(0, 0.3, 3) * (1, 1, 2 if lights[seed % len(lights)] is _room else 0.5)
    lenses = (60, 300) if seed < _CLOSE_UPS else (40, 110) if seed < _WIDE_VIEWS else (30, 130)
    target[2] *= seed < _CLOSE_UPS
    build.camera(eye, target, lens=np.exp(random.uniform(*np.log(lenses))))
    return scene


def _color(random: Random, least: float = 0.02) -> tuple[float, ...]:
    tint = 1 - random.uniform(0, 1, 3) * random.choice([0.1, 0.5, 0.95])
    return tuple(tint * random.uniform(least**0.5, 0.95) ** 2)


def _material(random: Random, kinds: str) -> Any:
    """Metal, plastic, diffuse, glass, coated, or embossed and patterned."""
    kind, roughness = random.choice(list(kinds)), random.uniform(0.1, 0.95) ** 2
    if kind == "m":
        return build.pbr(_color(random, 0.4), 1, roughness)
    if kind == "d":
        return build.matte(_color(random, 0.2))
    if kind == "g":
        blur = roughness * random.choice([0, 0.5])
        return build.pbr(_color(random, 0.8), 0, blur, **{"Transmission Weight": 1})
    if kind == "c":
        layers = {
            "Coat Weight": 1,
            "Anisotropic": random.uniform(),
            "Sheen Weight": random.uniform(),
        }
        return build.pbr(_color(random), random.choice([0, 1]), roughness**0.5, **layers)
    made = build.pbr(_color(random), 0, roughness)
    if kind == "e":
        tree = build.node_tree(made)
        noise = build.node(tree, "TexNoise", {"Scale": random.uniform(3, 20)})
        bump = build.node(tree, "Bump", {"Height": noise.outputs[0], "Distance": 0.02})
        tree.links.new(noise.outputs["Color"], tree.nodes["Shader"].inputs["Base Color"])
        tree.links.new(bump.outputs[0], tree.nodes["Shader"].inputs["Normal"])
    return made


def _part(random: Random, kinds: str) -> Any:
    shape = random.choice(_SHAPES)
    part = gallery.round_part(shape, _material(random, kinds))
    part.scale = random.uniform(0.2, 0.6) * np.exp(random.normal(0, 0.25, 3))
    height = part.scale.z * (0.25 if shape == "torus" else 1) + random.choice([0, 0, 0, 0.4])
    part.location = (*random.uniform(-1.5, 1.5, 2), height)
    part.rotation_euler.z = random.uniform(0, 3)
    return part


def _clutter(random: Random, parts: list[Any]) -> None:
    for _ in range(150):
        offset = random.normal(0, 0.6, 3)
        spot = np.array(parts[0].location) * (1, 1, 0) + (*offset[:2], abs(offset[2]) ** 3)
        small = build.link("Small", parts[random.integers(len(parts))].data, spot)
        small.scale = random.uniform(0.03, 0.12, 3)


def _above(random: Random, reach: float = 4) -> tuple[float, ...]:
    return (*random.uniform(-reach, reach, 2), random.uniform(1.5, 3.8))


def _hdri(random: Random) -> None:
    gallery.hdri(random.choice(_HDRIS), 1, random.uniform(0, 6.28))
    if random.uniform() < 0.25:
        gallery.box(_material(random, "dp"), (0, 5.5, 2), (12, 0.1, 4))
        build.lamp("POINT", _above(random), 200, shadow_soft_size=random.uniform(0, 0.4))


def _overcast(random: Random) -> None:
    build.world((0.5, 0.5, 0.5))
    build.lamp("SUN", _above(random), 2, angle=random.uniform(0.3, 1.2))


def _lamps(random: Random) -> None:
    build.world(tuple(np.multiply(_color(random), random.choice([0, 0.1, 1]))))
    for _ in range(random.integers(1, 4)):
        kind = random.choice(["AREA", "AREA", "POINT", "SPOT", "SUN"])
        size = random.uniform(0, 1) ** 2
        form = {"AREA": {"size": 0.2 + 4 * size}, "SUN": {"angle": 0.3 * size}}
        settings = form.get(kind, {"shadow_soft_size": 0.6 * size})
        power = random.uniform(0.3, 1) * (4 if kind == "SUN" else 500)
        build.lamp(kind, _above(random), power, color=_color(random, 0.7), **settings)


def _glows(random: Random) -> None:
    build.world(tuple(np.multiply(_color(random), random.choice([0, 0.05]))))
    for index in range(random.integers(2, 5)):
        inputs = {"Color": (*_color(random, 0.7), 1), "Strength": random.uniform(5, 40)}
        glow = build.primitive(random.choice(_SHAPES), build.material("Emission", inputs))
        glow.location = np.multiply(_above(random, 2), (1, 1, 0.2 if index else 1.2))
        glow.scale = random.uniform(0.04, 0.25, 3) * (1 if index else 4)


def _room(random: Random) -> None:
    """Its last wall has a gap in the middle."""
    wall, gap = build.matte(_color(random, 0.5)), random.uniform(1, 5)
    gallery.box(wall, (0, 0, 4), (12, 12, 0.1))
    for y in (-5.5, 5.5):
        gallery.box(wall, (0, y, 2), (12, 0.1, 4))
        gallery.box(wall, (-5.5, np.sign(y) * (3 + gap / 2), 2), (0.1, 6, 4))
    gallery.box(build.matte(_color(random, 0.3)), (5.5, 0, 2), (0.1, 12, 4))
    gallery.box(wall, (0, random.uniform(-2, 2), 1.2), (2, 1, 0.05))
    build.world((0.8, 0.9, 1), 3)
    sun = (-5, random.uniform(-3, 3), random.uniform(1.5, 5))
    build.lamp("SUN", sun, random.choice([0.1, 5, 10]), angle=0.02)
