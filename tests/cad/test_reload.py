"""A new revision of a file, read in place."""

import bpy
import numpy as np
import pytest
from support.cad.blender import (
    AS_THE_WINDOW,
    bounds_in_mm,
    color_of,
    imported,
    materials_of,
    pins_of,
    select,
    write_kit,
)
from support.cad.step_writer import Step

from pbr_occt_addon.progress import finish


@pytest.fixture
def path(scene, tmp_path):
    imported(path := write_kit(tmp_path / "kit.step"), up="Y", **AS_THE_WINDOW)
    return path


def everything():
    bpy.context.view_layer.update()
    objects = {
        it.name: (it.matrix_world.copy(), it.data and it.data.name, materials_of(it))
        for it in bpy.data.objects
    }
    return objects, sorted(bpy.data.meshes.keys()), sorted(bpy.data.materials.keys())


def test_the_work_stays_and_new_parts_get_the_rules(scene, path, tmp_path):
    objects, apply = bpy.data.objects, bpy.ops.pbr_occt.apply_finish
    apply(finish="GOLD", pattern="pin*")
    apply(finish="GLOSSY_PAINT", pattern="lid")
    select(pins_of("Front")[2]), apply(finish="COPPER")
    objects["Tray"].data.materials[1] = bpy.data.materials.new("Mine")
    objects["Tray"].modifiers.new("Bevel", "BEVEL").width = 1e-6
    objects["Lid"].hide_render = True
    objects["Back"].keyframe_insert("location", frame=1)
    objects["Case"].location.x += 0.5
    objects["Case"].name = "Renamed"
    objects.remove(pins_of("Back")[0])
    scene.collection.objects.link(tag := objects.new("Tag", None))
    tag.parent = pins_of("Front")[1]
    bpy.context.view_layer.update()
    tag_place = tag.matrix_world.copy()
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "work.blend"))
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "work.blend"))

    from pbr_occt_addon.blender.cad.reloading import reload_steps

    write_kit(path, revision=2)
    (changes,) = finish(reload_steps([bpy.data.collections["kit"]], bpy.context.scene, None))
    assert str(changes) == '2 came ("Pin long"); 2 went ("Pin")'
    objects = bpy.data.objects
    assert [materials_of(it) for it in pins_of("Front")] == [["Gold"], ["Copper"], ["Gold"]]
    assert [round(it.location.x, 3) for it in pins_of("Back")] == [0.05, 0.07]
    assert color_of(objects["Lid"]) == (0, 1, 0, 1) and "Glossy" in materials_of(objects["Lid"])[0]
    assert materials_of(objects["Tray"]) == ["kicad-pins_gold", "Mine"]
    assert (
        objects["Lid"].hide_render and objects["Tray"].modifiers and objects["Back"].animation_data
    )
    assert objects["Tray"].parent.name == "Renamed" and objects["Back"].parent.name == "Kit v2"
    tray = bounds_in_mm([objects["Tray"]])
    np.testing.assert_allclose(tray, [(500, -21, 0), (620, -1, 60)], atol=1e-3)
    np.testing.assert_allclose(objects["Tag"].matrix_world, tag_place, atol=1e-6)
    assert sorted(bpy.data.meshes.keys()) == ["Lid", "Pin", "Pin long", "Tray"]


def test_the_same_file_or_a_bad_one_changes_nothing(scene, path):
    bpy.ops.pbr_occt.apply_finish(finish="ANODISED", pattern="Case")
    bpy.ops.pbr_occt.show_parts(highlight="Lid", hide="Back")
    bpy.ops.pbr_occt.set_up_studio()
    scene.pbr_occt.explode = 0.5
    before = everything()
    assert bpy.ops.pbr_occt.reload_cad() == {"FINISHED"}
    assert everything() == before
    path.write_text(path.read_text()[:3000])
    with pytest.raises(RuntimeError, match="cut short"):
        bpy.ops.pbr_occt.reload_cad()
    assert everything() == before
    bpy.ops.pbr_occt.show_parts()
    assert all(it.startswith("Anodised") for it in materials_of(bpy.data.objects["Tray"]))


@pytest.mark.once
def test_cancelling_changes_nothing(scene, path):
    from pbr_occt_addon.blender.cad.reloading import reload_steps

    before = everything()
    steps = reload_steps([bpy.data.collections["kit"]], scene, write_kit(path, revision=2))
    while len(bpy.data.meshes) < len(before[1]) + 2:
        next(steps)
    steps.close()
    assert everything() == before


@pytest.mark.once
def test_a_part_that_goes_into_another_assembly_is_the_same_part(scene, tmp_path):
    def write(name, is_nested):
        step = Step()
        top, bolt = step.product("top"), step.part("bolt")
        step.place(top, step.part("plate"), (0.1, 0, 0))
        if is_nested:
            step.place(top, inner := step.product("inner"), (0, 0.2, 0))
        step.place(inner if is_nested else top, bolt, (0, 0, 0.3))
        return step.write(tmp_path / name)

    imported(write("a.step", False))
    bolt = bpy.data.objects["bolt"]
    bolt["note"] = 1
    bpy.ops.pbr_occt.reload_cad(filepath=str(write("b.step", True)))
    assert bolt["note"] == 1 and bolt.parent.name == "inner"
    assert bounds_in_mm([bolt])[0] == pytest.approx((0, 200, 300), abs=1e-3)
    (tmp_path / "a.step").unlink()
    assert bpy.ops.pbr_occt.reload_cad() == {"FINISHED"}
