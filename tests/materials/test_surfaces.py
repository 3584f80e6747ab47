"""Shader nodes under light, and images as they are edited."""

import bpy
import numpy as np
import pytest
from support import build
from support.images import render, render_cycles

from pbr_occt_addon.sync.materials import read_material
from pbr_occt_addon.sync.scene_reader import SceneReader

COLOR = (0.8, 0.4, 0.2)


@pytest.fixture
def plane(scene):
    """Fills the picture, seen head on, under a white sky."""
    scene.render.resolution_x = scene.render.resolution_y = 8
    build.camera((0, 0, 5), type="ORTHO", ortho_scale=1).rotation_euler = (0, 0, 0)
    build.world((1, 1, 1))
    return build.primitive("plane")


def seen(plane, material=None, renderer=render):
    if material:
        plane.data.materials.clear()
        plane.data.materials.append(material)
    return renderer()[..., :3].mean(axis=(0, 1))


def cycles():
    return render_cycles(64)


@pytest.mark.parametrize(
    ("kind", "inputs", "expected"),
    [
        ("BsdfDiffuse", {"Color": (*COLOR, 1)}, COLOR),
        ("BsdfAnisotropic", {"Color": (*COLOR, 1), "Roughness": 0}, COLOR),
        ("BsdfMetallic", {"Base Color": (*COLOR, 1), "Roughness": 0}, COLOR),
        # Glass of index 2 reflects a ninth, and tints the rest.
        (
            "BsdfGlass",
            {"Color": (*COLOR, 1), "Roughness": 0, "IOR": 2},
            (1 + 8 * np.array(COLOR)) / 9,
        ),
        ("BsdfToon", {"Color": (*COLOR, 1)}, COLOR),
    ],
)
def test_shader_under_a_white_sky(plane, kind, inputs, expected):
    if not hasattr(bpy.types, "ShaderNode" + kind):
        pytest.skip("this Blender lacks the node")
    assert seen(plane, build.material(kind, inputs)) == pytest.approx(expected, abs=0.005)


def test_physical_conductor(plane):
    if not hasattr(bpy.types, "ShaderNodeBsdfMetallic"):
        pytest.skip("this Blender lacks the node")
    material = build.material("BsdfMetallic", {"Roughness": 0})
    material.node_tree.nodes["Shader"].fresnel_type = "PHYSICAL_CONDUCTOR"
    assert seen(plane, material) == pytest.approx(seen(plane, renderer=cycles), abs=0.005)


def test_no_material_is_as_bright_as_in_cycles(plane):
    assert seen(plane) == pytest.approx(seen(plane, renderer=cycles), rel=0.04)


@pytest.mark.skipif(bpy.app.version >= (5, 0), reason="this Blender gives every material nodes")
def test_a_material_without_nodes_shows_its_viewport_colour(plane):
    material = bpy.data.materials.new("Flat")
    material.diffuse_color, material.metallic, material.roughness = (*COLOR, 1), 1, 0
    assert seen(plane, material) == pytest.approx(COLOR, abs=0.005)


def test_more_matte_shaders_than_lobes_still_add_up(plane):
    material = build.matte(COLOR)
    tree, expected = material.node_tree, np.array(COLOR)
    shader = tree.nodes["Shader"].outputs[0]
    for color in np.random.default_rng(0).random((5, 3)):
        other = build.node(tree, "BsdfDiffuse", {"Color": (*color, 1)}).outputs[0]
        shader = build.node(tree, "MixShader", {0: 0.3, 1: shader, 2: other}).outputs[0]
        expected = 0.7 * expected + 0.3 * color
    tree.links.new(shader, tree.nodes["Output"].inputs[0])
    assert seen(plane, material) == pytest.approx(expected, abs=0.005)


@pytest.mark.parametrize("name", ["glTF Material Output", "glTF Settings.001"])
def test_gltf_occlusion_dims_the_sky(plane, name):
    material = build.matte(COLOR)
    group = bpy.data.node_groups.new(name, "ShaderNodeTree")
    group.interface.new_socket("Occlusion", socket_type="NodeSocketFloat")
    quarter = build.node(material.node_tree, "Math", {0: 0.25, 1: 0}).outputs[0]
    build.node(material.node_tree, "Group", {0: quarter}, node_tree=group)
    assert seen(plane, material) == pytest.approx(np.array(COLOR) / 4, abs=0.005)


def glowing(image, scale=1):
    material = build.glow()
    tree = material.node_tree
    uv = build.node(tree, "UVMap").outputs[0]
    place = build.node(tree, "VectorMath", {0: uv, 3: scale}, operation="SCALE").outputs[0]
    texture = build.node(tree, "TexImage", {0: place}, image=image)
    tree.links.new(texture.outputs[0], tree.nodes["Shader"].inputs["Color"])
    return material


def flat_image(color, name="Image"):
    return build.float_image(np.full((2, 2, 3), color), name)


def test_a_distant_texture_is_averaged(plane):
    stripes = np.zeros((64, 64, 3))
    stripes[:, ::4] = 1
    seen(plane, glowing(build.float_image(stripes), scale=7.3))
    assert render()[..., :3] == pytest.approx(0.25, abs=0.01)


def test_painting_shows(plane):
    image = flat_image(COLOR)
    assert seen(plane, glowing(image)) == pytest.approx(COLOR, abs=0.002)
    image.pixels = (0, 1, 0.5, 1) * 4
    image.update()
    assert seen(plane) == pytest.approx((0, 1, 0.5), abs=0.002)


def test_reloading_shows(plane, tmp_path):
    def save(color):
        made = flat_image(color)
        made.filepath_raw, made.file_format = str(tmp_path / "image.exr"), "OPEN_EXR"
        made.save()

    save(COLOR)
    image = bpy.data.images.load(str(tmp_path / "image.exr"))
    before = seen(plane, glowing(image))
    save(COLOR[::-1])
    image.reload()
    assert seen(plane) == pytest.approx(before[::-1], abs=0.002)


def test_images_are_not_confused_by_their_names(plane, tmp_path):
    theirs = flat_image((0, 0, 1), "Same")
    theirs.pack()
    bpy.data.libraries.write(str(tmp_path / "library.blend"), {theirs})
    bpy.data.images.remove(theirs)
    ours = flat_image((1, 0, 0), "Same")
    with bpy.data.libraries.load(str(tmp_path / "library.blend"), link=True) as (_, linked):
        linked.images = ["Same"]
    assert seen(plane, glowing(linked.images[0])) == pytest.approx((0, 0, 1), abs=0.002)
    assert seen(plane, glowing(ours)) == pytest.approx((1, 0, 0), abs=0.002)
    flat_image((0, 1, 0), "First")
    ours.name = "Zebra"
    assert seen(plane) == pytest.approx((1, 0, 0), abs=0.002)


def test_back_face_culling_is_read(scene):
    material = build.pbr()
    assert not read_material(material).cull_back
    material.use_backface_culling = True
    assert read_material(material).cull_back


def test_generated_coordinates_that_slide_are_named(plane):
    def notices():
        return list(SceneReader().update(bpy.context.evaluated_depsgraph_get()).notices)

    material = build.glow()
    checker = build.node(material.node_tree, "TexChecker").outputs[0]
    material.node_tree.links.new(checker, material.node_tree.nodes["Shader"].inputs["Color"])
    plane.data.materials.append(material)
    plane.modifiers.new("Twist", "SIMPLE_DEFORM")
    assert not notices()
    plane.modifiers.new("Subdivision", "SUBSURF")
    assert plane.name in str(notices()[0])


@pytest.mark.parametrize(
    ("file_format", "alpha_mode", "share"), [("PNG", "PREMUL", 1), ("OPEN_EXR", "STRAIGHT", 0.6)]
)
def test_an_alpha_mode_that_is_not_the_formats_own(plane, tmp_path, file_format, alpha_mode, share):
    # Cycles is no judge here: its result changes with its version, and when the file is packed.
    made = bpy.data.images.new("Made", 2, 2, alpha=True, float_buffer=file_format != "PNG")
    made.colorspace_settings.name = "Non-Color"
    made.pixels = (0.2, 0.4, 0.4, 0.6) * 4
    made.filepath_raw, made.file_format = str(tmp_path / "made"), file_format
    made.save()
    image = bpy.data.images.load(made.filepath_raw)
    image.colorspace_settings.name, image.alpha_mode = "Linear Rec.709", alpha_mode
    expected = share * np.array((0.2, 0.4, 0.4))
    assert seen(plane, glowing(image)) == pytest.approx(expected, abs=0.005)
