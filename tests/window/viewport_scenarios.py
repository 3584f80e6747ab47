"""The live viewport, in a real window."""

import gc
import shutil
import tempfile
from functools import partial
from pathlib import Path

import bpy
import numpy as np
from support import build, window
from support.window import assert_as_f12, assert_same_picture, look, screenshot, settle


def still_life():
    build.still_life()
    look((3, -9, 3))
    yield from settle()


def cost_of(change):
    """What the counters rose by while the viewport caught up with `change`."""
    counters = window.module("render.counters").counters
    before, picture = counters.copy(), screenshot()
    change()
    yield from settle()
    assert abs(screenshot() - picture).max() > 8, "the change did not show"
    return dict(counters - before)


def scenario_the_viewport_shows_what_f12_renders():
    yield from still_life()
    yield from assert_as_f12()


def scenario_tiles_frames_and_properties_follow_edits():
    folder = tempfile.mkdtemp(dir=bpy.app.tempdir)
    for number, color in (1001, (1, 0, 0, 1)), (1002, (0, 1, 0, 1)):
        image = bpy.data.images.new("Saved", 4, 4)
        image.generated_color = color
        image.save(filepath=f"{folder}/part.{number}.png")
    bpy.ops.image.open(filepath=f"{folder}/part.1001.png", use_udim_detecting=True)
    (tiles,) = (it for it in bpy.data.images if it.source == "TILED")
    frames = bpy.data.images.load(f"{folder}/part.1002.png")
    frames.source = "SEQUENCE"
    cards = [build.primitive("plane", build.glow(), location=(x, 0, 0)) for x in (-3, 0, 3)]
    trees = [it.active_material.node_tree for it in cards]
    nodes = (
        build.node(trees[0], "TexImage", image=tiles),
        build.node(trees[1], "TexImage", image=frames),
        build.node(trees[2], "Attribute", attribute_type="OBJECT", attribute_name="paint"),
    )
    for tree, node in zip(trees, nodes, strict=True):
        tree.links.new(node.outputs[0], tree.nodes["Shader"].inputs["Color"])
    for corner in cards[0].data.uv_layers[0].data:
        corner.uv.x += 1
    nodes[1].image_user.frame_duration, nodes[1].image_user.frame_offset = 2, 1000
    nodes[1].image_user.use_auto_refresh = True
    look((0, -1, 14))
    for frame, color in (1, (1, 0, 0)), (2, (0, 1, 0)):
        bpy.context.scene.frame_set(frame)
        cards[2]["paint"] = color
        cards[2].update_tag(refresh={"OBJECT"})
        yield from settle()
        found = [window.pixel_at(screenshot(), it.location) for it in cards]
        assert np.allclose(np.divide(found, 255), [(0, 1, 0), color, color], atol=0.02), found
    yield from assert_as_f12()


def scenario_the_first_sample_is_the_picture_at_once():
    bpy.context.scene.pbr_occt.samples = bpy.context.scene.pbr_occt.viewport_samples = 1
    yield from still_life()
    look((-4, -8, 2))
    yield from window.redraw()
    yield 0.1
    first = screenshot()
    window.match_camera()
    assert_same_picture(first, (yield from window.press_f12()))


def scenario_a_fine_mesh_takes_its_two_passes_in_the_viewport_too():
    bpy.context.scene.pbr_occt.samples = bpy.context.scene.pbr_occt.viewport_samples = 1
    build.primitive("ico_sphere", build.pbr(), smooth=True, subdivisions=7, location=(0, -1, 1))
    yield from still_life()
    assert (yield from cost_of(partial(look, (-4, -8, 2))))["deferred_draws"]
    yield from assert_as_f12()


def scenario_a_moving_view_is_a_draft_and_at_rest_it_is_whole():
    bpy.context.scene.pbr_occt.samples = bpy.context.scene.pbr_occt.viewport_samples = 1
    build.primitive("ico_sphere", build.pbr(), smooth=True, subdivisions=7, location=(0, -1, 1))
    yield from still_life()
    view = window.space().region_3d
    distance, before = view.view_distance, screenshot()
    assert (yield from cost_of(partial(setattr, view, "view_distance", 20)))["draft_frames"]
    view.view_distance = distance
    yield from settle()
    assert_same_picture(screenshot(), before, share=1, levels=0)


def scenario_exposure_and_view_transform_apply_once():
    yield from still_life()
    settings = bpy.context.scene.view_settings
    settings.exposure, settings.gamma = -1.5, 1.2
    yield from assert_as_f12()
    settings.view_transform = "Filmic"
    yield from assert_as_f12()


def scenario_an_image_edit_shows_at_once():
    image = build.float_image(np.full((2, 2, 3), (1, 0, 0)))
    tree = build.primitive("cube", build.glow()).active_material.node_tree
    texture = build.node(tree, "TexImage", image=image)
    tree.links.new(texture.outputs[0], tree.nodes["Shader"].inputs[0])
    look((0, -8, 0))
    yield from settle()
    assert tuple(window.pixel_at(screenshot(), (0.5, -1, 0.5))) == (255, 0, 0)
    image.pixels[:] = [0, 1, 0, 1] * 4
    image.update()
    image.update_tag()
    yield from settle()
    assert tuple(window.pixel_at(screenshot(), (0.5, -1, 0.5))) == (0, 255, 0)
    texture.image = build.float_image(np.full((2, 2, 3), (0, 0, 1)))
    yield from settle()
    assert tuple(window.pixel_at(screenshot(), (0.5, -1, 0.5))) == (0, 0, 255)


def scenario_dragging_to_the_end_of_a_slider_compiles_nothing():
    build.primitive("plane", build.matte(), size=8, location=(0, 0, -1))
    inputs = build.primitive("cube", build.pbr()).active_material.node_tree.nodes["Shader"].inputs
    sun = build.lamp("SUN", (2, -3, 5), 3).data
    look((3, -9, 3))
    window.module("render.gpu.programs").release_shaders()
    yield from settle()
    for owner, name, value in (
        (inputs["Alpha"], "default_value", 0.5),
        (inputs["Transmission Weight"], "default_value", 1),
        (sun, "energy", 0),
    ):
        cost = yield from cost_of(partial(setattr, owner, name, value))
        assert "shader_compiles" not in cost, name


def scenario_a_change_costs_only_what_it_touches():
    yield from still_life()
    monkey, world = bpy.data.objects["Suzanne"], bpy.context.scene.world.node_tree.nodes
    inputs = monkey.active_material.node_tree.nodes["Shader"].inputs

    def setting(owner, name, value):
        return cost_of(lambda: setattr(owner, name, value))

    moved = yield from setting(monkey, "location", (1.4, 0.5, 0.4))
    assert set(moved) == {"shadow_draws"}, moved
    assert (yield from setting(inputs["Metallic"], "default_value", 1)) == {}
    assert (yield from setting(world["Background"].inputs[1], "default_value", 0.2)) == {}
    turn = world["Mapping"].inputs["Rotation"]
    assert (yield from setting(turn, "default_value", (0, 0, 3))) == {}
    assert (yield from setting(bpy.data.lights["SUN"], "energy", 4)) == {}
    assert (yield from cost_of(lambda: look((-5, -18, 8)))) == {}
    aimed = yield from cost_of(lambda: build.aim(bpy.data.objects["SPOT"], (2, 1, 0)))
    assert aimed == {"shadow_draws": 1}, aimed
    reshaped = yield from setting(monkey.data.vertices[0], "co", (0, -2, 2))
    assert set(reshaped) == {"mesh_reads", "mesh_uploads", "shadow_draws"}, reshaped
    assert reshaped["mesh_reads"] == reshaped["mesh_uploads"] == 1
    faded = yield from setting(inputs["Alpha"], "default_value", 0.3)
    assert set(faded) == {"shadow_draws"}, faded
    yield from assert_as_f12()


def scenario_a_script_can_change_the_settings():
    yield from still_life()
    settings = bpy.context.scene.pbr_occt
    yield from cost_of(partial(setattr, settings, "use_shadows", False))
    counters = window.module("render.counters").counters
    before, settings.bake_size = counters["bakes"], 24
    yield from settle()
    assert counters["bakes"] > before


def scenario_two_viewports_and_quad_view_and_f12():
    yield from still_life()
    bpy.ops.screen.area_split(direction="VERTICAL", factor=0.4)
    yield 0.2
    bpy.ops.screen.region_quadview()
    yield 0.2
    other = window.areas()[1]
    look((-6, -5, 4), view=other.spaces.active.region_3d)
    yield from settle()
    regions = [region for area in window.areas() for region in window.regions(area)]
    assert len(regions) == 5
    shown = [screenshot(region) for region in regions]
    for region, picture in zip(regions, shown, strict=True):
        window.match_camera(region)
        assert_same_picture(picture, (yield from window.press_f12()), share=0.99)
    yield from settle()
    for region, picture in zip(regions, shown, strict=True):
        assert_same_picture(picture, screenshot(region))


def scenario_hidden_objects_and_local_view():
    look((0, -10, 0))
    for x, name in zip((-3, -1, 1, 3), ("eye", "render", "plain", "local"), strict=True):
        build.primitive("cube", build.glow((1, 1, 1)), size=1, location=(x, 0, 0)).name = name
    objects = bpy.data.objects
    objects["eye"].hide_set(True)
    objects["render"].hide_render = True

    def shown():
        yield from settle()
        picture = screenshot()
        return {obj.name for obj in objects if window.pixel_at(picture, obj.location).min() > 200}

    assert (yield from shown()) == {"render", "plain", "local"}
    bpy.ops.view3d.localview(frame_selected=False)
    assert (yield from shown()) == {"local"}
    bpy.ops.view3d.localview(frame_selected=False)
    objects["eye"].hide_set(False)
    assert (yield from shown()) == {"eye", "render", "plain", "local"}


def scenario_camera_view_and_its_region():
    scene = bpy.context.scene
    build.world((0, 0, 1))
    ball = build.primitive("uv_sphere", build.glow((1, 0, 0)), radius=0.2, location=(1, 0, 0.4))
    build.camera(shift_x=0.1)
    window.space().region_3d.view_perspective = "CAMERA"
    yield from settle()
    assert tuple(window.pixel_at(screenshot(), ball.location)) == (255, 0, 0)
    assert tuple(window.pixel_at(screenshot(), (-0.8, 0, 0))) == (0, 0, 255)
    scene.render.use_border, scene.render.border_min_x = True, 0.5
    yield from settle()
    assert tuple(window.pixel_at(screenshot(), ball.location)) == (255, 0, 0)
    assert tuple(window.pixel_at(screenshot(), (-0.8, 0, 0))) != (0, 0, 255)


def scenario_overlays_hide_behind_surfaces():
    look((0, -8, 0.01))
    build.world((0, 0, 0))
    build.primitive("cube", build.glow((0, 0, 1)))
    rod = bpy.data.meshes.new("Rod")
    rod.from_pydata([(-2.5, 0, 0), (2.5, 0, 0)], [(0, 1)], [])
    for y, z in ((-2, 0.5), (2, -0.5)):
        build.link("Rod", rod, (0, y, z)).select_set(True)
    window.space().overlay.show_overlays = True

    def has_line(point):
        return window.pixel_at(screenshot(), point, reach=3)[..., 0].max() > 190

    for samples in (1, 4):  # drawn directly, and through the film
        bpy.context.scene.pbr_occt.viewport_samples = samples
        yield from settle()
        assert has_line((0.5, -2, 0.5)), "the wire in front is hidden"
        assert has_line((2.2, 2, -0.5)), "the wire behind is hidden beside the cube too"
        assert not has_line((0.5, 2, -0.5)), "the wire behind shows through"
        assert has_line((1, -1, 0.8)), "the selection has no outline"
    bpy.ops.object.mode_set(mode="EDIT")
    yield from settle()
    assert has_line((0.5, -1, 1)), "the edit cage's front edge is hidden"
    assert not has_line((0.6, 1, 1)), "the edit cage's back edge shows through"


def scenario_undo_and_redo_and_rename():
    yield from still_life()
    bpy.ops.ed.undo_push()
    before = screenshot()
    bpy.data.objects["Suzanne"].name = "Sphere"
    bpy.data.objects["Cube"].active_material.name = "Material"
    yield from settle()
    assert_same_picture(before, screenshot(), share=1, levels=0)
    bpy.data.objects.remove(bpy.data.objects["Plane"])
    bpy.ops.ed.undo_push()
    yield from settle()
    after = screenshot()
    assert abs(after - before).mean() > 1
    bpy.ops.ed.undo()
    yield from settle()
    assert_same_picture(before, screenshot(), share=1, levels=0)
    bpy.ops.ed.redo()
    yield from settle()
    assert_same_picture(after, screenshot(), share=1, levels=0)


def scenario_another_scene_and_another_file():
    yield from still_life()
    first = screenshot()
    with tempfile.TemporaryDirectory() as folder:
        path = str(Path(folder, "first.blend"))
        bpy.ops.wm.save_as_mainfile(filepath=path)
        bpy.ops.scene.new(type="EMPTY")
        yield 0.1
        build.primitive("cone", build.glow())
        yield from assert_as_f12()
        bpy.ops.wm.open_mainfile(filepath=path)
        yield 0.1
    yield from settle()
    assert_same_picture(first, screenshot(), share=1, levels=0)
    assert len(window.module("blender.engine.viewport").viewports) == 1


def scenario_material_preview_and_thumbnails():
    red = build.pbr((0.8, 0, 0))
    build.primitive("uv_sphere", red)
    bpy.ops.wm.previews_ensure()
    red.asset_mark()
    red.asset_generate_preview()
    yield from window.wait_until(lambda: red.preview and any(red.preview.image_pixels))
    yield from window.wait_until(lambda: not bpy.app.is_job_running("RENDER_PREVIEW"))
    size = red.preview.image_size[0]
    centre = np.reshape(red.preview.image_pixels_float, (size, size, 4))[size // 2, size // 2]
    assert centre[0] > 0.3 and centre[0] > 1.5 * centre[2], centre
    assert window.module("blender.engine.final")._renderers.get(True), (
        "another engine drew the thumbnail"
    )

    look((0, -6, 0))
    window.space().shading.type = "MATERIAL"

    def is_red():
        color = window.pixel_at(screenshot(), (0, 0, 0))
        return color[0] > 60 and color[0] > 1.5 * color[2]

    yield from settle()
    assert is_red() and len(window.module("blender.engine.viewport").viewports) == 1
    red.node_tree.nodes["Shader"].inputs["Base Color"].default_value = 0, 0, 0.8, 1
    yield from settle()
    assert not is_red()
    window.space().shading.use_scene_world = True  # of which there is none
    yield from settle()
    assert window.pixel_at(screenshot(), (0, 0, 0)).max() == 0


def scenario_disabling_while_rendering_frees_everything():
    yield from still_life()
    picture, draw_list_type = screenshot(), window.module("render.geometry.draw_list").DrawList
    window.match_camera()
    yield from window.press_f12()
    bpy.ops.preferences.addon_disable(module=window.EXTENSION)
    yield from window.redraw()
    gc.collect()
    assert not any(isinstance(each, draw_list_type) for each in gc.get_objects())
    bpy.ops.preferences.addon_enable(module=window.EXTENSION)
    bpy.context.scene.render.engine = "PBR_OCCT"
    yield from settle()
    assert_same_picture(picture, screenshot(), share=1, levels=0)


def scenario_escape_cancels_f12():
    yield from still_life()
    window.match_camera()
    bpy.context.scene.pbr_occt.samples = 4096
    stopped, fractions, notices = [], [], window.module("blender.engine.notices")
    notices.watcher = lambda label, fraction: fractions.append(fraction)
    bpy.app.handlers.render_cancel.append(lambda *_: stopped.append(1))
    window.press("F12")
    yield from window.wait_until(lambda: bpy.app.is_job_running("RENDER"))
    yield 1.0
    yield from window.redraw()
    assert bpy.app.is_job_running("RENDER"), "the window froze until the render was over"
    window.press("Escape")
    yield from window.wait_until(lambda: stopped and not bpy.app.is_job_running("RENDER"))
    bpy.app.handlers.render_cancel.pop()
    assert 0 < fractions[-1] < 0.9
    yield from window.wait_until(
        lambda: not window.module("blender.engine.final")._renderers[False].film
    )


def scenario_closing_a_window_during_an_animation_loses_no_frame():
    yield from still_life()
    window.match_camera()
    scene, folder = bpy.context.scene, Path(tempfile.mkdtemp())
    scene.pbr_occt.samples, scene.render.resolution_percentage = 12, 25
    scene.frame_end, scene.render.filepath = 3, f"{folder}/"
    bpy.context.preferences.view.render_display_type = "NONE"
    with window.in_viewport():
        bpy.ops.screen.userpref_show("INVOKE_DEFAULT")
    yield from window.wait_until(lambda: len(bpy.context.window_manager.windows) > 1)
    yield 0.5
    fractions = []
    window.module("blender.engine.notices").watcher = lambda label, fraction: fractions.append(
        label
    )
    with window.in_viewport():
        bpy.ops.render.render("INVOKE_DEFAULT", animation=True)
    yield from window.wait_until(lambda: fractions.count("Rendering") > 2)
    with bpy.context.temp_override(window=bpy.context.window_manager.windows[-1]):
        bpy.ops.wm.window_close()
    assert bpy.app.is_job_running("RENDER"), "the window was closed too late to tell"
    yield from window.wait_until(lambda: not bpy.app.is_job_running("RENDER"))
    frames = [bpy.data.images.load(str(it)).pixels[:] for it in sorted(folder.glob("*.png"))]
    assert len(frames) == 3 and np.std(frames[2][::4]) > 0.02
    assert frames[0] == frames[1] == frames[2]
    shutil.rmtree(folder)
