"""Each thing that only rays can show, beside Cycles."""

import bpy
import numpy as np
import pytest
from support import build
from support.build import lamp, matte, node, node_tree, pbr, primitive
from support.converged import assert_as_converged
from support.images import render
from support.stage import checkered, driven, emissive, inked_glass, mirror, sky_with_sun, stage

from pbr_occt_addon.blender.engine import notices

CASES = []


def case(make):
    CASES.append(pytest.param(make, id=make.__name__, marks=pytest.mark.once))
    return make


@case
def shadow_of_an_hdri_sun():
    stage()
    sky_with_sun()


@case
def shadow_of_a_plain_world():
    stage()
    build.world()


@case
def sun_angle():
    stage()
    lamp("SUN", (-2, 1, 2), 3, angle=0.6)


@case
def point_radius():
    stage(pbr(roughness=0.3))
    lamp("POINT", (-1.2, 1.5, 2), 120, shadow_soft_size=0.6)


@case
def spot():
    stage()
    lamp("SPOT", (-1.5, 1, 3), 300, shadow_soft_size=0.3, spot_size=0.9, spot_blend=0.4)


@case
def long_area_lamp_and_its_highlight():
    stage(pbr(metallic=1, roughness=0.2))
    lamp("AREA", (-1.5, 2.5, 2), 30, shape="RECTANGLE", size=3, size_y=0.3)


@case
def ellipse_with_little_spread():
    stage()
    lamp("AREA", (-1, 0, 3), 15, shape="ELLIPSE", size=1, size_y=2.5, spread=0.5)


@case
def many_coloured_lamps():
    stage()
    for turn in np.arange(9) * 0.7:
        color = 0.5 + 0.5 * np.cos(turn + np.arange(3) * 2.1)
        lamp("POINT", (2 * np.cos(turn), 2 * np.sin(turn), 1.5), 20, color=color)


@case
def bounce_off_a_pattern():
    stage(checkered(matte(), "Color"), matte())
    lamp("SUN", (0, 0.01, 1), 5)


@case
def mirror_shows_what_is_off_screen():
    _, part = stage(mirror(), checkered(matte(), "Color"))
    part.location, part.scale = (-2, 3.5, 3), (1, 1, 1)
    build.world()


@case
def rough_reflection():
    stage(pbr((0.9, 0.9, 0.9), 1, 0.3))
    build.world()


@case
def glowing_mesh():
    stage(thing=build.material("Emission", {"Strength": 4}), kind="uv_sphere")


@case
def patterned_glow():
    stage(thing=checkered(build.material("Emission", {"Strength": 4}), "Color"))


@case
def cut_out_shadow():
    stage(thing=checkered(pbr(), "Alpha", 1), kind="plane")
    lamp("SUN", (-2, 1, 2), 3)


@case
def coloured_transparent_shadow():
    stage(thing=build.material("BsdfTransparent", {"Color": (0.9, 0.6, 0.3, 1)}))
    lamp("SUN", (-2, 1, 2), 3)


@case
def half_transparent_layers():
    stage(thing=pbr(Alpha=0.4))
    sky_with_sun()


@case
def mirrored_instances():
    _, part = stage(kind="cone")
    for x, scale in ((-1, (-0.3, 0.3, 0.6)), (1, (0.2, 0.5, -0.4))):
        build.link("Copy", part.data, (x, 0, 0.6)).scale = scale
    sky_with_sun()


@case
def shadow_catcher_on_transparent_film():
    stage()[0].is_shadow_catcher = bpy.context.scene.render.film_transparent = True
    sky_with_sun()


@case
def holdout():
    stage()[1].is_holdout = bpy.context.scene.render.film_transparent = True
    sky_with_sun()


@case
def depth_of_field():
    stage(checkered(matte(), "Color"))
    build.world()
    lens = bpy.context.scene.camera.data.dof
    lens.use_dof, lens.focus_distance, lens.aperture_fstop = True, 3, 0.1


@case
def wide_pixel_filter():
    stage(thing=build.glow())[0].hide_render = True
    bpy.context.scene.render.filter_size = 8


@case
def glowing_bars():
    """More than are lights of their own, and every second one mirrored."""
    stage(pbr(roughness=0.4))
    build.world((0, 0, 0))
    glow = emissive(6)
    for index in range(16):
        bar = primitive("cube", glow, location=(0, 0.3 * index - 2, 3.5))
        bar.scale = 2 * (-1) ** index, 0.04, 0.02 + 0.002 * index


@case
def orthographic_camera():
    stage(pbr(roughness=0.2))
    sky_with_sun()
    bpy.context.scene.camera.data.type = "ORTHO"


@case
def absorbing_glass():
    stage(checkered(matte(), "Color"), inked_glass())
    build.world()


@case
def ambient_occlusion_node():
    stage(driven(build.glow(), "Color", "AmbientOcclusion"))


@case
def bevel_node():
    edges = driven(matte(), "Normal", "Bevel", inputs={"Radius": 0.2})
    stage(thing=edges)
    lamp("SUN", (1, -2, 1), 3)


@case
def light_path_node():
    stage(mirror(), driven(build.glow(), "Strength", "LightPath", "Is Glossy Ray"))


@case
def bump_in_a_mirror():
    bumpy = matte()
    height = node(node_tree(bumpy), "TexNoise", {"Scale": 2, "Detail": 0}).outputs[0]
    stage(mirror(), driven(bumpy, "Normal", "Bump", inputs={"Height": height, "Distance": 0.3}))
    lamp("SUN", (3, -1, 1), 4)


@pytest.mark.parametrize("make", CASES)
def test_as_cycles(scene, make):
    make()
    is_noisy = make in (ellipse_with_little_spread, patterned_glow)  # in Cycles too
    scene.pbr_occt.samples *= 4 if is_noisy else 1
    assert_as_converged(samples=1024 if is_noisy else 128)
    assert not notices.of_render(scene)


def test_all_together_on_every_version(scene):
    half_transparent_layers()
    primitive("uv_sphere", mirror(), smooth=True, radius=0.4, location=(1, 0.3, 0.4))
    primitive("cube", build.material("Emission", {"Strength": 5}), size=0.3, location=(-1, -1, 0.3))
    lamp("AREA", (-1, 0, 3), 30)
    assert_as_converged()


@pytest.mark.once
@pytest.mark.parametrize("ray", ["camera", "diffuse", "glossy", "shadow"])
def test_ray_visibility(scene, ray):
    _, part = stage(pbr((0.8, 0.8, 0.8), 0.5, 0.1))
    # Cycles finds a sun of any size by two kinds of ray, and shows specks if only one is blocked.
    build.world((0.3, 0.3, 0.3))
    lamp("SUN", (-2, -1, 2), 2, angle=0)
    seen = render()
    setattr(part, f"visible_{ray}", False)
    assert abs(render() - seen).max() > 0.05
    assert_as_converged()
