"""Builds a self-test's scene: flat cards, seen from straight above without perspective."""

from collections.abc import Sequence
from typing import Any

import bpy
import numpy as np

from ...common import Array
from ...sync.compat import ensure_nodes
from ..ui.panel_base import ENGINE_ID

PIXELS = 33  # along each side. Odd, so that the origin is a pixel's centre
PIXELS_PER_UNIT = 8
Place = tuple[float, float, float]


def new_scene(look: str) -> Any:
    """It replaces the open file."""
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
    scene: Any = bpy.context.scene
    scene.render.engine = ENGINE_ID
    scene.render.resolution_x = scene.render.resolution_y = PIXELS
    settings = scene.pbr_occt
    settings.look, settings.samples, settings.bake_size = look, 2, 32
    lens = bpy.data.cameras.new("Camera")
    lens.type, lens.ortho_scale = "ORTHO", PIXELS / PIXELS_PER_UNIT
    scene.camera = _link(lens, (0, 0, 10))
    return scene


def pixel_at(picture: Array, x: float, y: float) -> Array:
    """`picture` has its bottom row first."""
    row, column = (PIXELS // 2 + round(it * PIXELS_PER_UNIT) for it in (y, x))
    return picture[row, column, :3]


def material(
    color: Any = 0.0,
    metallic: float = 0.0,
    roughness: float = 1.0,
    glow: Any = 0.0,
    alpha: float = 1.0,
    **others: Any,
) -> Any:
    """`color` and `glow` are colours or images. `Coat_Weight` sets Coat Weight."""
    made = bpy.data.materials.new("Material")
    tree = ensure_nodes(made)
    inputs = next(node for node in tree.nodes if node.type == "BSDF_PRINCIPLED").inputs
    values = {"Metallic": metallic, "Roughness": roughness, "Alpha": alpha, "Emission Strength": 1}
    values |= {name.replace("_", " "): value for name, value in others.items()}
    for name, source in (("Base Color", color), ("Emission Color", glow)):
        if isinstance(source, bpy.types.Image):
            _connect(tree, "ShaderNodeTexImage", source, inputs[name])
        else:
            values[name] = _rgba(source)
    for name, value in values.items():
        inputs[name].default_value = value
    return made


def shader(kind: str, color: Array | float | None = None, **values: float) -> Any:
    """A material of the one node `ShaderNode<kind>`."""
    made = bpy.data.materials.new("Material")
    tree = ensure_nodes(made)
    node = tree.nodes.new("ShaderNode" + kind)
    for name, value in (values | ({} if color is None else {"Color": _rgba(color)})).items():
        node.inputs[name].default_value = value
    output = next(node for node in tree.nodes if node.type == "OUTPUT_MATERIAL")
    tree.links.new(node.outputs[0], output.inputs["Surface"])
    return made


def card(
    surface: Any, place: Place = (0, 0, 0), size: float = 1, tilt: float = 0, cuts: int = 1
) -> Any:
    """A square that faces up, or leans by `tilt` towards +X."""
    bpy.ops.mesh.primitive_grid_add(
        x_subdivisions=cuts, y_subdivisions=cuts, size=size, location=place, rotation=(0, tilt, 0)
    )
    made: Any = bpy.context.object
    made.data.materials.append(surface)
    return made


def lamp(kind: Any, energy: float, place: Place = (0, 0, 5), tilt: float = 0) -> None:
    """It shines down, or by `tilt` from +X."""
    light: Any = bpy.data.lights.new("Lamp", kind)
    light.energy = energy
    _link(light, place).rotation_euler.y = tilt


def image(colors: Array, **options: bool) -> Any:
    """`colors` has its bottom row first. The options are those of `images.new`."""
    height, width = colors.shape[:2]
    made: Any = bpy.data.images.new("Image", width, height, **options)
    opaque = np.dstack([np.broadcast_to(colors, (height, width, 3)), np.ones((height, width))])
    made.pixels.foreach_set(opaque.astype(np.float32).ravel())
    return made


def sky(mean: float, gradient: Sequence[float]) -> None:
    """A world whose radiance from the direction d is `mean + gradient . d`."""
    rows = 64
    u, v = np.meshgrid((np.arange(2 * rows) + 0.5) / (2 * rows), (np.arange(rows) + 0.5) / rows)
    around, up = (0.5 - u) * 2 * np.pi, (v - 0.5) * np.pi
    directions = np.dstack([np.cos(up) * np.cos(around), np.cos(up) * np.sin(around), np.sin(up)])
    panorama = image((mean + directions @ np.array(gradient))[..., None], float_buffer=True)
    scene: Any = bpy.context.scene
    scene.world = bpy.data.worlds.new("Sky")
    tree = ensure_nodes(scene.world)
    background = next(node for node in tree.nodes if node.type == "BACKGROUND")
    _connect(tree, "ShaderNodeTexEnvironment", panorama, background.inputs["Color"])


def _rgba(color: Array | float) -> Any:
    return (*np.broadcast_to(color, 3), 1)


def _connect(tree: Any, kind: str, picture: Any, socket: Any) -> None:
    texture = tree.nodes.new(kind)
    texture.image = picture
    tree.links.new(texture.outputs["Color"], socket)


def _link(data: Any, place: Place) -> Any:
    made: Any = bpy.data.objects.new(data.name, data)
    made.location = place
    scene: Any = bpy.context.scene
    scene.collection.objects.link(made)
    return made
