"""The Studio tab, on a model that any Blender can make."""

import tempfile
from pathlib import Path

import bpy
from support import build, window


def scenario_the_studio_is_one_undo_step_and_its_tab_works():
    bpy.ops.wm.read_homefile(use_factory_startup=True)
    yield 0.3
    bpy.context.scene.pbr_occt.viewport_samples = 1
    build.primitive("monkey", build.pbr((0.8, 0.1, 0.1)), size=0.02)
    bpy.ops.ed.undo_push()
    bpy.ops.pbr_occt.set_up_studio("EXEC_DEFAULT", True)
    bpy.ops.ed.undo()
    window.space().shading.type = "SOLID"  # or EEVEE starts
    yield 0.1
    assert len(bpy.data.objects) == 4 and not bpy.data.objects["Cube"].hide_render
    assert bpy.context.scene.render.engine != "PBR_OCCT"

    bpy.ops.pbr_occt.set_up_studio("EXEC_DEFAULT", True)
    window.module("blender.ui.sidebar").open_sidebar()
    yield 1.5
    yield from window.settle()
    window.save_screen("studio/tab.png")
    assert window.pixel_at(window.screenshot(), (0, 0, 0))[0] > 100

    scene = bpy.context.scene
    scene.view_settings.view_transform = "AgX"
    scene.render.resolution_x, scene.render.resolution_y = 96, 64
    yield from window.settle()
    assert abs((yield from window.press_f12())[0] - 236).max() <= 2

    window.look((-1, -1, 1))
    bpy.ops.pbr_occt.frame_view()
    x, y, z = scene.camera.location.normalized()
    assert abs(x - y) < 0.1 and z > 0.4 and x < 0
    with tempfile.TemporaryDirectory() as folder:
        bpy.ops.pbr_occt.save_picture("INVOKE_DEFAULT", turntable=2)
        yield from window.confirm_file_browser(Path(folder))
        yield from window.wait_until(Path(folder, "picture.mp4").exists, 60)
