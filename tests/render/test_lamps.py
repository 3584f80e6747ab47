"""Lamps and shadows. Cycles is the judge."""

import bpy
import numpy as np
import pytest
from support import build
from support.images import assert_as_cycles, render

from pbr_occt_addon.render.counters import counters

LAMPS = {
    "sun": ("SUN", (2, -1, 3), 3, {}),
    "low sun": ("SUN", (5, 1, 1), 6, {}),
    "point": ("POINT", (1, -1, 2), 200, {"color": (1, 0.5, 0.2)}),
    "distant point": ("POINT", (20, -10, 30), 40_000, {}),
    "spot": ("SPOT", (2, -1, 4), 600, {"spot_size": 0.9, "spot_blend": 0.6}),
    "wide spot": ("SPOT", (1, 1, 2), 200, {"spot_size": 2.8, "spot_blend": 0.1}),
}


def floor_and_things(scale=1.0, at=(0, 0, 0), floor=8):
    def place(*point):
        return np.multiply(point, scale) + at

    grey = build.matte()
    build.primitive("plane", grey, size=floor * scale, location=at)
    build.primitive(
        "cube", grey, size=0.8 * scale, location=place(-0.5, 0, 0.4), rotation=(0, 0, 1)
    )
    build.primitive("ico_sphere", grey, radius=0.4 * scale, location=place(0.6, 0.5, 0.7))
    build.camera(place(0, -5, 4), at, clip_start=0.1 * scale, clip_end=1e4 * scale)
    return place


@pytest.mark.parametrize("name", LAMPS)
def test_light_and_shadow_as_cycles(scene, name):
    kind, location, energy, settings = LAMPS[name]
    floor_and_things()
    build.lamp(kind, location, energy, **settings)
    shadowed = assert_as_cycles()
    scene.pbr_occt.use_shadows = False
    assert (render()[..., 0] > shadowed[..., 0] + 0.05).mean() > 0.01


def test_a_stretched_spot_is_elliptic(scene):
    floor_and_things()
    build.lamp("SPOT", (0, 0, 4), 600, spot_size=0.6).scale = (2, 0.7, 1)
    assert_as_cycles()


def test_a_small_area_lamp_is_as_bright_as_in_cycles(scene):
    build.primitive("plane", build.matte(), size=8)
    build.camera((0, -5, 4))
    build.lamp("AREA", (1, 0, 3), 100, size=0.3)
    assert_as_cycles(32)


@pytest.mark.parametrize("kind", ["SUN", "POINT", "AREA"])
def test_exposure_temperature_and_unnormalised_power(scene, kind):
    if "exposure" not in bpy.types.Light.bl_rna.properties:
        pytest.skip("this Blender lacks these settings of a lamp")
    build.primitive("plane", build.matte(), size=8)
    build.camera((0, -5, 4))
    lamp = build.lamp(kind, (1, 0, 3), 100, exposure=2, use_temperature=True, temperature=3000)
    lamp.data.normalize = False
    setattr(lamp.data, {"SUN": "angle", "POINT": "shadow_soft_size", "AREA": "size"}[kind], 0.1)
    assert_as_cycles(32)


@pytest.mark.parametrize(
    ("scale", "at", "floor"),
    [(0.001, (0, 0, 0), 16), (1, (0, 0, 0), 2000), (125, (0, 0, 0), 16), (1, (10_000, 0, 0), 16)],
    ids=["1 mm", "on a 2 km floor", "2 km", "10 km away"],
)
@pytest.mark.parametrize("kind", ["SUN", "POINT"])
def test_any_scale_is_as_clean_as_a_metre(scene, kind, scale, at, floor):
    def picture(scale, at, floor):
        for obj in list(bpy.data.objects):
            bpy.data.objects.remove(obj)
        place = floor_and_things(scale, at, floor)
        build.lamp(kind, place(2, -1, 3), 3 if kind == "SUN" else 400 * scale**2, at)
        return render()[..., 0]

    expected, ours = picture(1, (0, 0, 0), 16), picture(scale, at, floor)
    assert (abs(ours - expected) <= 0.04 * expected + 1e-3).mean() > 0.99


def test_an_orthographic_view_of_a_wide_floor_has_sharp_shadows(scene):
    floor_and_things(floor=2000)
    scene.camera.data.type, scene.camera.data.ortho_scale = "ORTHO", 4
    build.lamp("SUN", (2, -1, 3), 3)
    assert_as_cycles(share=0.99)


@pytest.mark.parametrize("name", LAMPS)
def test_no_acne(scene, name):
    """A convex thing cannot shadow itself, so shadows must change nothing on it."""
    kind, location, energy, settings = LAMPS[name]
    build.primitive("uv_sphere", build.matte(), smooth=True)
    build.lamp(kind, location, energy, **settings)
    build.camera((1, -3, 1))
    scene.render.resolution_percentage = 300
    shadowed = render()
    scene.pbr_occt.use_shadows = False
    plain = render()
    assert (plain - shadowed)[..., :3].max() < 0.01 * plain[..., :3].max()


@pytest.mark.parametrize("name", LAMPS)
def test_no_light_leaks_into_a_box_of_paper_thin_walls(scene, name):
    kind, location, energy, settings = LAMPS[name]
    build.primitive("cube", build.matte(), size=1.6, rotation=(0, 0, 0.2))
    build.lamp(kind, location, energy, **settings)
    scene.render.resolution_percentage = 200
    for target in ((1, 1, -1), (-1, 1, 1), (-1, -1, -1), (1, -1, 0)):
        build.camera((0, 0, 0), target, lens=15)
        assert render()[..., :3].max() < 0.01


def test_sixty_four_shadowed_lamps_add_up(scene):
    floor_and_things()
    for angle in np.linspace(0, 2 * np.pi, 64, endpoint=False):
        build.lamp("POINT", (3 * np.cos(angle), 3 * np.sin(angle), 3), 10)
    scene.render.resolution_percentage = 50
    assert_as_cycles(1024)


def test_too_many_lamps_are_named(scene):
    from pbr_occt_addon.blender.engine import notices

    floor_and_things()
    scene.pbr_occt.use_shadows = False
    for index in range(130):
        build.lamp("POINT", (index / 50, 0, 3), 1)
    render()
    assert ["128 of its 130 lamps" in each.message for each in notices.of_render(scene)] == [True]


def test_a_shadow_is_redrawn_only_for_what_is_in_its_view(scene):
    floor_and_things()
    build.lamp("SPOT", (-0.5, 0, 4), 300, (-0.5, 0, 0), spot_size=0.3)
    outside = build.primitive("cube", size=0.2, location=(3, 3, 0.5))

    def redraws():
        before = counters["shadow_draws"]
        render()
        return counters["shadow_draws"] - before

    assert redraws() == 1
    outside.location.y = scene.camera.location.x = 1
    assert redraws() == 0
    bpy.data.objects["Cube"].location.x += 0.1
    assert redraws() == 1


def test_ray_visibility_and_a_lamp_without_shadow(scene):
    floor_and_things()
    bpy.data.objects["Cube"].visible_camera = False
    bpy.data.objects["Icosphere"].visible_shadow = False
    build.lamp("SUN", (2, -1, 3), 3)
    assert_as_cycles()
    bpy.data.lights["SUN"].use_shadow = False
    unshadowed = render()
    scene.pbr_occt.use_shadows = False
    np.testing.assert_allclose(unshadowed, render(), atol=1e-6)
