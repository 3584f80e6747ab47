"""Blender's start-up cube, lamp and camera. They are told by their values: names are translated."""

from typing import Any

import bpy
import numpy as np

from .light import gives_light
from .owned import MARK

_PLACES = {"MESH": (0, 0, 0), "LIGHT": (4.076, 1.005, 5.904), "CAMERA": (7.359, -6.926, 4.958)}


def is_untouched(context: Any) -> bool:
    """Whether the open file holds no work. Deleting the cube is none."""
    scene = context.scene
    is_new = not bpy.data.filepath and len(bpy.data.scenes) == 1 and len(scene.objects) <= 3
    return is_new and not gives_light(scene.world) and all(map(_is_as_it_came, scene.objects))


def set_aside(scene: Any) -> None:
    """They are hidden, unless they are all that there is to see."""
    found = [it for it in scene.objects if not it.parent and _is_as_it_came(it)]
    has_more = any(
        it.type not in ("LIGHT", "CAMERA") and it not in found and MARK not in it
        for it in scene.objects
    )
    for obj in found:
        if (has_more or obj.type != "MESH") and not obj.hide_render:
            obj.hide_render = obj.hide_viewport = True


def _is_as_it_came(obj: Any) -> bool:
    place, data = _PLACES.get(obj.type), obj.data
    if obj.type == "MESH" and len(data.vertices) != 8:
        return False
    if place is None or obj.parent or obj.library or obj.animation_data or obj.modifiers:
        return False
    if obj.type == "MESH":
        corners = [vertex.co for vertex in data.vertices]
        colors = [
            node.inputs[0]
            for it in data.materials
            if it and it.node_tree
            for node in it.node_tree.nodes
            if node.type == "BSDF_PRINCIPLED"
        ]
        is_grey = (
            len(colors) == 1
            and not colors[0].is_linked
            and np.allclose(colors[0].default_value[:3], 0.8)
        )
        return (
            is_grey and np.allclose(np.abs(corners), 1) and np.allclose(obj.matrix_basis, np.eye(4))
        )
    is_same = obj.type == "CAMERA" or (data.type, data.energy) == ("POINT", 1000)
    return is_same and np.allclose(obj.location, place, atol=0.002)
