"""What lies behind the model. It never changes the light."""

import re
from typing import Any

import bpy
import numpy as np

from ...common import Color, InputError
from ...sync.compat import ensure_nodes
from ...sync.environment.color import rec709_to_scene

TRANSPARENT, ENVIRONMENT = "transparent", "environment"
Background = str | Color  # one of those two, or sRGB from 0 to 1
_NAMES = {"white": "fff", "black": "000", "grey": "808080", "gray": "808080"}


def parse_background(text: str) -> Background:
    word = text.lower()
    if word in (TRANSPARENT, ENVIRONMENT):
        return word
    digits = _NAMES.get(word, word.removeprefix("#"))
    if not re.fullmatch(r"[0-9a-f]{3}|[0-9a-f]{6}", digits):
        raise InputError(
            f"give {TRANSPARENT}, {ENVIRONMENT}, white, grey, black, or a colour such as ffcc00"
        )
    red, green, blue = bytes.fromhex(digits if len(digits) == 6 else re.sub("(.)", r"\1\1", digits))
    return red / 255, green / 255, blue / 255


def to_linear(srgb: Color) -> Any:
    rgb = np.array(srgb)
    return np.where(rgb <= 0.04045, rgb / 12.92, ((rgb + 0.055) / 1.055) ** 2.4) @ rec709_to_scene()


def show_backdrop(scene: Any, linear: Any) -> None:
    """The camera sees this colour, and all other rays the world."""
    owners = [(layer, "world_override") for layer in scene.view_layers if layer.world_override]
    for owner, slot in [(scene, "world"), *owners]:
        world = getattr(owner, slot) or _black_world()
        world = world.copy() if world.library else world  # a linked one cannot be edited
        setattr(owner, slot, world)
        tree = ensure_nodes(world)
        output = tree.get_output_node("CYCLES") or tree.nodes.new("ShaderNodeOutputWorld")
        rays, plain, mix = (
            tree.nodes.new("ShaderNode" + kind) for kind in ("LightPath", "Background", "MixShader")
        )
        plain.inputs["Color"].default_value = (*linear, 1)
        for link in output.inputs["Surface"].links:
            tree.links.new(link.from_socket, mix.inputs[1])
        tree.links.new(rays.outputs["Is Camera Ray"], mix.inputs[0])
        tree.links.new(plain.outputs[0], mix.inputs[2])
        tree.links.new(mix.outputs[0], output.inputs["Surface"])


def _black_world() -> Any:
    world = bpy.data.worlds.new("World")
    ensure_nodes(world).nodes.clear()
    return world
