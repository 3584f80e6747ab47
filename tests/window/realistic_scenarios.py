"""The Realistic look in a real window."""

import bpy
from support import gallery, window
from support.window import assert_same_picture, look, screenshot, settle


def scenario_it_is_standard_while_the_view_moves_and_traced_at_rest():
    scene = bpy.context.scene
    gallery.soft_boxes()
    scene.pbr_occt.use_energy_restoration = True
    scene.pbr_occt.samples = scene.pbr_occt.viewport_samples = 1
    look((-4, -6, 3))
    yield from settle()
    standard = screenshot()

    scene.pbr_occt.look = "REALISTIC"
    look((4, -6, 3))
    (viewport,) = window.module("blender.engine.viewport").viewports
    yield from window.wait_until(lambda: 0.1 < viewport._done < 1)
    look((-4, -6, 3))  # in the middle of its work
    yield from window.redraw()
    assert viewport._done == 0
    yield 0.05
    assert_same_picture(screenshot(), standard, share=0.98)

    counters = window.module("render.counters").counters
    before = counters.copy()
    bpy.data.objects["Cone"].location.y -= 0.5
    yield from settle()
    traced = screenshot()
    assert not (counters - before)["mesh_bvhs"]
    assert abs(traced - standard).mean() > 5
    window.save_screen("realistic_window.png")
    window.match_camera()
    # Its tiles are smaller than F12's, so the denoiser's grain differs.
    assert_same_picture(traced, (yield from window.press_f12()), share=0.97, levels=8)
