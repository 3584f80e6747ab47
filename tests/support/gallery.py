"""The scenes by which the Realistic look is judged, in tests and in the benchmark."""

from pathlib import Path

import bpy
import numpy as np

from . import build
from .build import camera, lamp, matte, node, node_tree, pbr, primitive


def hdri(name, strength=1.0, turn=0.0):
    """One of those that Blender ships."""
    folder = Path(bpy.utils.system_resource("DATAFILES", path="studiolights/world"))
    build.world(bpy.data.images.load(str(folder / f"{name}.exr")), strength, (0, 0, turn))


def box(material, centre, size, bevel=0.0):
    obj = primitive("cube", material, size=1, location=centre)
    obj.data.transform(np.diag([*size, 1]).tolist())
    if bevel:
        modifier = obj.modifiers.new("Bevel", "BEVEL")
        modifier.width, modifier.segments = bevel, 3
    return obj


def round_part(kind, material, **settings):
    obj = primitive(kind, material, smooth=True, **settings)
    obj.data.set_sharp_from_angle(angle=0.7)
    return obj


def parts():
    steel, brass = pbr((0.7, 0.7, 0.72), 1, 0.3), pbr((0.9, 0.65, 0.25), 1, 0.15)
    box(pbr((0.05, 0.2, 0.6), 0, 0.4), (-1.3, 0.6, 0.5), (1.2, 1.2, 1), bevel=0.06)
    round_part("cylinder", steel, radius=0.45, depth=1.6, location=(0.3, 1.0, 0.8))
    round_part("torus", brass, major_radius=0.55, minor_radius=0.2, location=(-0.5, -1.0, 0.2))
    chrome = pbr((0.9, 0.9, 0.9), 1, 0.03)
    round_part(
        "uv_sphere", chrome, segments=48, ring_count=24, radius=0.55, location=(1.5, 0, 0.55)
    )
    round_part(
        "cone", pbr((0.7, 0.06, 0.04), 0, 0.25), radius1=0.4, depth=1, location=(0.8, -1.2, 0.5)
    )
    camera((3.6, -6.2, 3.2), (0, 0, 0.35))


def sunny_matte():
    parts()
    primitive("plane", pbr((0.5, 0.5, 0.48), 0, 0.8), size=30)
    hdri("sunrise", 1.0, 2.2)


def sunny_polished():
    parts()
    primitive("plane", pbr((0.12, 0.12, 0.14), 0, 0.08), size=30)
    hdri("city", 1.0, 1.0)


def indoor_matte():
    parts()
    primitive("plane", matte((0.6, 0.55, 0.5)), size=30)
    hdri("interior", 1.0, 0.5)


def indoor_polished():
    parts()
    primitive("plane", pbr((0.6, 0.6, 0.6), 1, 0.18), size=30)
    hdri("interior", 0.7, 3.0)


def soft_boxes():
    parts()
    primitive("plane", pbr((0.7, 0.7, 0.7), 0, 0.5), size=30)
    build.world((0.03, 0.03, 0.03))
    lamp("AREA", (-4, -3, 4), 400, shape="RECTANGLE", size=3, size_y=1.5, color=(1, 0.92, 0.8))
    lamp("AREA", (5, -1, 3), 120, shape="DISK", size=2, color=(0.8, 0.9, 1))
    lamp("AREA", (0, 5, 4), 100, size=1, spread=1.5)


def _patterned(kind, roughness, inputs, **settings):
    made = pbr(roughness=roughness)
    tree = node_tree(made)
    pattern = node(tree, kind, inputs, **settings)
    tree.links.new(pattern.outputs["Color"], tree.nodes["Shader"].inputs["Base Color"])
    return made


def textured_corner():
    tiles = {"Color1": (0.7, 0.65, 0.55, 1), "Color2": (0.25, 0.12, 0.06, 1), "Scale": 12}
    box(_patterned("TexChecker", 0.35, tiles), (0, 0, -0.05), (8, 8, 0.1))
    box(matte((0.7, 0.15, 0.1)), (-1.6, 0, 2), (0.1, 8, 4))
    box(matte((0.75, 0.75, 0.7)), (0, 1.6, 2), (8, 0.1, 4))
    label = bpy.data.images.new("Label", 512, 512)
    label.generated_type = "COLOR_GRID"
    tin = _patterned("TexImage", 0.3, {}, image=label)
    round_part("cylinder", tin, radius=0.55, depth=1.5, location=(-0.4, 0.4, 0.75))
    primitive("monkey", _patterned("TexNoise", 0.6, {"Scale": 4}), size=1, location=(0.9, 0.2, 0.5))
    round_part("uv_sphere", pbr((0.9, 0.9, 0.9), 1, 0.05), radius=0.35, location=(0, -0.8, 0.35))
    hdri("courtyard", 0.6)
    lamp("POINT", (2, -2, 3), 250, shadow_soft_size=0.25)
    camera((3.4, -4.4, 2.3), (0, 0.2, 0.6))


def room(window=True):
    wall = matte((0.75, 0.73, 0.68))
    box(pbr((0.4, 0.25, 0.12), 0, 0.4), (0, 0, -0.05), (5.2, 6.2, 0.1))
    box(wall, (0, 0, 2.75), (5.2, 6.2, 0.1))
    for y in (-3.05, 3.05):
        box(wall, (0, y, 1.35), (5.2, 0.1, 2.7))
    box(matte((0.3, 0.5, 0.35)), (2.55, 0, 1.35), (0.1, 6, 2.7))
    sides = [
        (-1.9, 1.35, 2.2, 2.7),
        (2.4, 1.35, 1.2, 2.7),
        (0.5, 0.4, 2.6, 0.8),
        (0.5, 2.55, 2.6, 0.3),
    ]
    for y, z, width, height in sides if window else [(0, 1.35, 6, 2.7)]:
        box(wall, (-2.55, y, z), (0.1, width, height))
    wood = pbr((0.5, 0.3, 0.15), 0, 0.5)
    box(wood, (0, 1, 0.73), (1.6, 0.9, 0.05))
    for x, y in ((-0.7, 0.65), (0.7, 0.65), (-0.7, 1.35), (0.7, 1.35)):
        box(wood, (x, y, 0.35), (0.06, 0.06, 0.7))
    round_part("uv_sphere", pbr((0.9, 0.7, 0.3), 1, 0.2), radius=0.2, location=(0.2, 1, 0.955))
    box(pbr((0.1, 0.15, 0.4), 0, 0.8), (1.9, 2, 0.35), (1, 1.6, 0.7), bevel=0.08)
    camera((1.2, -2.7, 1.5), (-0.4, 1.5, 1.0), lens=22)


def daylit_room():
    room()
    build.world((0.7, 0.85, 1.0), 4.0)
    lamp("SUN", (-5, -1.5, 3.5), 8, angle=0.02, color=(1, 0.95, 0.85))


def glowing_meshes():
    parts()
    primitive("plane", pbr((0.5, 0.5, 0.5), 0, 0.45), size=30)
    build.world((0, 0, 0))

    def glow(color, strength):
        return build.material("Emission", {"Color": (*color, 1), "Strength": strength})

    primitive("plane", glow((1, 0.9, 0.8), 12), size=2, location=(-1, -1, 4))
    round_part("uv_sphere", glow((1, 0.3, 0.05), 40), radius=0.15, location=(0.3, -0.3, 0.3))
    box(glow((0.1, 0.5, 1), 15), (0, 2.4, 0.3), (4, 0.08, 0.08))


def dense_assembly():
    """Plates, shafts and 288 bolts: 140,000 triangles."""
    paint, steel = pbr((0.15, 0.35, 0.2), 0, 0.45), pbr((0.65, 0.65, 0.68), 1, 0.35)
    bolt = round_part("cylinder", steel, vertices=6, radius=0.06, depth=0.12, location=(9, 9, 0.06))
    bolt.modifiers.new("Bevel", "BEVEL").width = 0.008
    ring = round_part("torus", pbr((0.8, 0.5, 0.2), 1, 0.3), major_radius=0.16, minor_radius=0.05)
    ring.location = (9, 8, 0.05)
    for level in range(3):
        z, half = 0.1 + 0.6 * level, 1.6 - 0.35 * level
        box(paint, (0, 0, z), (2 * half + 0.3, 2 * half + 0.3, 0.12), bevel=0.02)
        for index in range(96):
            along, (x, y) = (
                (index % 24 / 12 - 1) * half,
                [(1, 0), (0, 1), (-1, 0), (0, -1)][index // 24],
            )
            build.link("Bolt", bolt.data, (x * half - y * along, y * half + x * along, z + 0.1))
        for x, y in np.ndindex(6, 6):
            spot = ((x - 2.5) * half / 3.2, (y - 2.5) * half / 3.2)
            build.link("Ring", ring.data, (*spot, z + 0.11))
    for x, y in np.ndindex(2, 2):
        round_part("cylinder", steel, radius=0.1, depth=1.8, location=(x - 0.5, y - 0.5, 0.9))
    primitive("plane", matte((0.55, 0.55, 0.55)), size=30)
    hdri("forest", 1.0)
    camera((4, -5.6, 3.4), (0, 0, 0.55))


SCENES = {
    make.__name__: make
    for make in (
        *(sunny_matte, sunny_polished, indoor_matte, indoor_polished, soft_boxes),
        *(textured_corner, daylit_room, glowing_meshes, dense_assembly),
    )
}

_WHITE = {"Base Color": (1, 1, 1, 1)}
_METAL = {"Base Color": (0.8, 0.8, 0.8, 1), "Metallic": 1}
_GLASS = _WHITE | {"Transmission Weight": 1}
# A shader node and its inputs. Those that an older Blender lacks leave the ball out.
BALLS = {
    "coat": (
        "BsdfPrincipled",
        {"Base Color": (0.5, 0.02, 0.02, 1), "Metallic": 0.7, "Coat Weight": 1},
    ),
    "tinted_rough_coat": (
        "BsdfPrincipled",
        {
            "Coat Weight": 0.8,
            "Coat Roughness": 0.3,
            "Coat Tint": (0.2, 0.6, 0.9, 1),
            "Coat IOR": 1.8,
        },
    ),
    "sheen": (
        "BsdfPrincipled",
        {"Base Color": (0.1, 0.02, 0.2, 1), "Sheen Weight": 1, "Roughness": 0.9},
    ),
    "sharp_sheen": (
        "BsdfPrincipled",
        {
            "Base Color": (0.02, 0.05, 0.1, 1),
            "Sheen Weight": 1,
            "Sheen Roughness": 0.2,
            "Sheen Tint": (1, 0.5, 0.2, 1),
        },
    ),
    "specular_tint": (
        "BsdfPrincipled",
        {
            "Base Color": (0.03, 0.03, 0.03, 1),
            "Specular Tint": (1, 0.2, 0.1, 1),
            "Specular IOR Level": 1,
            "Roughness": 0.25,
        },
    ),
    "rough_metal": (
        "BsdfPrincipled",
        {"Base Color": (0.95, 0.6, 0.3, 1), "Metallic": 1, "Roughness": 0.8},
    ),
    "brushed": ("BsdfPrincipled", _METAL | {"Anisotropic": 0.9, "Roughness": 0.35}),
    "brushed_turned": (
        "BsdfPrincipled",
        _METAL | {"Anisotropic": 0.6, "Anisotropic Rotation": 0.15},
    ),
    "thin_film": (
        "BsdfPrincipled",
        {
            "Base Color": (0.01, 0.01, 0.01, 1),
            "Roughness": 0.1,
            "IOR": 2.5,
            "Thin Film Thickness": 400,
        },
    ),
    "diffuse_roughness": ("BsdfDiffuse", {"Color": (0.7, 0.4, 0.25, 1), "Roughness": 1}),
    "glass": ("BsdfPrincipled", _GLASS | {"Roughness": 0}),
    "frosted_glass": (
        "BsdfPrincipled",
        _GLASS | {"Base Color": (0.6, 0.9, 0.7, 1), "Roughness": 0.3},
    ),
    "glossy_node": (
        "BsdfAnisotropic",
        {"Color": (0.8, 0.7, 0.5, 1), "Roughness": 0.3, "Anisotropy": -0.5},
    ),
    "metallic_node": ("BsdfMetallic", {"Roughness": 0.25}),
    "sheen_node": ("BsdfSheen", {"Roughness": 0.7}),
    "translucent_node": ("BsdfTranslucent", {"Color": (0.5, 0.8, 0.4, 1)}),
    "subsurface": ("BsdfPrincipled", {"Base Color": (0.8, 0.5, 0.4, 1), "Subsurface Weight": 1}),
    "deep_subsurface": (
        "BsdfPrincipled",
        {"Base Color": (0.8, 0.7, 0.5, 1), "Subsurface Weight": 1, "Subsurface Scale": 0.3},
    ),
    "filmed_metal": (
        "BsdfPrincipled",
        _METAL | {"Roughness": 0.2, "Thin Film Thickness": 250, "Thin Film IOR": 2.2},
    ),
    "bubble": (
        "BsdfPrincipled",
        _GLASS | {"Roughness": 0, "Thin Wall": True, "Thin Film Thickness": 500},
    ),
    "frosted_shell": ("BsdfPrincipled", _GLASS | {"Roughness": 0.4, "Thin Wall": True}),
    "glass_node": ("BsdfGlass", {"Color": (0.9, 0.6, 0.4, 1), "Roughness": 0.1, "IOR": 1.8}),
    "refraction_node": ("BsdfRefraction", {"Roughness": 0.25}),
}


def ball(name):
    """It fills a square picture, under an HDRI."""
    round_part("uv_sphere", build.material(*BALLS[name]), segments=64, ring_count=32)
    hdri("courtyard", 1.0, 0.8)
    camera((0.6, -3.3, 0.9))


def use_cycles(scene, samples, denoise=True):
    """Blender's defaults, with 12 bounces of every kind."""
    scene.render.engine = "CYCLES"
    scene.cycles.samples, scene.cycles.use_denoising = samples, denoise
    scene.cycles.diffuse_bounces = scene.cycles.glossy_bounces = scene.cycles.max_bounces = 12
