"""The OCCT Viewer look, the check and the export, in a real window."""

import tempfile
from pathlib import Path

import bpy
from support import build, window
from support.window import assert_as_f12, assert_same_picture, look, screenshot, settle


def still_life():
    build.still_life()
    bpy.context.scene.pbr_occt.look = "OCCT_VIEWER"
    look((3, -9, 3))
    yield from settle()


def is_working():
    return bool(window.module("blender.ui.stepped_operator").running)


def scenario_the_viewer_look_is_the_same_in_the_viewport_and_in_f12():
    yield from still_life()
    yield from assert_as_f12()


def scenario_switching_looks_and_back_gives_the_same_picture():
    yield from still_life()
    first, settings = screenshot(), bpy.context.scene.pbr_occt
    settings.look = "STANDARD"
    yield from settle()
    assert abs(screenshot() - first).max() > 30
    settings.look = "OCCT_VIEWER"
    yield from settle()
    assert_same_picture(screenshot(), first, share=1, levels=0)


def scenario_edits_under_the_viewer_look_cost_only_what_they_touch():
    yield from still_life()
    counters = window.module("render.counters").counters
    before, picture = counters.copy(), screenshot()
    monkey = bpy.data.objects["Suzanne"]
    monkey.location.z += 0.5
    monkey.active_material.node_tree.nodes["Shader"].inputs["Roughness"].default_value = 0.2
    bpy.data.lights["SPOT"].use_custom_distance = True
    bpy.data.lights["SPOT"].cutoff_distance = 7
    yield from settle()
    assert abs(screenshot() - picture).max() > 30
    assert not {"bakes", "shader_compiles", "mesh_uploads"} & set(counters - before)
    yield from assert_as_f12()


def scenario_a_turned_world_shows_before_occts_bake_ends():
    yield from still_life()
    is_baking, before = window.module("blender.lighting.live_bake").is_baking, screenshot()
    bpy.context.scene.world.node_tree.nodes["Mapping"].inputs["Rotation"].default_value.z = 3
    yield from window.wait_until(lambda: abs(screenshot() - before).mean() > 10)
    assert is_baking()
    rough = screenshot()
    yield from settle()
    assert_same_picture(rough, screenshot(), share=0.98, levels=6)


def scenario_the_check_lists_findings_and_selects_the_culprit():
    yield from still_life()
    scene = bpy.context.scene
    scene.view_settings.view_transform = "AgX"
    lamp = build.lamp("AREA", (0, 0, 3), 50)
    (panel,) = window.areas("PROPERTIES")
    panel.spaces.active.context = "RENDER"
    with bpy.context.temp_override(window=window.main_window(), area=panel):
        bpy.ops.pbr_occt.check_occt("INVOKE_DEFAULT")
    yield from window.wait_until(lambda: not is_working())
    rules = [it.rule for it in window.module("blender.occt.check_panel").findings_of(scene)]
    assert sorted(rules) == ["area-lamp", "blending", "shader", "spot-shadow"], rules
    with window.in_viewport():
        bpy.ops.pbr_occt.select_finding(index=rules.index("area-lamp"))
    assert [obj for obj in scene.objects if obj.select_get()] == [lamp]
    large = window.areas()[0]
    large.type = "PROPERTIES"
    yield 0.5
    large.spaces.active.context = "RENDER"
    yield 0.5
    window.save_screen("occt-panel.png")


def scenario_the_export_leaves_the_viewport_as_it_was():
    yield from still_life()
    build.camera((3, -9, 3))
    tree = (noisy := build.pbr()).node_tree
    noise = build.node(tree, "TexNoise").outputs["Color"]
    tree.links.new(noise, tree.nodes["Shader"].inputs["Base Color"])
    with window.in_viewport():
        build.primitive("cube", noisy, calc_uvs=False)  # the mend must unwrap it
    yield from settle()
    before = screenshot()
    with tempfile.TemporaryDirectory() as folder:
        bpy.ops.ed.undo_push()
        with window.in_viewport():
            bpy.ops.pbr_occt.export_occt("INVOKE_DEFAULT", mend=True)
        yield from window.confirm_file_browser(Path(folder))
        yield from window.wait_until(lambda: not is_working() and any(Path(folder).glob("*.tcl")))
        assert len(list(Path(folder).iterdir())) == 4
        assert b"baseColorTexture" in Path(folder, "model.glb").read_bytes()
    yield from settle()
    assert_same_picture(screenshot(), before, share=1, levels=0)
