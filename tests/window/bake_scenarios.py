"""The bake buttons, Esc, and worlds that Cycles renders, in a real window."""

import threading

import bpy
import numpy as np
from support import build, window

KINDS = ("lut", "specular", "sh")


def lit_sphere():
    x, z = np.meshgrid(np.linspace(0, 2 * np.pi, 256), np.linspace(1, 0, 128))
    sky = np.dstack([0.5 + 0.4 * np.sin(3 * x), z, 0.5 + 0.4 * np.cos(2 * x)])
    sky[30:33, 60:63] = 500
    build.primitive("uv_sphere", build.pbr(metallic=0.7, roughness=0.3), smooth=True)
    window.look((0, -4, 1))
    return build.world(sky).node_tree


def states():
    describe = window.module("blender.bake.panels").bake_state
    return {describe(bpy.context, kind)[0].split(" (")[0] for kind in KINDS}


def press_escape():
    for event in ("MOUSEMOVE", "NOTHING"), ("ESC", "PRESS"), ("ESC", "RELEASE"):
        window.main_window().event_simulate(*event, x=300, y=300)
        yield 0.05


def slow_down(settings):
    settings.bake_method, settings.bake_samples, settings.bake_u = "SAMPLED", 16384, 1
    settings.bake_levels = 16


def scenario_the_bake_button_works_on_both_back_ends():
    lit_sphere()
    settings = bpy.context.scene.pbr_occt
    running = window.module("blender.bake.operators").running_fraction
    settings.bake_method, results = "SAMPLED", []
    for backend in "GPU", "NUMPY":
        settings.bake_backend = backend
        assert bpy.ops.pbr_occt.bake_all("INVOKE_DEFAULT") == {"RUNNING_MODAL"}
        yield from window.wait_until(lambda: running() is None)
        assert states() == {"Up to date"}
        store = window.module("blender.bake.store")
        results.append(store.read_result(settings.stored_specular, "specular").levels[2])
    np.testing.assert_allclose(*results, rtol=0.01)
    yield from window.assert_as_f12()


def open_preferences():
    with window.in_viewport():
        bpy.ops.screen.userpref_show("INVOKE_DEFAULT")
    yield from window.wait_until(lambda: len(bpy.context.window_manager.windows) == 2)
    yield 0.3


def close_preferences():
    with bpy.context.temp_override(window=bpy.context.window_manager.windows[1]):
        bpy.ops.wm.window_close()


def scenario_a_gpu_bake_survives_the_closing_of_another_window():
    lit_sphere()
    settings = bpy.context.scene.pbr_occt
    running = window.module("blender.bake.operators").running_fraction
    store = window.module("blender.bake.store")
    settings.bake_method, settings.bake_backend, settings.bake_samples = "SAMPLED", "GPU", 1024
    yield from open_preferences()
    with window.in_viewport():
        bpy.ops.pbr_occt.bake_specular("INVOKE_DEFAULT")
    yield from window.wait_until(lambda: running() > 0.1)
    close_preferences()
    yield from window.wait_until(lambda: running() is None)
    interrupted = store.read_result(settings.stored_specular, "specular")

    yield from open_preferences()
    close_preferences()
    with window.in_viewport():
        assert bpy.ops.pbr_occt.bake_specular() == {"FINISHED"}  # as a script would, at once
    whole = store.read_result(settings.stored_specular, "specular")
    for one, other in zip(interrupted.levels, whole.levels, strict=True):
        np.testing.assert_array_equal(one, other)


def scenario_no_thread_runs_between_the_steps_of_a_bake():
    lit_sphere()
    before, running = threading.enumerate(), window.module("blender.ui.stepped_operator").running
    assert bpy.ops.pbr_occt.bake_all("INVOKE_DEFAULT") == {"RUNNING_MODAL"}
    while running:
        assert threading.enumerate() == before
        yield 0.001
    assert states() == {"Up to date"}


def scenario_escape_cancels_the_bake_button():
    lit_sphere()
    slow_down(bpy.context.scene.pbr_occt)
    running = window.module("blender.bake.operators").running_fraction
    bpy.ops.pbr_occt.bake_all("INVOKE_DEFAULT")
    yield from window.wait_until(lambda: running() > 0.34)
    yield from press_escape()
    yield from window.wait_until(lambda: running() is None, 20)
    assert states() == {"Not saved in this file"}


def scenario_escape_cancels_a_viewports_bake_and_keeps_the_rough_one():
    lit_sphere()
    slow_down(bpy.context.scene.pbr_occt)
    is_baking = window.module("blender.lighting.live_bake").is_baking
    window.space().shading.type = "RENDERED"
    yield from window.wait_until(is_baking)
    yield from window.redraw()
    yield from press_escape()
    yield from window.wait_until(lambda: not is_baking(), 20)
    yield from window.settle()
    rough = window.screenshot()
    bpy.context.scene.pbr_occt.bake_method, bpy.context.scene.pbr_occt.bake_levels = "EXACT", 6
    yield from window.settle()
    window.assert_same_picture(rough, window.screenshot(), share=0.95, levels=8)


def scenario_a_viewport_bakes_on_the_gpu_between_redraws():
    lit_sphere()
    settings = bpy.context.scene.pbr_occt
    settings.bake_method, settings.bake_backend, settings.bake_size = "SAMPLED", "GPU", 100
    yield from window.settle()
    shown = window.screenshot()
    settings.bake_backend = "NUMPY"
    yield from window.settle()
    window.assert_same_picture(shown, window.screenshot())


def scenario_a_procedural_world_lights_the_viewport_as_it_does_f12():
    tree = lit_sphere()
    checks = build.node(tree, "TexChecker", {"Color1": (1, 0.5, 0.1, 1), "Scale": 2})
    tree.links.new(checks.outputs[0], tree.nodes["Background"].inputs["Color"])
    yield from window.assert_as_f12()
    assert window.module("render.counters").counters["panoramas"] == 1
