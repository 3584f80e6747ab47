"""`set_up_studio`, its settings and `save_picture`, without a window."""

import bpy
import numpy as np
import pytest
from support import build
from support.images import read_image
from support.model_files import Desk, gltf

from pbr_occt_addon.blender.studio.start_up import is_untouched

KINDS = "objects", "meshes", "cameras", "lights", "worlds", "images", "materials"


@pytest.fixture
def start_up(addon):
    bpy.ops.wm.read_homefile(use_factory_startup=True, load_ui=False)
    scene = bpy.context.scene
    scene.render.resolution_x, scene.render.resolution_y, scene.pbr_occt.samples = 96, 64, 1
    return scene


@pytest.fixture
def studio(start_up):
    build.primitive("monkey", build.pbr((0.8, 0.1, 0.1)), size=0.02, location=(0.5, 0, 0))
    assert bpy.ops.pbr_occt.set_up_studio() == {"FINISHED"}
    return start_up


def names():
    return {kind: set(getattr(bpy.data, kind).keys()) - {"Render Result"} for kind in KINDS}


def f12(folder):
    bpy.context.scene.render.filepath = str(folder / "f12.png")
    bpy.ops.render.render(write_still=True)
    return read_image(folder / "f12.png")


def red_share(picture):
    return (picture[..., 0] > picture[..., 1] + 0.15).mean()


def test_f12_gives_the_commands_picture(start_up, tmp_path, capfd):
    desk = Desk(tmp_path, capfd)
    path = desk.write("part.gltf", gltf([{"mesh": 1, "scale": [0.01, 0.02, 0.015]}]))
    bpy.ops.pbr_occt.import_model(filepath=str(path), use_studio=True)
    shown = f12(tmp_path)
    assert desk.run("render", path, "-o", tmp_path / "a.png", "--size=96x64", "--samples=1") == 0
    assert red_share(shown) > 0.1
    np.testing.assert_allclose(shown, read_image(tmp_path / "a.png"), atol=1.1 / 255)


def test_it_deletes_nothing_and_does_no_harm_when_repeated(studio, tmp_path):
    first, made = f12(tmp_path), names()
    assert all(bpy.data.objects[name].hide_render for name in ("Cube", "Light"))
    assert bpy.data.worlds["World"].users
    nodes = len(studio.world.node_tree.nodes)
    studio.pbr_occt_studio.light = "FOREST"
    assert abs(f12(tmp_path) - first).max() > 0.05
    studio.pbr_occt_studio.light = "NEUTRAL"
    bpy.ops.pbr_occt.set_up_studio()
    assert (names(), len(studio.world.node_tree.nodes)) == (made, nodes)
    np.testing.assert_array_equal(f12(tmp_path), first)


@pytest.mark.once
def test_a_cube_that_is_the_subject_or_has_been_worked_on_stays(start_up):
    assert is_untouched(bpy.context)
    bpy.ops.pbr_occt.set_up_studio()
    assert not bpy.data.objects["Cube"].hide_render and not is_untouched(bpy.context)
    bpy.data.objects["Cube"].scale.z = 2
    build.primitive("monkey")
    bpy.ops.pbr_occt.set_up_studio()
    assert not bpy.data.objects["Cube"].hide_render


@pytest.mark.once
def test_the_settings_act_at_once(studio, tmp_path):
    settings, before = studio.pbr_occt_studio, red_share(f12(tmp_path))
    settings.zoom, settings.backdrop = 0.5, "WHITE"
    picture = f12(tmp_path)
    assert red_share(picture) == pytest.approx(before / 4, rel=0.15) and picture[0].min() == 1
    settings.backdrop = "ENVIRONMENT"
    assert 0.2 < f12(tmp_path)[-1, :, 0].mean() < 0.85
    settings.backdrop = "TRANSPARENT"
    assert f12(tmp_path)[0, :, 3].max() == 0
    settings.backdrop, settings.view = "STUDIO", "TOP"
    np.testing.assert_allclose(f12(tmp_path)[0, :, 0], 236 / 255, atol=0.002)
    assert studio.camera.data.type == "ORTHO" and studio.camera.matrix_world[2][2] > 0.999


@pytest.mark.parametrize("view", ["AgX", "Filmic", "Khronos PBR Neutral"])
def test_the_backdrop_of_a_blend_file_is_clean_under_its_view_transform(
    scene, tmp_path, capfd, view
):
    build.primitive("monkey")
    scene.view_settings.view_transform, scene.view_settings.exposure = view, 0.5
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "a.blend"))
    assert Desk(tmp_path, capfd).run("render", tmp_path / "a.blend", "-o", tmp_path / "a.png") == 0
    assert bpy.context.scene.view_settings.view_transform == view
    np.testing.assert_allclose(read_image(tmp_path / "a.png")[0, :, :3], 236 / 255, atol=2.5 / 255)


def test_the_backdrop_follows_a_later_view_transform(studio, tmp_path):
    for view in ("AgX", "Standard"):
        studio.view_settings.view_transform = view
        np.testing.assert_allclose(f12(tmp_path)[0, :, :3], 236 / 255, atol=2.5 / 255)


def test_saving_leaves_the_scene_as_it_was(studio, tmp_path):
    first, made = f12(tmp_path), names()
    bpy.ops.pbr_occt.save_picture(filepath=str(tmp_path / "a.jpg"))
    bpy.ops.pbr_occt.save_picture(filepath=str(tmp_path / "a.gif"), turntable=2)
    assert abs(read_image(tmp_path / "a.jpg") - first).mean() < 0.02
    assert names() == made and (tmp_path / "a.gif").read_bytes().startswith(b"GIF89a")
    np.testing.assert_array_equal(f12(tmp_path), first)


@pytest.mark.once
def test_a_camera_and_a_floor_that_were_tidied_away_are_reused(studio):
    made = names()
    for obj in list(studio.collection.objects):
        bpy.data.collections["Collection"].objects.link(obj)
        studio.collection.objects.unlink(obj)
    bpy.ops.pbr_occt.set_up_studio()
    assert names() == made


@pytest.mark.once
def test_a_saved_studio_loses_its_floor_where_that_would_be_a_slab(studio, tmp_path, capfd):
    studio.render.image_settings.color_depth = "16"
    bpy.ops.wm.save_as_mainfile(filepath=str(path := tmp_path / "a.blend"))
    desk, flags = Desk(tmp_path, capfd), ("--no-world-shadows", "-o", tmp_path / "a.png")
    assert desk.run("render", path, *flags) == 0 and not desk.said
    assert bpy.data.objects["Floor"].hide_render
    assert desk.run("render", path, *flags, "--views", "top,front") == 0
    np.testing.assert_allclose(read_image(tmp_path / "a.png")[0, :, :3], 236 / 255, atol=0.004)
