"""The materials that a model file implies, and that Blender's importers do not make."""

from pathlib import Path
from typing import Any

import bpy
import numpy as np

from ...sync.compat import ensure_nodes
from ...sync.mesh.columns import column

_BUMP_DEPTH = 0.005  # of the model's size, since MTL gives a height map no unit


def new_node_material(name: str) -> tuple[Any, Any]:
    material: Any = bpy.data.materials.new(name)
    return material, ensure_nodes(material)


def principled_of(tree: Any) -> Any:
    return next(node for node in tree.nodes if node.type == "BSDF_PRINCIPLED")


def textured_material(path: Path) -> Any:
    material, tree = new_node_material(path.stem)
    texture = tree.nodes.new("ShaderNodeTexImage")
    texture.image = bpy.data.images.load(str(path))
    tree.links.new(texture.outputs["Color"], principled_of(tree).inputs["Base Color"])
    return material


def show_vertex_colors(meshes: list[Any]) -> None:
    """They replace a material's plain colour, unless they are all white. A texture stays."""
    painted: dict[Any, Any] = {}
    for mesh in (mesh for mesh in meshes if mesh.color_attributes):
        layer = mesh.color_attributes[0]
        is_white = column(layer.data, "color", 4).min() > 0.999
        if not mesh.materials:
            mesh.materials.append(None)
        for slot, material in enumerate(mesh.materials):
            if material and (is_white or _base_color(material).is_linked):
                continue
            if material not in painted:  # a copy, since a mesh without colours may share it
                made = material.copy() if material else new_node_material("Vertex colours")[0]
                colors = made.node_tree.nodes.new("ShaderNodeVertexColor")
                colors.layer_name = layer.name
                made.node_tree.links.new(colors.outputs["Color"], _base_color(made))
                painted[material] = made
            mesh.materials[slot] = painted[material]
    for material, made in painted.items():
        if material and not material.users:
            name = material.name
            bpy.data.materials.remove(material)
            made.name = name


def mend_height_maps(objects: list[Any]) -> None:
    """The OBJ importer takes every bump map for a normal map. A grey one holds heights."""
    size = max(max(obj.dimensions) for obj in objects)
    materials = {material for obj in objects for material in obj.data.materials if material}
    for tree in (material.node_tree for material in materials if material.node_tree):
        for node in [it for it in tree.nodes if it.type == "NORMAL_MAP"]:
            links = node.inputs["Color"].links
            if links and _is_grey(links[0].from_node.image):
                bump = tree.nodes.new("ShaderNodeBump")
                strength = node.inputs["Strength"].default_value
                bump.inputs["Distance"].default_value = _BUMP_DEPTH * size * strength
                tree.links.new(links[0].from_socket, bump.inputs["Height"])
                tree.links.new(bump.outputs["Normal"], principled_of(tree).inputs["Normal"])
                tree.nodes.remove(node)


def _base_color(material: Any) -> Any:
    return principled_of(material.node_tree).inputs["Base Color"]


def _is_grey(image: Any) -> bool:
    if not image or not len(image.pixels):
        return False
    pixels = np.empty(len(image.pixels), np.float32)
    image.pixels.foreach_get(pixels)
    return bool(np.ptp(pixels.reshape(-1, image.channels)[::97, :3], axis=1).max() < 0.05)
