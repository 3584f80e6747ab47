"""Has Blender's own threads decode a model's textures. Asked from Python, it takes them in turn."""

from typing import Any

import bpy

from ...sync.compat import material_tree


def decode_textures(scene: Any) -> None:
    """Each image gets an object that asks for it, since objects are evaluated side by side."""
    data: Any = bpy.data
    if len(data.images) < 2:
        return
    shown = (obj for obj in scene.objects if not obj.hide_render)
    materials = {slot.material for obj in shown for slot in obj.material_slots} - {None}
    images = {image for material in materials for image in _images_of(material)}
    waiting = [it for it in images if it.source == "FILE" and not it.has_data]
    if len(waiting) < 2:
        return
    made = [spare := data.scenes.new("Decoding"), mesh := data.meshes.new("Decoding")]
    try:
        for image in waiting:
            made.append(tree := data.node_groups.new("Decoding", "GeometryNodeTree"))
            made.append(obj := data.objects.new("Decoding", mesh))
            _ask_for(image, tree)
            obj.modifiers.new("Decoding", "NODES").node_group = tree
            spare.collection.objects.link(obj)
        spare.view_layers[0].update()
    finally:
        data.batch_remove(made)


def _images_of(material: Any) -> list[Any]:
    """Only those that lead to its output, which glTF's occlusion does not."""
    tree = material_tree(material)
    sources: dict[Any, list[Any]] = {}
    for link in tree.links if tree else ():
        sources.setdefault(link.to_node, []).append(link.from_node)
    nodes = [it for it in sources if it.type == "OUTPUT_MATERIAL"]
    for node in nodes:
        nodes += sources.pop(node, ())
    return [it.image for it in nodes if it.type == "TEX_IMAGE" and it.image]


def _ask_for(image: Any, tree: Any) -> None:
    tree.interface.new_socket("Geometry", in_out="OUTPUT", socket_type="NodeSocketGeometry")
    kinds = "GeometryNodeImageInfo", "GeometryNodePoints", "NodeGroupOutput"
    info, points, output = map(tree.nodes.new, kinds)
    info.inputs["Image"].default_value = image
    tree.links.new(info.outputs["Has Alpha"], points.inputs["Count"])
    tree.links.new(points.outputs[0], output.inputs[0])
