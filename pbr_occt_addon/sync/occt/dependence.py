"""What a material's nodes depend on, which decides how it can be baked."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from mathutils import Euler, Matrix

from ...common import Array
from .. import compat
from .channels import has_own_mapping
from .gltf_material import occlusion_inlet
from .sockets import Feed, Inlet

# Nodes whose result follows from their inputs alone.
_POINTWISE = {
    *("MIX_SHADER", "ADD_SHADER", "EMISSION", "BACKGROUND", "RGB", "VALUE", "BLACKBODY"),
    *("MIX", "MIX_RGB", "INVERT", "GAMMA", "BRIGHTCONTRAST", "HUE_SAT", "RGBTOBW", "VALTORGB"),
    *("CURVE_RGB", "CURVE_VEC", "CURVE_FLOAT", "MATH", "VECT_MATH", "MAP_RANGE", "CLAMP"),
    *("SEPARATE_COLOR", "COMBINE_COLOR", "SEPRGB", "COMBRGB", "SEPHSV", "COMBHSV"),
    *("SEPXYZ", "COMBXYZ"),
}
_ANGLE_NODES = {"FRESNEL", "LAYER_WEIGHT"}
_ANGLE_OUTPUTS = {"Incoming", "Backfacing"}
_CAMERA_OUTPUTS = {"Camera", "Window", "Reflection"}
_PLACED_NODES = {"NEW_GEOMETRY", "OBJECT_INFO", "VECT_TRANSFORM", "TANGENT"}
_SHARP_SIZE = 1024  # to which pixel art is enlarged


@dataclass
class Dependence:
    on_camera: bool = False  # its place or its picture, which no texture can hold
    on_angle: bool = False  # at which the surface is seen
    on_placement: bool = False  # each object then needs a bake of its own
    on_scale: bool = False
    # False if it needs no more than images that lie alike, so that one tile of them holds it all.
    on_mesh: bool = False
    uv_maps: set[str] = field(default_factory=set)  # empty names mean the default one
    mapping: Array | None = None  # (3, 3), from the UV map to the tile
    repeats: bool = True
    size: tuple[int, int] = (1, 1)  # that holds all the detail of its images


def read_dependence(material: Any) -> Dependence:
    found, tree = Dependence(), material and compat.material_tree(material)
    output = tree and (tree.get_output_node("CYCLES") or tree.get_output_node("EEVEE"))
    if not output:
        return found
    occlusion = occlusion_inlet(tree)
    # With each input goes whether it only places an image.
    waiting = [(Inlet(output.inputs[0]), False), *([(occlusion, False)] if occlusion else [])]
    seen = set()
    while waiting:
        inlet, places_image = waiting.pop()
        feed = inlet.feed()
        if feed is None or (feed, places_image) in seen:
            continue
        seen.add((feed, places_image))
        _note_surroundings(found, feed)
        if feed.node.type == "TEX_IMAGE":
            _note_image(found, feed)
            places_image = True
        elif feed.node.type == "NORMAL_MAP" and feed.node.space == "TANGENT":
            found.uv_maps.add(feed.node.uv_map)
        elif not (places_image or feed.node.type in _POINTWISE or "BSDF" in feed.node.type):
            found.on_mesh = True
        waiting += [(Inlet(socket, feed.groups), places_image) for socket in feed.node.inputs]
    return found


def _note_surroundings(found: Dependence, feed: Feed) -> None:
    node, output = feed.node, feed.output.identifier
    is_coordinate = node.type == "TEX_COORD"
    found.on_camera |= node.type == "CAMERA" or (is_coordinate and output in _CAMERA_OUTPUTS)
    found.on_angle |= node.type in _ANGLE_NODES or output in _ANGLE_OUTPUTS
    found.on_scale |= node.type == "BUMP"
    found.on_placement |= (
        node.type in _PLACED_NODES
        or (is_coordinate and node.object is not None)
        or (node.type == "NORMAL_MAP" and "WORLD" in node.space)
        or (node.type == "ATTRIBUTE" and node.attribute_type != "GEOMETRY")
    )


def _note_image(found: Dependence, feed: Feed) -> None:
    node = feed.node
    size = np.maximum(node.image.size[:] if node.image else (1, 1), 1)
    if node.interpolation == "Closest":
        size *= max(_SHARP_SIZE // size.max(), 1)
    found.size = max(found.size[0], int(size[0])), max(found.size[1], int(size[1]))
    found.repeats &= node.extension == "REPEAT"
    placed = _placement(feed.inlet("Vector"))
    if placed is None or node.projection != "FLAT" or has_own_mapping(node):
        found.on_mesh = True
        return
    mapping = np.array(placed[1])[np.ix_((0, 1, 3), (0, 1, 3))]
    differs = found.mapping is not None and not np.allclose(mapping, found.mapping)
    found.on_mesh |= differs or abs(np.linalg.det(mapping)) < 1e-12
    found.uv_maps.add(placed[0])
    found.mapping = mapping


def _placement(inlet: Inlet) -> tuple[str, Matrix] | None:
    """A UV map's name and its transform, or None if the coordinates are anything else."""
    feed = inlet.feed()
    if feed is None or (feed.node.type == "TEX_COORD" and feed.output.identifier == "UV"):
        return "", Matrix()
    node = feed.node
    if node.type == "UVMAP":
        return node.uv_map, Matrix()
    if node.type != "MAPPING" or node.mute or node.vector_type not in ("POINT", "TEXTURE"):
        return None
    vector, *parts = (feed.inlet(index) for index in range(4))
    before = _placement(vector) if vector.feed() else None
    sockets = [it.resolved().socket for it in parts if not it.feed()]
    if before is None or [it.type for it in sockets] != ["VECTOR"] * 3:
        return None
    location, rotation, scale = (it.default_value[:] for it in sockets)
    matrix = Matrix.LocRotScale(location, Euler(rotation), scale)
    if node.vector_type == "TEXTURE":
        if 0 in scale:
            return None
        matrix.invert()
    return before[0], matrix @ before[1]
