"""The environment operators, started as their buttons start them."""

import tempfile
from pathlib import Path

import bpy
import numpy as np
from support import build, window
from support.window import assert_as_f12, look, pixel_at, screenshot, settle


def press(key):
    for value in ("PRESS", "RELEASE"):
        window.main_window().event_simulate(key, value, x=400, y=400)
        yield 0.1


def is_working():
    return bool(window.module("blender.ui.stepped_operator").running)


def mirror_ball():
    build.primitive("uv_sphere", build.pbr((1, 1, 1), 1, 0), smooth=True)
    look((0, -6, 0))


def scenario_a_capture_shows_in_a_mirror_and_undoes():
    build.world((0, 0, 0.5))
    wall = build.primitive("cube", build.glow((0, 1, 0)), location=(0, -12, 0), size=6)
    wall.select_set(False)
    mirror_ball()
    yield from settle()
    bpy.ops.ed.undo_push()
    options = {"size": 32, "samples": 1, "hide_selected": True, "set_world": True}
    window.main_window().event_simulate("MOUSEMOVE", "NOTHING", x=400, y=400)
    yield 0.1
    bpy.ops.pbr_occt.capture_environment("INVOKE_DEFAULT", True, **options)
    yield 0.3
    yield from press("RET")
    yield from window.wait_until(lambda: bpy.context.scene.world.name == "Captured Environment")
    yield from settle()
    assert np.allclose(pixel_at(screenshot(), (0, -1, 0)), (0, 255, 0), atol=3)
    assert len(bpy.data.scenes) == 1
    bpy.ops.ed.undo()
    yield from settle()
    assert np.allclose(pixel_at(screenshot(), (0, -1, 0)), (0, 0, 188), atol=3)


def scenario_a_cube_map_from_the_file_browser_lights_the_viewport_and_f12():
    mirror_ball()
    with tempfile.TemporaryDirectory() as folder:
        colors = np.concatenate([np.eye(3), 1 - np.eye(3)])
        strip = build.float_image(colors.repeat(16 * 16, axis=0).reshape(96, 16, 3))
        strip.file_format = "OPEN_EXR"
        strip.save(filepath=str(Path(folder, "strip.exr")))
        bpy.ops.pbr_occt.import_environment("INVOKE_DEFAULT")
        yield from window.confirm_file_browser(Path(folder), "strip.exr")
        yield from window.wait_until(lambda: bpy.context.scene.world)
    yield from settle()
    # OCCT's second tile looks along -Y.
    assert np.allclose(pixel_at(screenshot(), (0, -1, 0)), (0, 255, 0), atol=3)
    yield from assert_as_f12()


def scenario_an_export_runs_from_the_file_browser_and_esc_cancels_it():
    build.world(np.random.default_rng(0).random((256, 512, 3)))
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        bpy.ops.pbr_occt.export_ibl("INVOKE_DEFAULT", target="BABYLON", size=32)
        yield from window.confirm_file_browser(folder)
        yield from window.wait_until(lambda: (folder / "World.env").exists() and not is_working())
        first = (folder / "World.env").read_bytes()

        bpy.ops.pbr_occt.export_ibl("INVOKE_DEFAULT", target="BABYLON", size=1024)
        yield from window.confirm_file_browser(folder)
        yield from window.wait_until(is_working)
        yield from press("ESC")
        yield from window.wait_until(lambda: not is_working())
        assert [path.read_bytes() for path in folder.iterdir()] == [first]


def scenario_the_lighting_switches_and_a_studio_hdri_as_the_world():
    build.world((0, 0, 0))
    build.primitive("uv_sphere", build.pbr((1, 1, 1), 1, 0.4), smooth=True)
    build.lamp("POINT", (0, -4, 0), 100)
    look((0, -6, 0))
    yield from settle()
    assert pixel_at(screenshot(), (0, -1, 0)).min() > 100
    shading = window.space().shading
    shading.use_scene_lights_render = False
    yield from settle()
    assert pixel_at(screenshot(), (0, -1, 0)).max() == 0

    shading.use_scene_world_render = False
    shading.studio_light, shading.studiolight_rotate_z = "sunset.exr", 1
    shading.studiolight_intensity, shading.studiolight_background_alpha = 0.5, 0
    bpy.context.scene.world.color = 0, 0, 1
    yield from settle()
    assert pixel_at(screenshot(), (0, -1, 0)).min() > 20
    assert np.allclose(pixel_at(screenshot(), (2, 0, 0)), (0, 0, 255), atol=1)

    shading.studiolight_background_alpha = 1
    yield from settle()
    previewed = screenshot()
    bpy.ops.pbr_occt.use_hdri(hdri="sunset.exr", rotation=1, strength=0.5)
    assert shading.use_scene_world_render
    yield from settle()
    window.assert_same_picture(previewed, screenshot())
