"""Listing parts, showing some of them, moving them apart, and a picture of each."""

import csv
import io
import itertools

import bpy
import numpy as np
import pytest
from support.cad.blender import (
    AS_THE_WINDOW,
    BLUE,
    RED,
    bounds_in_mm,
    imported,
    materials_of,
    pins_of,
    select,
    write_kit,
)
from support.cad.step_writer import Step
from support.images import read_image
from support.model_files import share_of

from pbr_occt_addon.render.counters import counters

once = pytest.mark.once
SMALL = "--size", "48x32", "--samples", 1


@once
def test_the_tree_with_counts_and_appearances(desk):
    assert desk.run("parts", write_kit(desk.folder / "kit.step")) == 0
    assert desk.printed.splitlines() == [
        "Kit v1",
        "  Case",
        "    Lid  [#FF0000]",
        "    Tray  [kicad-pins_gold = gold, ABS (Blue) = plastic]",
        "  Row x2",
        "    Pin x3  [Steel - Satin = steel]",
        "7 parts, 2 different",
    ]


@once
def test_each_different_part_gets_a_safe_file_that_the_table_names(desk, monkeypatch):
    names = "=1+1", "007", "MAR-1", "../a/b", "NUL", "bolt", "Bolt", 'Öse, "8"'
    step = Step()
    top = step.product("top")
    for index, name in enumerate(names):
        part = step.part(name, color=RED if index % 2 else BLUE)
        step.place(top, part, (0.1 * index, 0, 0)), step.place(top, part, (0.1 * index, 5, 0))
    path = step.write(desk.folder / "a.step")
    assert desk.run("parts", path, "--csv") == 0
    rows = list(csv.DictReader(io.StringIO(desk.printed.removeprefix("\ufeff"))))[1:]
    assert [it["name"] for it in rows] == ["'=1+1", "'007", "'MAR-1", *names[3:]]
    assert {(it["count"], it["total"], it["assembly"]) for it in rows} == {("2", "2", "top")}
    files = [it["file"].removeprefix("'") for it in rows]
    assert files[3:7] == ["a_b.png", "part_NUL.png", "bolt.png", "Bolt-2.png"]

    from pbr_occt_addon.blender.output import pictures

    compiles, render = [], pictures.render_still
    monkeypatch.setattr(
        pictures,
        "render_still",
        lambda *it: (render(*it), compiles.append(counters["shader_compiles"]))[0],
    )
    assert desk.run("render", path, "-o", desk.folder / "out", "--each-part", *SMALL) == 0
    assert sorted(it.name for it in (desk.folder / "out").iterdir()) == sorted(files)
    assert len(set(compiles)) == 1
    for index, file in enumerate(files):
        picture = read_image(desk.folder / "out" / file)[..., :3]
        own, other = (0, 2) if index % 2 else (2, 0)
        assert share_of(picture, own) > 0.08 and share_of(picture, other) == 0


@once
def test_hiding_and_highlighting(desk):
    step = Step()
    top = step.product("top")
    step.place(top, step.part("case", (0.1, 0.1, 0.1), BLUE))
    step.place(top, step.part("core", (0.04, 0.04, 0.04), RED), (0.03, 0.03, 0.03))
    path, out = step.write(desk.folder / "a.step"), desk.folder / "a.png"

    def shares(*flags):
        assert desk.run("render", path, "-o", out, "--view", "front", *SMALL, *flags) == 0
        picture = read_image(out)[..., :3]
        is_red = picture[..., 0] > picture[..., 2] + 0.2
        return is_red.mean(), share_of(picture, 2)

    whole = 0.9**2 * 32 / 48  # a square that fills the frame
    assert shares() == pytest.approx((0, whole), abs=0.05)
    assert (
        shares("--hide", "CASE") == shares("--only", "co*") == pytest.approx((whole, 0), abs=0.05)
    )
    assert shares("--highlight", "core") == pytest.approx((0.4**2 * whole, 0), abs=0.02)
    assert shares("--hide", "lid")[1] > 0.4 and desk.warned('"lid"', "matches no part")
    for flags in (("--only", "lid"), ("--hide", "*"), ("--only", "core", "--hide", "top")):
        assert desk.run("render", path, "-o", out, *flags) == 1
        assert desk.warned("a.step", "leave no part")
    for flags in (("--explode", "-1"), ("--explode", "nan"), ("--explode", "x"), ("--hide", "")):
        assert desk.run("render", path, "-o", out, *flags) == 2
    assert desk.run("render", path, "-o", out, "--explode-levels", "-1") == 2
    assert desk.run("render", path, path, "-o", desk.folder, "--each-part") == 2


def test_showing_all_takes_it_back(scene, tmp_path):
    parts = imported(write_kit(tmp_path / "kit.step"), **AS_THE_WINDOW)
    bpy.ops.pbr_occt.apply_finish(finish="GOLD", pattern="Front")
    pins_of("Back")[0].hide_render = True
    before = [(it.hide_render, it.hide_viewport, materials_of(it)) for it in parts]
    select(bpy.data.objects["Lid"])
    bpy.ops.pbr_occt.show_parts(hide="Back; Tray", highlight="<selection>")
    assert sorted(materials_of(it)[0] for it in parts if not it.hide_render) == [
        "CAD #FF0000",
        *["Ghost"] * 3,
    ]
    bpy.ops.pbr_occt.show_parts()
    assert [(it.hide_render, it.hide_viewport, materials_of(it)) for it in parts] == before


def test_exploding_parts_every_part_and_zero_puts_each_back_exactly(scene, tmp_path):
    parts = imported(write_kit(tmp_path / "kit.step"), up="X", use_studio=True, **AS_THE_WINDOW)
    parts[0].delta_location = 0.001, 0, 0
    bpy.context.view_layer.update()
    before, eye = [it.matrix_world.copy() for it in parts], scene.camera.location.copy()
    scene.pbr_occt.explode = 1
    lid, tray = bpy.data.objects["Lid"], bpy.data.objects["Tray"]
    boxes = [bounds_in_mm(it) for it in ([lid, tray], *zip(pins_of("Front") + pins_of("Back")))]
    for one, other in itertools.combinations(boxes, 2):
        assert np.maximum(one[0] - other[1], other[0] - one[1]).max() > 6
    assert (lid.matrix_world.translation - tray.matrix_world.translation).length <= 0.0011
    assert scene.camera.location != eye
    scene.pbr_occt.explode = 0.3
    scene.pbr_occt.explode = 0
    bpy.context.view_layer.update()
    assert [it.matrix_world for it in parts] == before


def rod(name, radius, depth, z):
    bpy.ops.mesh.primitive_cylinder_add(radius=radius, depth=depth, location=(0.5, 0, z))
    bpy.context.object.name = name
    return bpy.context.object


def test_a_screw_leaves_along_its_axis_with_its_washer_and_its_nut_goes_the_other_way(scene):
    bpy.ops.mesh.primitive_cube_add(scale=(1, 0.8, 0.7))
    washer, nut = rod("washer", 0.2, 0.02, 0.71), rod("nut", 0.15, 0.1, -0.75)
    head, screw = rod("head", 0.15, 0.1, 0.77), rod("screw", 0.08, 1.6, -0.08)
    select(head, screw), bpy.ops.object.join()
    scene.collection.objects.link(root := bpy.data.objects.new("root", None))
    for obj in (it for it in scene.objects if it != root):
        obj.parent = root
    root.rotation_euler = 0.3, 0.5, 0.7
    scene.pbr_occt.explode = 1
    for obj in (washer, nut, screw):
        assert obj.delta_location.xy.length < 1e-4
    assert nut.delta_location.z < 0 < washer.delta_location.z
    assert -0.88 + screw.delta_location.z > 0.72 + washer.delta_location.z

    apart = screw.delta_location.z
    scene.keyframe_insert("pbr_occt.explode", frame=11)
    scene.pbr_occt.explode = 0
    scene.keyframe_insert("pbr_occt.explode", frame=1)
    scene.frame_set(6)
    assert screw.delta_location.z == pytest.approx(apart / 2)


@once
def test_the_sidebar_saves_each_part_and_leaves_the_scene_as_it_was(scene, tmp_path):
    parts = imported(write_kit(tmp_path / "kit.step"), use_studio=True, **AS_THE_WINDOW)
    scene.render.resolution_x = scene.render.resolution_y = 24

    def state():
        bpy.context.view_layer.update()
        return [
            (it.parent, it.hide_render, it.matrix_world.copy()) for it in (*parts, scene.camera)
        ]

    before = state()
    bpy.ops.pbr_occt.save_parts(directory=str(tmp_path / "out"))
    assert sorted(it.name for it in (tmp_path / "out").iterdir()) == ["Case.png", "Pin.png"]
    assert state() == before


def test_a_part_goes_with_what_it_is_mounted_on_so_that_an_arm_stays_an_arm(scene):
    def block(location, scale):
        bpy.ops.mesh.primitive_cube_add(location=location, scale=scale)
        return bpy.context.object

    foot, post = block((0, 0, 0), (4, 3, 0.2)), block((0, 0, 3.2), (0.5, 0.3, 3))
    beam, hook = block((2.5, 0, 6), (2, 0.3, 0.2)), block((4, 0, 5), (0.2, 0.1, 0.8))
    scene.pbr_occt.explode = 1
    steps = np.diff([it.delta_location for it in (foot, post, beam, hook)], axis=0)
    np.testing.assert_array_equal(np.sign(steps.round(5)), [(0, 0, 1), (1, 0, 0), (0, 0, -1)])


def test_one_level_leaves_subassemblies_whole(scene, tmp_path):
    imported(write_kit(tmp_path / "kit.step"), **AS_THE_WINDOW)
    scene.pbr_occt.explode, pins = 1, pins_of("Front")
    assert any(it.delta_location.length for it in pins)
    scene.pbr_occt.explode_levels = 1
    assert pins[0].parent.delta_location.length and not any(it.delta_location.length for it in pins)
