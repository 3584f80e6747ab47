"""The one reading of a material against what this Blender's glTF exporter writes."""

import json
import struct

import bpy
import pytest
from support import build
from support.build import node
from support.occt.cases import CASES, ORANGE, Stage, quarters


def multiply(stage, a, b, share=1.0):
    inputs = {0: share, 6: a, 7: b}
    return node(stage.tree, "Mix", inputs, data_type="RGBA", blend_type="MULTIPLY").outputs[2]


def math(stage, operation, *inputs):
    return node(stage.tree, "Math", dict(enumerate(inputs)), operation=operation).outputs[0]


def tinted(stage):
    image = stage.image(quarters())
    stage.set("Base Color", multiply(stage, image.outputs[0], ORANGE))
    stage.set("Emission Color", multiply(stage, ORANGE, image.outputs[0]))
    stage.set("Emission Strength", 0.5)
    stage.set("Roughness", math(stage, "MULTIPLY", 0.3, image.outputs[0]))
    stage.set("Alpha", math(stage, "MULTIPLY", image.outputs[1], 0.6))


def half_tinted(stage):
    stage.set("Base Color", multiply(stage, stage.image(quarters()).outputs[0], ORANGE, 0.5))


def cut_out(stage):
    below = math(stage, "LESS_THAN", stage.image(quarters()).outputs[1], 0.3)
    stage.set("Alpha", math(stage, "SUBTRACT", 1, below))


def constant_nodes(stage):
    color = node(stage.tree, "RGB")
    color.outputs[0].default_value = (0.1, 0.2, 0.3, 1)
    reroute = stage.tree.nodes.new("NodeReroute")
    stage.tree.links.new(color.outputs[0], reroute.inputs[0])
    stage.set("Base Color", reroute.outputs[0])
    stage.set("Roughness", math(stage, "ADD", 0.1, 0.2))
    stage.set("Metallic", math(stage, "MULTIPLY", 0.5, 0.5))


def grouped(stage):
    group = bpy.data.node_groups.new("Paint", "ShaderNodeTree")
    group.interface.new_socket("Tint", socket_type="NodeSocketColor")
    group.interface.new_socket("Shader", in_out="OUTPUT", socket_type="NodeSocketShader")
    inputs = {"Base Color": group.nodes.new("NodeGroupInput").outputs[0], "Metallic": 0.25}
    shader = node(group, "BsdfPrincipled", inputs)
    group.links.new(shader.outputs[0], group.nodes.new("NodeGroupOutput").inputs[0])
    user = node(stage.tree, "Group", node_tree=group)
    user.inputs[0].default_value = (0.1, 0.6, 0.2, 1)
    stage.surface(user)


def muted(stage):
    stage.set("Base Color", node(stage.tree, "Invert", {1: ORANGE}, mute=True).outputs[0])


def glowing(stage):
    stage.surface(node(stage.tree, "Emission", {"Color": ORANGE, "Strength": 3}))


def added_glow(stage):
    glow = node(stage.tree, "Emission", {"Color": ORANGE})
    stage.surface(node(stage.tree, "AddShader", {0: stage.shader.outputs[0], 1: glow.outputs[0]}))


def bare_image(stage):
    stage.surface(stage.image(quarters()))


def no_output(stage):
    stage.tree.nodes.remove(stage.tree.nodes["Output"])


def no_nodes(stage):
    stage.material.diffuse_color, stage.material.metallic = ORANGE, 0.5
    if bpy.app.version < (5, 0):
        stage.material.use_nodes = False


TREES = {
    make.__name__: make
    for make in (
        *(tinted, half_tinted, cut_out, constant_nodes, grouped, muted, glowing, added_glow),
        *(bare_image, no_output, no_nodes),
    )
} | {
    name: lambda stage, make=make: make(stage, True)
    for name, (rules, make) in CASES.items()
    if rules & {"nodes", "shader", "default-material", "vertex-colors", "metal-alpha"}
}


def written(path):
    """The material in the file, as OCCT's reader keeps it."""
    data = path.read_bytes()
    (material,) = json.loads(data[20 : 20 + struct.unpack_from("<I", data, 12)[0]])["materials"]
    if "pbrMetallicRoughness" not in material:
        return [1, 1, 1, 1, 0, 0.5, 0, 0, 0], ("OPAQUE", 0.5, False, False, False)
    pbr = material["pbrMetallicRoughness"]
    numbers = [*pbr.get("baseColorFactor", [1] * 4), pbr.get("metallicFactor", 1)]
    numbers += [pbr.get("roughnessFactor", 1), *material.get("emissiveFactor", [0] * 3)]
    images = "baseColorTexture" in pbr, "metallicRoughnessTexture" in pbr
    mode = material.get("alphaMode", "OPAQUE"), round(material.get("alphaCutoff", 0.5), 4)
    return numbers, (*mode, *images, "emissiveTexture" in material)


def rgb(factor):
    return factor if isinstance(factor, tuple) else (factor,) * 3


@pytest.mark.parametrize("name", TREES)
def test_the_reading_is_what_the_exporter_writes(addon, tmp_path, name):
    from pbr_occt_addon.sync.occt.gltf_material import read_gltf_material

    stage = Stage()
    TREES[name](stage)
    build.world((0, 0, 0))
    bpy.ops.pbr_occt.export_occt(directory=str(tmp_path))
    numbers, switches = written(tmp_path / "model.glb")
    it = read_gltf_material(stage.material)
    factors = [it.alpha.factor, it.metallic.factor, it.roughness.factor]
    assert [*rgb(it.color.factor), *factors, *rgb(it.emission.factor)] == pytest.approx(numbers)
    images = it.color.image or it.alpha.image, it.metallic.image or it.roughness.image
    assert (
        it.alpha_mode,
        round(it.cutoff, 4),
        *map(bool, (*images, it.emission.image)),
    ) == switches
