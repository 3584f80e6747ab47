import bpy
import numpy as np
import pytest
from support import build
from support.images import assert_as_cycles, render


def veil(color, alpha=0.5):
    made = build.glow(color)
    tree = made.node_tree
    clear = build.node(tree, "BsdfTransparent").outputs[0]
    mix = build.node(tree, "MixShader", {0: alpha, 1: clear, 2: tree.nodes["Shader"].outputs[0]})
    tree.links.new(mix.outputs[0], tree.nodes["Output"].inputs[0])
    return made


def pane(material, height):
    return build.primitive("plane", material, size=4, location=(0, 0, height))


@pytest.mark.parametrize("side", [1, -1])
def test_panes_blend_back_to_front(scene, side):
    for height, color in ((0, (0, 1, 0)), (1, (1, 0, 0)), (-1, (0, 0, 1))):
        pane(veil(color), height)
    build.world((1, 1, 1))
    build.camera((0, 0, 6 * side))
    expected = np.array([0.5, 0.25, 0.125])[::side] + 0.125
    np.testing.assert_allclose(render()[48, 48], [*expected, 1], atol=1e-5)


@pytest.mark.parametrize("side", [1, -1])
def test_one_mesh_is_sorted_within_itself(scene, side):
    material = veil((1, 1, 1))
    tree = material.node_tree
    position = build.node(tree, "NewGeometry").outputs["Position"]
    tree.links.new(position, tree.nodes["Shader"].inputs[0])
    for x in (4, 2, 6):
        build.primitive("ico_sphere", material, radius=0.9, location=(x, 1, 1))
    bpy.ops.object.select_all(action="SELECT")
    bpy.ops.object.join()
    build.camera((4 + 8 * side, 1.3, 1.2), (4, 1, 1))
    assert_as_cycles(256)


def test_thin_glass_tints_and_keeps_its_reflection(scene):
    color = np.array([0.9, 0.5, 0.1])
    pane(build.pbr(color, roughness=0, **{"Transmission Weight": 1}), 0)
    pane(build.glow((2, 2, 2)), -1)
    build.world((1, 1, 1))
    build.camera((0, 0, 6), type="ORTHO", ortho_scale=1)
    np.testing.assert_allclose(render()[48, 48, :3], 0.04 + 0.96 * 2 * color, atol=0.002)


@pytest.mark.parametrize("kind", ["PERSP", "ORTHO"])
def test_a_veil_that_lies_flush_on_a_part_covers_it_evenly(scene, kind):
    pane(build.glow((0, 1, 0)), 0.3)
    build.primitive("circle", veil((1, 0, 0)), radius=3, fill_type="TRIFAN", location=(0, 0, 0.3))
    build.camera((1.3, -2.1, 3), (0, 0, 0.3), type=kind, ortho_scale=1, lens=120)
    np.testing.assert_allclose(render()[..., :3].reshape(-1, 3) - (0.5, 0.5, 0), 0, atol=1e-5)


def test_alpha_is_coverage_on_transparent_film(scene):
    pane(veil((1, 0, 0), 0.25), 0)
    build.camera((0, 0, 6))
    scene.render.film_transparent = True
    np.testing.assert_allclose(render()[48, 48], [0.25, 0, 0, 0.25], atol=1e-6)


def test_a_translucent_caster_throws_a_partial_shadow(scene):
    pane(build.matte((1, 1, 1)), 0)
    pane(veil((0, 0, 0), 0.25), 3)
    build.lamp("SUN", (0, 0, 5), np.pi)
    build.camera((0, 0, 2))
    np.testing.assert_allclose(render()[..., :3], 0.75, atol=0.005)


def test_a_shadow_follows_its_casters_image_from_frame_to_frame(scene):
    pane(build.matte((1, 1, 1)), 0)
    image = build.float_image(np.ones((2, 2, 3)))
    tree = pane(veil((0, 0, 0)), 3).active_material.node_tree
    texture = build.node(tree, "TexImage", image=image)
    tree.links.new(texture.outputs["Color"], tree.nodes["Mix Shader"].inputs[0])
    build.lamp("SUN", (0, 0, 5), np.pi)
    build.camera((0, 0, 2))
    assert render()[..., :3].max() == 0
    image.pixels[:] = [0, 0, 0, 1] * 4
    image.update()
    np.testing.assert_allclose(render()[..., :3], 1, atol=0.005)


def test_panes_that_cross_are_in_order_at_every_pixel(scene):
    pane(veil((1, 0, 0)), 0).rotation_euler.y = 0.5
    pane(veil((0, 0, 1)), 0).rotation_euler.y = -0.5
    build.camera((0, 0, 6), type="ORTHO", ortho_scale=2)
    for scene.pbr_occt.samples in (1, 16):
        row = render()[48, :, :3]
        np.testing.assert_allclose(row[:47], [(0.5, 0, 0.25)] * 47, atol=1e-5)
        np.testing.assert_allclose(row[49:], [(0.25, 0, 0.5)] * 47, atol=1e-5)


def test_solids_that_nest_are_in_order(scene):
    colors = np.array([(1, 0, 0), (0, 1, 0), (0, 0, 1), (1, 1, 0)])
    for index, color in enumerate(colors):
        build.primitive(
            "cube", veil(color, 0.3), size=4 - index, location=(0, 0, 0.1 * (-1) ** index)
        )
    build.world((1, 1, 1))
    build.camera((0, 0, 9))
    shares = 0.3 * 0.7 ** np.arange(8)
    expected = shares @ np.vstack([colors, colors[::-1]]) + 0.7**8
    # The last three of the eight layers are only sorted, and have a tenth of the light.
    np.testing.assert_allclose(render()[48, 48, :3], expected, atol=0.026)
    bpy.data.objects.remove(bpy.data.objects["Cube.003"])
    expected = shares[:6] @ np.vstack([colors[:3], colors[2::-1]]) + 0.7**6
    np.testing.assert_allclose(render()[48, 48, :3], expected, atol=1e-5)
