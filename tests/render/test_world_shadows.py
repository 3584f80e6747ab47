"""World shadows, against closed forms and Cycles."""

import math

import bpy
import numpy as np
import pytest
from numpy.testing import assert_allclose
from support import build, gallery
from support.converged import assert_near, render_converged
from support.images import render

from pbr_occt_addon.blender.engine import final, notices
from pbr_occt_addon.ibl import equirect
from pbr_occt_addon.render import final_frame
from pbr_occt_addon.render.counters import counters

BLACK, WHITE = (0, 0, 0), (1, 1, 1)


@pytest.fixture
def scene(scene):
    scene.pbr_occt.use_world_shadows = True
    scene.render.resolution_x = scene.render.resolution_y = 64
    return scene


def roofed(roof=None, floor_size=20):
    """A white floor from above, through a 2 x 2 roof at height 1. A pixel is 1/8 wide."""
    build.world(WHITE)
    floor = build.primitive("plane", build.matte(WHITE), size=floor_size)
    roof = build.primitive("plane", roof or build.matte(BLACK), size=2, location=(0, 0, 1))
    roof.visible_camera = False
    build.camera((0, 0, 5), type="ORTHO", ortho_scale=8).rotation_euler = 0, 0, 0
    return floor, roof


def form_factor(height=1.0):
    """Of that roof, from each pixel of the floor."""
    x, y = np.meshgrid(*[(np.arange(64) + 0.5) / 8 - 4] * 2)

    def corner(a, b):
        first, second = np.hypot(a, height), np.hypot(b, height)
        return (a / first * np.arctan(b / first) + b / second * np.arctan(a / second)) / (2 * np.pi)

    return sum(i * j * corner(i - x, j - y) for i in (1, -1) for j in (1, -1))


def sunny_sky(towards, irradiance, radiance=0.2, rows=128):
    nearest = (equirect.directions(rows) @ towards).argmax()
    sky = np.full((rows, 2 * rows, 3), radiance, np.float32)
    sky.reshape(-1, 3)[nearest] = (
        irradiance / equirect.solid_angles(rows, 2 * rows)[nearest // (2 * rows)]
    )
    return sky


@pytest.mark.once
def test_a_roof_hides_its_form_factor_of_the_sky_and_a_huge_floor_changes_nothing(scene):
    floor, _ = roofed()
    for size in (1, 500):
        floor.scale = size, size, 1
        assert_allclose(render()[..., 1], 1 - form_factor(), atol=0.035)
        assert not notices.of_render(scene)


@pytest.mark.once
def test_the_shadow_has_no_steps(scene):
    """A ghost of the roof, from one direction, would be a step of 0.015."""
    _, roof = roofed()
    roof.location.z = 2
    error = render()[..., 1] - (1 - form_factor(2))
    assert abs(np.diff(error, 2)).max() < 0.007 and abs(error).max() < 0.02


@pytest.mark.once
def test_a_stray_box_far_away_changes_nothing_and_is_named(scene):
    roofed()
    bpy.data.objects["Plane.001"].modifiers.new("Cuts", "SUBSURF").subdivision_type = "SIMPLE"
    build.primitive("cube", location=(5000, 0, 2))
    assert_allclose(render()[..., 1], 1 - form_factor(), atol=0.035)
    assert "far from it" in str(notices.of_render(scene)[0])


@pytest.mark.once
def test_where_nothing_is_in_the_way_it_is_standard(scene):
    build.world(build.smooth_sky())
    build.primitive("uv_sphere", build.pbr(roughness=0.3), smooth=True, segments=64, ring_count=32)
    build.camera()
    shadowed = render()
    scene.pbr_occt.use_world_shadows = False
    assert_allclose(shadowed, render(), rtol=0.01, atol=0.002)


@pytest.mark.once
@pytest.mark.parametrize(("layers", "opacity"), [(1, 0.4), (2, 0.64)])
def test_a_clear_roof_hides_its_share(scene, layers, opacity):
    _, roof = roofed(build.pbr(BLACK, Alpha=0.4))
    if layers == 2:
        build.link("Second", roof.data, (0, 0, 1.01)).visible_camera = False
    assert_allclose(render()[..., 1], 1 - opacity * form_factor(), atol=0.035)


@pytest.mark.once
def test_a_roof_without_shadow_visibility_hides_nothing(scene):
    roofed()[1].visible_shadow = False
    assert_allclose(render()[..., 1], 1, atol=0.01)


@pytest.mark.once
def test_a_shadow_has_the_colour_of_the_light_that_is_left(scene):
    """The roof hides all of a red cap of the sky, and some of the blue around it."""
    roofed()
    is_cap = equirect.directions(64)[..., 2:] > math.cos(math.radians(35))
    build.world(np.where(is_cap, (1, 0, 0), (0, 0, 1)).astype(np.float32))
    assert_allclose(render()[32, 32, :3], (0, 0, 1 - form_factor()[32, 32]), atol=0.04)


def test_a_catcher_shows_only_its_shadow_and_hides_what_is_below(scene):
    floor, _ = roofed()
    floor.is_shadow_catcher = scene.render.film_transparent = True
    build.primitive("cube", build.glow(), size=0.5, location=(3, 3, -1)).visible_shadow = False
    scene.pbr_occt.samples = 16
    picture = render()
    assert_allclose(picture[..., 3], form_factor(), atol=0.035)
    assert not picture[..., :3].any()
    assert not [it for it in notices.of_render(scene) if "catcher" in it.message]


@pytest.mark.once
def test_a_catcher_need_not_be_level(scene):
    for obj in (*roofed(), scene.camera):
        obj.parent = obj.parent or bpy.data.objects.get("Turn") or build.link("Turn", None)
    bpy.data.objects["Turn"].rotation_euler.x = 0.7
    bpy.data.objects["Plane"].is_shadow_catcher = True
    assert_allclose(render()[..., 1], 1 - form_factor(), atol=0.05)


def test_an_hdris_sun_casts_a_sharp_shadow(scene):
    roofed()
    build.world(sunny_sky(np.array([1, 0, 1]) / math.sqrt(2), irradiance=3))
    row, sky = render()[32, :, 1], 0.2 * (1 - form_factor()[32])
    sun = 3 * math.cos(math.pi / 4) / math.pi
    is_lit, is_sure = np.arange(64) // 16 != 1, ~np.isin(np.arange(64), (15, 16, 31, 32))
    assert_allclose(row[is_sure], (sky + sun * is_lit)[is_sure], atol=0.04)
    assert not notices.of_render(scene)


def test_a_lamp_with_a_size_casts_a_soft_shadow(scene):
    """Across the roof's edge, a disc's visible share is a circular segment."""
    roofed()
    build.world(BLACK)
    build.lamp("SUN", (0, 0, 5), math.pi, angle=2 * math.atan(0.6))
    scene.pbr_occt.display = "VISIBILITY"
    x = (((np.arange(32, 64) + 0.5) / 8 - 4 - 1) / 0.6).clip(-1, 1)
    segment = 0.5 + (np.arcsin(x) + x * np.sqrt(1 - x * x)) / np.pi
    assert_allclose(render()[32, 32:, 1], segment, atol=0.1)


@pytest.mark.once
def test_no_light_passes_a_wall_of_a_millimetre(scene):
    white = build.matte((0.8, 0.8, 0.8))
    build.primitive("plane", white, size=1000)
    for axis, side in ((0, -1), (0, 1), (1, -1), (1, 1), (2, 1)):
        centre, size = np.array([0, 0, 0.15]), np.full(3, 0.3)
        centre[axis] += side * 0.1495
        size[axis] = 0.001
        gallery.box(white, centre, size)
    build.world(sunny_sky(np.array([0.6, 0.48, 0.64]), irradiance=3, radiance=1))
    build.lamp("POINT", (-1, 0.5, 1), 30, shadow_soft_size=0.2)
    build.camera((-0.1, -0.1, 0.15), (0.15, 0.15, 0.12), lens=10, clip_start=0.02)
    inside = render()[..., :3]
    assert inside.mean() < 0.002 and inside.max() < 0.03


@pytest.mark.once
def test_only_geometry_needs_a_new_bake(scene):
    floor, roof = roofed()
    build.world(build.smooth_sky(), rotation=(0, 0, 0))
    render()
    before = counters["visibility_bakes"]
    build.world(build.smooth_sky()[::-1], rotation=(0, 0, 1))
    roof.data.materials[0] = floor.data.materials[0] = build.matte((0.8, 0.1, 0.1))
    scene.camera.location.x = 0.3
    render()
    assert counters["visibility_bakes"] == before
    roof.location.x = 1
    moved = render()
    assert counters["visibility_bakes"] == before + 1
    final.release()
    assert (render() == moved).all(), "a frame depends on the frames before it"


@pytest.mark.once
def test_tiles_leave_no_seam(scene, monkeypatch):
    build.still_life()
    build.camera((1, -7, 3))
    whole = render()
    monkeypatch.setattr(final_frame, "TILE", 48)
    assert_allclose(render(), whole, atol=0.02)


@pytest.mark.once
def test_a_bright_floor_and_creases_bounce_as_in_cycles(scene):
    build.world(build.smooth_sky())
    build.primitive("plane", build.matte((0.9, 0.5, 0.2)), size=30)
    grey = build.matte((0.6, 0.6, 0.6))
    build.primitive("monkey", grey, location=(0, 0, 1))
    gallery.box(grey, (0, 1, 0.5), (3, 0.5, 1))
    build.camera((1.5, -5, 1.5), (0, 0, 0.7))
    assert_near(render(), render_converged(32), mean=0.012, worst=0.07, side=4)


@pytest.mark.once
def test_each_roof_sends_its_own_colour_and_follows_a_change_without_a_bake(scene):
    """The roofs glow, so that the light of their undersides is known."""
    _, roof = roofed(build.glow((0.8, 0, 0)))
    roof.location.x = -2
    other = build.primitive("plane", build.glow((0, 0, 0.8)), size=2, location=(2, 0, 1))
    other.visible_camera = False
    hidden = form_factor()[32, 32]
    red, blue = render()[32, [16, 48], :3]
    assert_allclose(red, 1 - hidden * np.array([0.2, 1, 1]), atol=0.05)
    assert_allclose(blue, 1 - hidden * np.array([1, 1, 0.2]), atol=0.05)
    before = counters.copy()
    scene.camera.location.z += 1
    render()
    assert counters["card_lightings"] == before["card_lightings"]
    other.data.materials[0] = build.glow((0, 0.8, 0))
    assert_allclose(render()[32, 48, :3], 1 - hidden * np.array([1, 0.2, 1]), atol=0.05)
    assert counters["visibility_bakes"] == before["visibility_bakes"]


def test_a_polished_floor_mirrors_a_part_where_its_twin_below_would_be(scene):
    build.world((0.1, 0.1, 0.1))
    scene.render.resolution_x = scene.render.resolution_y = 128
    floor = build.primitive("plane", build.pbr(WHITE, 1, 0), size=50)
    part = gallery.box(build.glow((1, 0.2, 0)), (0, 0, 1), (2, 1, 1))
    build.camera((2, -7, 2.5))
    mirrored = render()[..., :3]
    part.visible_glossy = False
    without = render()[..., :3]
    build.link("Twin", part.data, (0, 0, -1))
    floor.hide_render, scene.pbr_occt.use_world_shadows = True, False
    twins = render()[..., :3]
    assert (abs(without - twins).max(axis=2) > 0.3).mean() > 0.08
    assert (abs(mirrored - twins).max(axis=2) > 0.3).mean() < 0.02


@pytest.mark.once
def test_a_mirror_shows_a_lamp_as_a_disc_of_its_radiance(scene):
    build.world(BLACK)
    build.primitive("plane", build.pbr(WHITE, 1, 0), size=50)
    build.camera((0, 0, 5), lens=36).rotation_euler = 0, 0, 0
    build.lamp("SUN", (0, 0, 5), math.pi * 0.2**2, angle=0.4)
    row = render()[32, 32:, 1]  # the disc's radius is 13 pixels
    assert_allclose(row[:11], 1, atol=0.2)
    assert row[16:].max() < 0.05


@pytest.mark.once
def test_a_render_takes_up_the_operators_bake_which_is_not_saved(scene):
    roofed()
    before, data = counters["visibility_bakes"], len(bpy.data.user_map())
    assert bpy.ops.pbr_occt.bake_visibility() == {"FINISHED"}
    assert len(bpy.data.user_map()) == data
    assert_allclose(render()[..., 1], 1 - form_factor(), atol=0.035)
    assert counters["visibility_bakes"] == before + 1


def with_images(material, pictures, socket):
    """Their product goes into `socket`."""
    tree, value = material.node_tree, 1.0
    for pixels in pictures:
        image = build.node(
            tree, "TexImage", image=build.float_image(pixels), interpolation="Closest"
        )
        value = build.node(
            tree, "Math", {0: value, 1: image.outputs[0]}, operation="MULTIPLY"
        ).outputs[0]
    if socket == "Alpha":
        value = build.node(tree, "Math", {0: value}, operation="GREATER_THAN").outputs[0]
    tree.links.new(value, tree.nodes["Shader"].inputs[socket])
    return material


@pytest.mark.once
def test_a_cut_out_casts_its_shape_on_a_textured_floor(scene):
    """The roof is twice as wide, and its image cuts it back."""
    middle = np.pad(np.ones((2, 2, 3)), ((1, 1), (1, 1), (0, 0)))
    floor, roof = roofed(with_images(build.pbr(BLACK), [middle], "Alpha"))
    roof.scale = 2, 2, 1
    with_images(floor.data.materials[0], [np.full((1, 1, 3), 0.5)], "Color")
    assert_allclose(render()[..., 1], 0.5 * (1 - form_factor()), atol=0.025)


@pytest.mark.once
def test_a_material_that_leaves_no_room_for_them_is_drawn_and_named(scene):
    floor, _ = roofed()
    build.world(np.ones((8, 16, 3), np.float32))
    with_images(floor.data.materials[0], [np.ones((1, 1, 3))] * 12, "Color")
    assert_allclose(render()[..., 1], 1, atol=0.01)
    assert "this many images" in str(notices.of_render(scene)[0])
