"""What lies behind the model. It never changes the light."""

import re
from typing import Any

import bpy
import numpy as np

from ...common import Color, InputError
from ...scratch import scratch_folder
from ...sync.compat import ensure_nodes, material_tree, set_image_format
from ...sync.environment.color import buffer_of, rec709_to_scene
from ..occt.view_transform import departures
from .light import has_roll_off
from .owned import assign

TRANSPARENT, ENVIRONMENT = "transparent", "environment"
Background = str | Color  # one of those two, or sRGB from 0 to 1
STUDIO_GREY = (0.925, 0.925, 0.925)  # lighter than any face of a white part
_NODE = "Studio Backdrop"
_VIEW = "pbr_occt_backdrop_view"
_BRIGHTEST = 16.0  # where the filmic views reach their white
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
    """The camera sees this colour, and all other rays the world. With None, the camera does too."""
    owners = [(layer, "world_override") for layer in scene.view_layers if layer.world_override]
    for owner, slot in [(scene, "world"), *owners]:
        world = getattr(owner, slot)
        if linear is not None and (not world or world.library):
            setattr(owner, slot, world := world.copy() if world else _black_world())  # to be edited
        tree = world and (material_tree(world) if linear is None else ensure_nodes(world))
        if tree and (plain := tree.nodes.get(_NODE) or (linear is not None and _add_nodes(tree))):
            for link in plain.outputs[0].links:
                assign(link.to_node, mute=linear is None)  # it then passes its first shader on
            if linear is not None:
                plain.inputs["Color"].default_value = (*linear, 1)
                world[_VIEW] = departures(scene)


def is_stale(scene: Any) -> bool:
    """Whether the backdrop was made for another view transform."""
    return scene.world.get(_VIEW, found := departures(scene)) != found


def shown_as(scene: Any, srgb: Color) -> Any:
    """The light that the scene's view transform shows as this colour, or as the nearest."""
    if not departures(scene):
        return to_linear(srgb)
    if is_rolled_off(scene):
        mapping = scene.view_settings.curve_mapping
        given, shown = np.array([point.location for point in mapping.curves[3].points]).T
        return np.interp(to_linear(srgb), shown, given * mapping.white_level[0])
    levels = np.r_[0, np.geomspace(1e-4, _BRIGHTEST, 255)]
    ramp: Any = bpy.data.images.new("Ramp", len(levels), 1, float_buffer=True)
    ramp.pixels.foreach_set(np.c_[levels, levels, levels, levels * 0 + 1].astype("f4").ravel())
    made = [ramp, copy := scene.copy()]
    try:
        set_image_format(copy.render.image_settings, "PNG")
        copy.render.image_settings.color_mode, copy.render.image_settings.color_depth = "RGB", "8"
        copy.render.dither_intensity = 0
        with scratch_folder() as folder:
            ramp.save_render(str(folder / "ramp.png"), scene=copy)
            made.append(bpy.data.images.load(str(folder / "ramp.png")))
            shown = buffer_of(made[-1])[0]
    finally:
        bpy.data.batch_remove(made)
    curves = (np.unique(shown[:, channel], return_index=True) for channel in range(3))
    return [
        np.interp(it, seen, levels[first]) for it, (seen, first) in zip(srgb, curves, strict=True)
    ]


def is_rolled_off(scene: Any) -> bool:
    """Whether the view is plain but for the studio's own curve."""
    return has_roll_off(scene) and departures(scene) == "curve mapping"


def _add_nodes(tree: Any) -> Any:
    output = tree.get_output_node("CYCLES") or tree.nodes.new("ShaderNodeOutputWorld")
    rays, plain, mix = made = [
        tree.nodes.new("ShaderNode" + kind) for kind in ("LightPath", "Background", "MixShader")
    ]
    for node, offset in zip(made, ((-300, 450), (-300, -200), (0, 0)), strict=True):
        node.location = output.location.x + offset[0], output.location.y + offset[1]
    output.location.x += 200
    plain.name = plain.label = _NODE
    for link in output.inputs["Surface"].links:
        tree.links.new(link.from_socket, mix.inputs[1])
    tree.links.new(rays.outputs["Is Camera Ray"], mix.inputs[0])
    tree.links.new(plain.outputs[0], mix.inputs[2])
    tree.links.new(mix.outputs[0], output.inputs["Surface"])
    return plain


def _black_world() -> Any:
    world = bpy.data.worlds.new("World")
    ensure_nodes(world).nodes.clear()
    return world
