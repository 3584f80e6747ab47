"""Puts an environment into the .blend file, as an image and as the scene's world."""

from typing import Any

import bpy

from ...common import Array
from ...formats.exr import encode_exr
from ...sync import compat
from ...sync.environment.color import LINEAR_REC709_NAMES, is_rec709


def packed_image(name: str, equirect: Array) -> Any:
    """A scene-linear image that is saved with the file."""
    data = encode_exr(equirect)
    image: Any = bpy.data.images.new(name, 1, 1, float_buffer=True)
    image.filepath_raw = f"//{bpy.path.clean_name(image.name)}.exr"
    image.pack(data=data, data_len=len(data))
    image.source = "FILE"
    settings = image.colorspace_settings
    if space := compat.working_space():
        settings.name = space
    elif not (is_rec709() and settings.name in LINEAR_REC709_NAMES):
        settings.is_data = True  # which no configuration converts
    return image


def use_as_world(context: Any, image: Any) -> Any:
    """Make and return a new world. The earlier one stays in the file."""
    world: Any = bpy.data.worlds.new(image.name)
    tree = compat.ensure_nodes(world)
    background = next(node for node in tree.nodes if node.type == "BACKGROUND")
    coordinates, mapping, texture = chain = [
        tree.nodes.new("ShaderNode" + kind) for kind in ("TexCoord", "Mapping", "TexEnvironment")
    ]
    for node, left in zip(chain, (720, 520, 320), strict=True):
        node.location = (background.location.x - left, background.location.y)
    texture.image = image
    tree.links.new(coordinates.outputs["Generated"], mapping.inputs["Vector"])
    tree.links.new(mapping.outputs["Vector"], texture.inputs["Vector"])
    tree.links.new(texture.outputs["Color"], background.inputs["Color"])

    overridden = context.view_layer.world_override is not None
    owner, slot = (context.view_layer, "world_override") if overridden else (context.scene, "world")
    if (earlier := getattr(owner, slot)) and not earlier.library:
        earlier.use_fake_user = True
    setattr(owner, slot, world)
    return world
