"""Random scenes, each seen through a part of a larger picture.

They share no model, material or HDRI with the gallery by which the look is judged.
"""

from typing import Any

import bpy
import numpy as np

from tests.support import build

SIZE = 128
_SHAPES = ["cube", "cube", "uv_sphere", "cylinder", "cylinder", "torus", "cone", "monkey"]
_ALL_KINDS = "mmmmppppdgcek"
Random = np.random.Generator


def make(seed: int) -> Any:
    random = np.random.default_rng(seed)
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True, load_ui=False)
    scene: Any = bpy.context.scene
    scene.render.resolution_x = scene.render.resolution_y = SIZE
    parts = [_part(random) for _ in range(random.integers(4, 10))]
    if seed % 5 == 0:
        _clutter(random, parts)
    floor = build.primitive("plane", _material(random, "mmpppppddk"), size=24)
    lights = _outdoors, _lamps, _indoors, _room, _studio, _glows, _indoors, _outdoors, _studio
    (light := lights[seed % len(lights)])(random)
    if light is _studio:
        _plates(random, parts[0].location)
        floor.visible_diffuse = floor.visible_glossy = floor.visible_transmission = False
    if light is _studio or (light in (_indoors, _lamps) and not seed % 4):
        floor.data.materials[0] = build.matte()
        floor.is_shadow_catcher = scene.render.film_transparent = True
    turn = random.uniform(0, 6.28)
    eye = (5 * np.cos(turn), 5 * np.sin(turn), random.uniform(0.8, 3.4))
    target = np.array(parts[0].location) * (1, 1, random.uniform()) + random.normal(0, 0.3, 3)
    target[2] = abs(target[2]) * (3 if light is _room else 1)
    # Through the longer lenses, a pixel covers as much as in a picture of 960 x 540 or more.
    lenses = (30, 130) if is_small_picture(seed) else (130, 450)
    build.camera(eye, target, lens=np.exp(random.uniform(*np.log(lenses))))
    return scene


def is_small_picture(seed: int) -> bool:
    return seed % 4 == 1


def _color(random: Random, least: float = 0.02) -> tuple[float, ...]:
    tint = 1 - random.uniform(0, 1, 3) * random.choice([0.1, 0.5, 0.95])
    return tuple(tint * random.uniform(least**0.5, 0.95) ** 2)


def _material(random: Random, kinds: str) -> Any:
    """Metal, plastic, diffuse, glass, coated, embossed, or with bricks."""
    kind, roughness = random.choice(list(kinds)), random.uniform(0.05, 0.9) ** 2
    if kind == "m":
        return build.pbr(_color(random, 0.4), 1, roughness * random.uniform(0.3, 1))
    if kind == "d":
        return build.matte(_color(random, 0.2))
    if kind == "g":
        blur = roughness * random.choice([0, 0.5])
        return build.pbr(_color(random, 0.8), 0, blur, **{"Transmission Weight": 1})
    if kind == "c":
        layers = {"Coat Weight": 1, "Anisotropic": random.uniform()}
        return build.pbr(_color(random), random.choice([0, 1]), roughness**0.5, **layers)
    made = build.pbr(_color(random), 0, roughness)
    tree = build.node_tree(made)
    inputs = tree.nodes["Shader"].inputs
    if kind == "e":
        cells = build.node(tree, "TexVoronoi", {"Scale": random.uniform(3, 20)})
        bump = build.node(tree, "Bump", {"Height": cells.outputs[0], "Distance": 0.02})
        tree.links.new(cells.outputs["Color"], inputs["Base Color"])
        tree.links.new(bump.outputs[0], inputs["Normal"])
    elif kind == "k":
        colors = {name: (*_color(random, 0.3), 1) for name in ("Color1", "Color2", "Mortar")}
        bricks = build.node(tree, "TexBrick", colors | {"Scale": random.uniform(1, 8)})
        tree.links.new(bricks.outputs[0], inputs["Base Color"])
    return made


def _part(random: Random) -> Any:
    shape = random.choice(_SHAPES)
    part = build.primitive(shape, _material(random, _ALL_KINDS), smooth=True)
    part.data.set_sharp_from_angle(angle=0.8)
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


def _plates(random: Random, near: Any) -> None:
    """As in a machine: low sheets and walls, which meet in corners and leave gaps."""
    materials = [_material(random, "mp") for _ in range(2)]
    materials.append(build.pbr(_color(random, 0.3), 1, random.uniform(0.25, 0.55)))
    for index in range(12):
        size = random.uniform(0.2, 1.2, 3) * (1, 1, 0.4)
        size[min(index % 4, 2)] *= 0.1
        height = size[2] / 2 + random.exponential(0.08)
        centre = (*(np.array(near[:2]) + random.normal(0, 0.6, 2)), height)
        _slab(materials[index % 3], centre, tuple(size))


def _slab(material: Any, centre: tuple[float, ...], size: tuple[float, ...]) -> None:
    build.primitive("cube", material, size=1, location=centre).scale = size


def _above(random: Random, reach: float = 4) -> tuple[float, ...]:
    return (*random.uniform(-reach, reach, 2), random.uniform(1.5, 3.8))


def _patches(random: Random, count: int, sizes: tuple[float, float], power: float) -> Any:
    """An equirectangular map of rectangles, most of them near the horizon or above it."""
    pixels = np.zeros((128, 256, 3), np.float32)
    for _ in range(count):
        height, width = np.exp(random.uniform(*np.log(sizes), 2)).astype(int)
        top, left = random.integers(10, 62), random.integers(256 - width)
        color = np.array(_color(random, 0.7)) ** 0.5
        pixels[top : top + height, left : left + width] += color * power / (height * width)
    return pixels


def _outdoors(random: Random) -> None:
    height = np.linspace(1, -1, 128)[:, None, None]
    sky = (0.6 + 0.8 * (1 - height) ** 2) * (0.7, 0.85, 1) ** np.float32(random.uniform(0, 3))
    pixels = np.where(height > 0, sky, _color(random)) * np.exp(-_patches(random, 40, (3, 30), 150))
    sun = _patches(random, 1, (1, 2), random.choice([0, 5e3, 3e4]))
    build.world((0.5 * pixels + sun + _patches(random, 6, (4, 40), 1500)).astype(np.float32))


def _indoors(random: Random) -> None:
    walls = 0.3 * np.array(_color(random, 0.7)) ** 0.3 * np.exp(-_patches(random, 30, (5, 40), 200))
    windows = _patches(random, random.integers(2, 5), (6, 35), 5000)
    bulbs = _patches(random, random.integers(4), (1, 3), 1500)
    build.world((walls + windows + bulbs).astype(np.float32))


def _studio(random: Random) -> None:
    walls = np.linspace(*random.uniform(0.1, 0.7, 2), 128)[:, None, None]
    boxes = _patches(random, 1, (12, 40), 6000) + _patches(random, 2, (10, 50), 1500)
    build.world((walls + boxes).astype(np.float32))


def _lamps(random: Random) -> None:
    build.world(tuple(np.multiply(_color(random), random.choice([0, 0.1, 1]))))
    for _ in range(random.integers(1, 4)):
        kind = random.choice(["AREA", "AREA", "AREA", "POINT", "SPOT", "SUN"])
        size = random.uniform(0, 1) ** 1.5
        form = {"AREA": {"size": 0.2 + 4 * size}, "SUN": {"angle": 0.6 * size}}
        settings = form.get(kind, {"shadow_soft_size": 0.6 * size})
        power = random.uniform(0.3, 1) * (4 if kind == "SUN" else 400)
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
    _slab(wall, (0, 0, 4), (12, 12, 0.1))
    for y in (-5.5, 5.5):
        _slab(wall, (0, y, 2), (12, 0.1, 4))
        _slab(wall, (-5.5, np.sign(y) * (3 + gap / 2), 2), (0.1, 6, 4))
    _slab(build.matte(_color(random, 0.3)), (5.5, 0, 2), (0.1, 12, 4))
    _slab(wall, (0, random.uniform(-2, 2), 1.2), (2, 1, 0.05))
    build.world((0.8, 0.9, 1), 3)
    sun = (-5, random.uniform(-3, 3), random.uniform(1.5, 5))
    build.lamp("SUN", sun, random.choice([0.1, 5, 10]), angle=0.03)
