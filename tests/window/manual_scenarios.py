"""Edges, sections, finishes and the exploded view, live."""

import bpy
from support import build, window


def counted(name):
    return window.module("render.counters").counters[name]


def scenario_a_section_is_dragged_with_edges_on_and_no_mesh_is_read():
    build.primitive("cube", build.glow((1, 0, 0)), size=3)
    build.primitive("uv_sphere", build.glow((0, 1, 0)), radius=0.8)
    build.world((1, 1, 1)), build.camera((0, -9, 0))
    window.look((2, -9, 2))
    bpy.context.scene.pbr_occt.use_edges, bpy.context.scene.pbr_occt.edge_width = True, 6
    bpy.ops.pbr_occt.add_section(axis="Y", fraction=0.1)
    yield from window.settle()
    assert window.pixel_at(window.screenshot(), (0, -1.2, 0)).tolist() == [255, 0, 0]

    reads = counted("mesh_reads")
    for _ in range(4):
        bpy.ops.transform.translate(value=(0, 0.3, 0))
        yield from window.redraw()
        moving = window.screenshot()
    assert window.pixel_at(moving, (1.5, 1.5, 0), reach=2).max(axis=-1).min() < 60  # an edge
    yield from window.settle()
    picture = window.screenshot()
    assert window.pixel_at(picture, (0, 0, 0)).tolist() == [0, 255, 0]
    assert window.pixel_at(picture, (0.8, 0, 0), reach=1).max(axis=-1).min() < 30
    assert counted("mesh_reads") == reads
    bpy.context.scene.pbr_occt.sections[0].side = "FRONT"
    yield from window.assert_as_f12()


def scenario_a_thumbnail_gives_the_selection_its_finish_and_the_slider_explodes():
    plate = build.primitive("cube", build.matte(), scale=(2, 2, 0.2))
    knob = build.primitive("cylinder", build.matte(), location=(0, 0, 1))
    bpy.ops.pbr_occt.set_up_studio()
    scene = bpy.context.scene
    scene.pbr_occt.use_world_shadows = False
    window.space().show_region_ui = True
    window.module("blender.ui.sidebar").open_sidebar()
    yield from window.settle()

    reads, eye = counted("mesh_reads"), scene.camera.location.copy()
    bpy.context.window_manager.pbr_occt_parts.finish = "GOLD"
    yield from window.settle()
    assert (knob.active_material.name, plate.active_material.name[:4]) == ("Gold", "Mate")
    scene.pbr_occt.explode = 1
    yield from window.wait_until(lambda: scene.camera.location != eye)
    yield from window.settle()
    assert counted("mesh_reads") == reads and knob.delta_location.z > 0.5
    red, _, blue = window.pixel_at(window.screenshot(), knob.matrix_world.translation)
    assert red > blue + 25
    window.save_screen("studio/finishes.png")


def scenario_many_parts_are_drafted_under_a_drag_and_exact_at_rest():
    scene, first = bpy.context.scene, build.primitive("cube", build.glow((1, 0, 0)), size=0.2)
    for index in range(1, 400):
        scene.collection.objects.link(copy := first.copy())
        copy.location = index % 20 / 4, index / 9000, index // 20 / 4
    build.world((1, 1, 1)), build.camera((0, -9, 0))
    window.look((5, -12, 6), (3, 0, 3))
    scene.pbr_occt.explode = 0.1
    yield from window.settle()
    walks = counted("scene_walks")
    scene.pbr_occt.explode = 0.2
    bpy.context.view_layer.update()
    (viewport,) = window.module("blender.engine.viewport").viewports
    yield from window.redraw()
    assert counted("scene_walks") == walks
    drafted = viewport._reader.scene
    yield from window.settle()
    assert counted("scene_walks") == walks + 1
    assert (viewport._reader.scene.instances == drafted.instances).all()
    scene.pbr_occt.explode = 0
    bpy.ops.pbr_occt.add_section(axis="Y")
    scene.pbr_occt.sections[0].side = "FRONT"
    yield from window.settle()
    assert len(viewport._reader.scene.groups) == 400
