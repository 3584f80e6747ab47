"""Worlds, against what Cycles sees of them."""

import math

import bpy
import numpy as np
import pytest
from numpy.testing import assert_allclose
from support import build
from support.images import render_cycles

from benchmarks.bake_reference import energy, texels
from pbr_occt_addon.blender.lighting.final import final_world
from pbr_occt_addon.common import Cancelled, UserError
from pbr_occt_addon.ibl import equirect
from pbr_occt_addon.render.counters import counters
from pbr_occt_addon.sync.world import cycles_child, cycles_panorama
from pbr_occt_addon.sync.world.reader import read_world

TOWARDS = texels(24, 48)[0]
MARKED = (1.2 + texels(64, 128)[0] * (1, 0.7, 0.4)).reshape(64, 128, 3)  # no two directions alike


@pytest.fixture
def tree(scene):
    scene.pbr_occt.bake_size = 8
    return build.world(MARKED, 2, (0.3, 0.5, 1)).node_tree


def seen_by_cycles(scene, height=24, samples=1):
    camera = build.camera(type="PANO", panorama_type="EQUIRECTANGULAR")
    camera.rotation_euler = (math.pi / 2, 0, -math.pi / 2)
    scene.render.resolution_x, scene.render.resolution_y = 2 * height, height
    if scene.world:
        scene.world.cycles.sampling_method = "NONE"  # its importance map takes seconds
    return render_cycles(samples)[..., :3]


def radiance(sky):
    if sky.environment is None:
        return np.broadcast_to(sky.color, TOWARDS.shape)
    return sky.color * equirect.sample(sky.environment.pixels, TOWARDS @ np.transpose(sky.rotation))


def assert_as_cycles(scene, panoramas=0):
    before = counters["panoramas"]
    world = final_world(scene, scene.world)
    assert counters["panoramas"] - before == panoramas
    expected = seen_by_cycles(scene).reshape(-1, 3)
    assert np.isclose(radiance(world.background), expected, rtol=0.02, atol=0.005).mean() > 0.97
    return world


def feed(tree, output, name="Color"):
    tree.links.new(output, tree.nodes["Background"].inputs[name])


def show(tree, shader):
    tree.links.new(shader.outputs[0], tree.get_output_node("ALL").inputs["Surface"])


def image_of(tree):
    return tree.nodes["Image"].outputs[0]


def group(tree, inputs):
    """A group node with inputs of these types and one colour output, and its inside."""
    inside = bpy.data.node_groups.new("Group", "ShaderNodeTree")
    for index, kind in enumerate(inputs):
        inside.interface.new_socket(f"In {index}", socket_type="NodeSocket" + kind)
    inside.interface.new_socket("Out", in_out="OUTPUT", socket_type="NodeSocketColor")
    ends = inside.nodes.new("NodeGroupInput").outputs, inside.nodes.new("NodeGroupOutput").inputs[0]
    return build.node(tree, "Group", node_tree=inside), inside, *ends


@pytest.mark.parametrize("kind", ["POINT", "TEXTURE", "VECTOR", "NORMAL"])
def test_a_turned_and_mirrored_image(scene, tree, kind):
    tree.nodes["Mapping"].vector_type = kind
    tree.nodes["Mapping"].inputs["Scale"].default_value = (2, -2, 2)
    tree.nodes["Image"].texture_mapping.rotation = (0, 0.4, 0.2)
    assert not assert_as_cycles(scene).notices


@pytest.mark.parametrize("kind", ["AXIS_ANGLE", "Z_AXIS", "EULER_XYZ"])
def test_vector_rotate(scene, tree, kind):
    inputs = {0: tree.nodes["Mapping"].outputs[0], 2: (1, 2, 3), 3: 0.7, 4: (0.2, 0.9, 0.4)}
    turn = build.node(tree, "VectorRotate", inputs, rotation_type=kind, invert=kind != "Z_AXIS")
    tree.links.new(turn.outputs[0], tree.nodes["Image"].inputs[0])
    assert_as_cycles(scene)


def test_a_mirror_ball(scene, tree):
    tree.nodes["Image"].projection = "MIRROR_BALL"
    assert_as_cycles(scene)


def test_tints_groups_reroutes_and_muted_nodes_need_no_cycles(scene, tree):
    node, inside, inputs, output = group(tree, ["Color", "Color"])
    settings = {"data_type": "RGBA", "blend_type": "MULTIPLY"}
    tint = build.node(inside, "Mix", {0: 0.75, 6: inputs[0], 7: inputs[1]}, **settings)
    inside.links.new(tint.outputs[2], output)
    reroute = tree.nodes.new("NodeReroute")
    tree.links.new(image_of(tree), reroute.inputs[0])
    tree.links.new(reroute.outputs[0], node.inputs[0])
    node.inputs[1].default_value = (1, 0.5, 0.2, 1)
    feed(tree, build.node(tree, "Invert", {"Color": node.outputs[0]}, mute=True).outputs[0])
    feed(
        tree, build.node(tree, "Math", {0: 3, 1: 0.5}, operation="MULTIPLY").outputs[0], "Strength"
    )
    assert_as_cycles(scene)


def test_colours_and_no_world(scene):
    build.world((0.2, 0.4, 0.8), 3)
    assert assert_as_cycles(scene).specular is None
    scene.world = None
    assert_as_cycles(scene)


def test_the_camera_may_see_another_background(scene, tree):
    backdrop = build.node(tree, "Background", {"Color": (0.1, 0.2, 0.3, 1)}).outputs[0]
    is_camera = build.node(tree, "LightPath").outputs["Is Camera Ray"]
    lit = radiance(final_world(scene, scene.world).light)
    inputs = {0: is_camera, 1: tree.nodes["Background"].outputs[0], 2: backdrop}
    show(tree, build.node(tree, "MixShader", inputs))
    assert_allclose(radiance(assert_as_cycles(scene).light), lit)


def test_a_missing_file_is_magenta_and_named(scene, tree):
    image = tree.nodes["Image"].image = bpy.data.images.new("Gone", 1, 1)
    image.source, image.filepath = "FILE", "/nowhere/lost sky.hdr"
    assert "lost sky.hdr" in str(assert_as_cycles(scene).notices[0])


def test_turning_dimming_and_tinting_bake_nothing(scene, tree):
    first, before = final_world(scene, scene.world), counters["bakes"]
    tree.nodes["Mapping"].inputs["Rotation"].default_value = (0, 0, 2)
    tree.nodes["Background"].inputs["Strength"].default_value = 0
    second = final_world(scene, scene.world)
    assert counters["bakes"] == before and second.light != first.light
    assert second.specular is first.specular and second.light.environment is first.light.environment
    assert second.lut is first.lut and second.harmonics is first.harmonics


def test_any_other_world_is_rendered_once_and_leaves_the_file_alone(scene, tree):
    node, inside, inputs, output = group(tree, ["Float"])
    ramp = build.node(inside, "ValToRGB", {0: inputs[0]})
    ramp.color_ramp.elements.new(0.8).color = (1, 0.2, 0.1, 1)
    ramp.color_ramp.elements[0].position = 0.3
    curves = build.node(inside, "RGBCurve", {"Color": ramp.outputs[0]})
    curves.mapping.curves[1].points.new(0.4, 0.7)
    curves.mapping.update()
    inside.links.new(curves.outputs[0], output)
    stripes = build.node(tree, "TexWave", {0: tree.nodes["Mapping"].outputs[0], "Scale": 0.2})
    tree.links.new(stripes.outputs[0], node.inputs[0])
    feed(tree, build.node(tree, "MixRGB", {1: node.outputs[0], 2: image_of(tree)}).outputs[0])
    data = [len(each) for each in (bpy.data.images, bpy.data.scenes, bpy.data.objects, tree.nodes)]
    final_world(scene, scene.world)
    assert data == [
        len(bpy.data.images),
        len(bpy.data.scenes),
        len(bpy.data.objects),
        len(tree.nodes),
    ]
    assert_as_cycles(scene)
    before = counters["bakes"]
    tree.nodes["Mapping"].inputs["Rotation"].default_value = (1, 0, 2)
    tree.nodes["Background"].inputs["Strength"].default_value = 0.7
    assert_as_cycles(scene)
    assert counters["bakes"] == before
    key = read_world(scene.world).light.key
    ramp.color_ramp.elements[1].position = 0.7
    assert read_world(scene.world).light.key != key


def test_a_sky_texture_keeps_its_suns_energy(scene, tree):
    feed(tree, build.node(tree, "TexSky", sun_size=0.2).outputs[0])
    light = final_world(scene, scene.world).light
    expected = energy(seen_by_cycles(scene, 256))
    assert_allclose(energy(light.environment.pixels) * light.color, expected, rtol=0.02)


def test_a_panorama_can_be_cancelled_and_has_a_time_limit(scene, tree, monkeypatch):
    def cancel(fraction):
        if fraction:
            raise Cancelled

    feed(tree, build.node(tree, "TexNoise").outputs[0])
    with pytest.raises(Cancelled):
        final_world(scene, scene.world, cancel)
    monkeypatch.setattr(cycles_panorama, "TIME_LIMIT", 0)
    with pytest.raises(UserError, match="within 0 seconds"):
        final_world(scene, scene.world)


def test_every_kind_of_node_reaches_cycles_unchanged(scene, tree, tmp_path):
    kinds = [
        name.removeprefix("ShaderNode") for name in dir(bpy.types) if name.startswith("ShaderNode")
    ]
    copy, tried = build.node_tree(bpy.data.worlds.new("Copy")), 0
    for kind in kinds:
        try:
            node = build.node(tree, kind)
        except RuntimeError:  # a base class, or not allowed in a world
            continue
        for output in [each for each in node.outputs if each.enabled][:1]:
            tree.links.new(output, tree.get_output_node("ALL").inputs["Surface"])
            if panorama := read_world(scene.world).light.panorama:
                (tmp_path / "world.json").write_text(panorama.description)
                cycles_child.build_world(copy, tmp_path)
                rebuilt = read_world(bpy.data.worlds["Copy"]).light.panorama
                assert rebuilt.description == panorama.description
                tried += 1
    assert tried > 60


def test_a_long_chain_of_nodes_is_read(scene, tree):
    color = image_of(tree)
    for _ in range(350):
        color = build.node(tree, "MixRGB", {1: color, 2: color}).outputs[0]
    feed(tree, color)
    assert read_world(scene.world).light.key


def test_what_a_panorama_cannot_hold_is_named(scene, tree):
    feed(tree, build.node(tree, "TexCoord").outputs["Window"])
    volume = build.node(tree, "VolumeScatter").outputs[0]
    tree.links.new(volume, tree.get_output_node("ALL").inputs["Volume"])
    camera, fog = map(str, read_world(scene.world).notices)
    assert "follow the camera" in camera and "volume" in fog
