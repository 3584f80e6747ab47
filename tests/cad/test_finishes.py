"""Finishes: by a file's names for its colours, by rules, and on the selection."""

import json
import struct

import bpy
import numpy as np
import pytest
from support import build, images
from support.cad.blender import (
    AS_THE_WINDOW,
    color_of,
    imported,
    inputs_of,
    materials_of,
    pins_of,
    select,
    write_kit,
)
from support.cad.step_writer import Step

from pbr_occt_addon.blender.studio.finishes.appearances import finish_for
from pbr_occt_addon.blender.studio.finishes.catalogue import FINISHES
from pbr_occt_addon.render.counters import counters

once = pytest.mark.once
GOLD = (1, 0.766, 0.336, 1)


@pytest.fixture
def kit(scene, tmp_path):
    imported(write_kit(tmp_path / "kit.step"), **AS_THE_WINDOW)
    return bpy.data.objects


@once
@pytest.mark.parametrize(
    "name, rgb, finish",
    [
        ("Steel - Satin", (0.35, 0.35, 0.35), "steel"),
        ("Stainless Steel - Brushed Linear Long", (0.6, 0.6, 0.6), "brushed-steel"),
        ("Polycarbonate (Clear)", (0.9, 0.9, 0.9), "clear-plastic"),
        ("ABS (White)", (0.9, 0.9, 0.9), "plastic"),
        ("Plastic - Glossy (Yellow)", (0.8, 0.4, 0), "glossy-plastic"),
        ("Paint - Metallic (Silver)", (0.6, 0.6, 0.6), "metallic-paint"),
        ("Aluminum - Anodized Glossy (Red)", (0.6, 0, 0), "anodised"),
        ("kicad-pins_gold", (0.7, 0.5, 0.2), "gold"),
        ("kicad-pins_silver", (0.64, 0.64, 0.57), "silver"),
        ("FR4_blue", (0.02, 0.09, 0.36), "pcb"),
        ("Opaque(64,64,64)", (0.05, 0.05, 0.05), None),
        ("Medium Steel", (0.3, 0.4, 0.45), None),
        ("Steel Blue", (0.2, 0.22, 0.25), None),
        ("Steel", (0.8, 0, 0), None),
        ("Goldenrod", (0.7, 0.4, 0), None),
    ],
)
def test_what_a_name_means(name, rgb, finish):
    assert finish_for(name, rgb) == FINISHES.get(finish)


def test_names_choose_finishes_even_where_their_colours_are_the_same(scene, tmp_path):
    step = Step()
    for name in ("Steel - Satin", "Opaque(160,160,160)", "Polycarbonate (Clear)"):
        step.part(name, color=(160 / 255,) * 3, appearance=name)
    steel, plain, clear = imported(step.write(tmp_path / "a.step"), **AS_THE_WINDOW)
    assert [inputs_of(it)["Metallic"].default_value for it in (steel, plain, clear)] == [1, 0, 0]
    assert inputs_of(clear)["Transmission Weight"].default_value == 1
    assert color_of(plain) == (0.352, 0.352, 0.352, 1)


def test_a_pattern_reaches_parts_bodies_and_what_an_assembly_holds(kit):
    apply = bpy.ops.pbr_occt.apply_finish
    apply(finish="GOLD", pattern="fRONT")
    assert [color_of(it) for it in pins_of("Front")] == [GOLD] * 3
    assert [materials_of(it) for it in pins_of("Back")] == [["Steel - Satin"]] * 3
    assert len({it.data for it in pins_of("Front") + pins_of("Back")}) == 1

    apply(finish="CHROME", pattern="Case")
    apply(finish="GLOSSY_PLASTIC", pattern="L?d")
    assert color_of(kit["Lid"]) == (1, 0, 0, 1)  # its own again
    assert inputs_of(kit["Lid"])["Roughness"].default_value < 0.2
    assert materials_of(kit["Tray"]) == ["Chrome"] * 2
    apply(finish="ANODISED", pattern="*pins_gold", color="#0f0")  # which only a colour is called
    assert materials_of(kit["Tray"]) == ["Anodised #00FF00", "Chrome"]
    count = len(bpy.data.materials)
    apply(finish="GOLD", pattern="pin")
    assert len(bpy.data.materials) == count


def test_the_selection_gets_a_finish_and_no_mesh_is_read_again(kit):
    from pbr_occt_addon.sync.scene_reader import SceneReader

    reader = SceneReader()
    reader.update(bpy.context.evaluated_depsgraph_get())

    def follow(scene, depsgraph):
        reader.update(depsgraph)

    bpy.app.handlers.depsgraph_update_post.append(follow)
    try:
        select(pin := pins_of("Back")[1], kit["Case"])
        reads = counters["mesh_reads"]
        bpy.ops.pbr_occt.apply_finish(finish="BRUSHED_STEEL")
        bpy.context.view_layer.update()
    finally:
        bpy.app.handlers.depsgraph_update_post.remove(follow)
    brushed = bpy.data.materials["Brushed steel"]
    assert {it for it in kit if it.active_material == brushed} == {pin, kit["Lid"], kit["Tray"]}
    assert brushed.session_uid in reader.scene.materials
    assert counters["mesh_reads"] == reads
    select()
    with pytest.raises(RuntimeError, match="select the parts"):
        bpy.ops.pbr_occt.apply_finish(finish="GOLD")


@once
def test_rules_on_the_command_line(desk):
    path = write_kit(desk.folder / "kit.step")
    rules = "*=rubber", "pin=Brushed_Aluminum", "back=anodised:ff0000", "bolt*=gold", "li=gold"
    assert desk.run("check", path, *(f"--material={it}" for it in rules)) in (0, 3)
    assert desk.warned('"bolt*"', "matches no part") and desk.warned(
        '"li"', 'nearest name is "Lid"'
    )
    assert materials_of(bpy.data.objects["Lid"]) == ["Rubber"]
    assert materials_of(pins_of("Front")[0]) == ["Brushed aluminium"]
    assert color_of(pins_of("Back")[0]) == (1, 0, 0, 1)
    for rule, said in (("a=golt", '"gold"'), ("gold", "PATTERN="), ("a=gold:red", "hex digits")):
        assert desk.run("check", path, "--material", rule) == 2 and said in desk.said[-1]


@once
@pytest.mark.parametrize(
    "flags, material",
    [
        ((), "Steel - Satin"),
        (("--no-finishes",), "CAD #999999"),
        (("--env", "{}"), "CAD #999999"),  # as such a picture was released
        (("--env", "{}", "--finishes"), "Steel - Satin"),
    ],
)
def test_when_the_command_gives_finishes(desk, flags, material):
    desk.run("check", write_kit(desk.folder / "kit.step"), *(it.format(desk.white) for it in flags))
    assert materials_of(pins_of("Front")[0]) == [material]


@once
def test_each_is_listed_and_has_a_thumbnail_of_its_colour(desk):
    from pbr_occt_addon.blender.studio.finishes.thumbnails import COLUMNS, SIDE, read_sheet

    assert desk.run("finishes") == 0
    listed = [line.split()[0] for line in desk.printed.splitlines() if line.startswith(" ")]
    assert listed == list(FINISHES) and len(listed) >= 30
    cells = (
        read_sheet().reshape(-1, SIDE, COLUMNS, SIDE, 3).swapaxes(1, 2).reshape(-1, SIDE, SIDE, 3)
    )
    assert 0 <= len(cells) - len(listed) < COLUMNS
    means = dict(zip(listed, cells[:, 18:54, 18:54].mean(axis=(1, 2)), strict=False))
    assert means["gold"][0] > 1.4 * means["gold"][2] and means["pcb"].argmax() == 1
    assert means["rubber"].max() < means["solder"].min() / 2


def cards(scene, finishes, side):
    """A row of them, each so many of the scene's units wide, under a white world."""
    for index, finish in enumerate(finishes):
        bpy.ops.mesh.primitive_plane_add(size=side, location=(side * index, 0, 0))
        bpy.context.object.data.uv_layers.remove(bpy.context.object.data.uv_layers[0])
        bpy.ops.pbr_occt.apply_finish(finish=finish.identifier)
    bpy.ops.object.camera_add(location=(side * (len(finishes) - 1) / 2, 0, 1))
    scene.camera, lens = bpy.context.object, bpy.context.object.data
    lens.type, lens.ortho_scale = "ORTHO", side * len(finishes)
    build.world((1, 1, 1))


@once
def test_each_looks_in_cycles_as_it_does_here(scene):
    opaque = [it for it in FINISHES.values() if not it.transmission]
    cards(scene, opaque, 0.02)
    scene.render.resolution_x, scene.render.resolution_y = 8 * len(opaque), 8
    scene.pbr_occt.samples, scene.pbr_occt.use_energy_restoration = 16, True
    ours, cycles = images.render(), images.render_cycles(samples=64)
    ours, cycles = (
        it[1:7, :, :3].reshape(6, -1, 8, 3)[:, :, 1:7].mean((0, 2)) for it in (ours, cycles)
    )
    np.testing.assert_allclose(ours, cycles, atol=0.025)


@once
def test_grain_has_its_true_size_in_any_unit(scene):
    pictures = []
    for unit in (1, 0.001):
        bpy.data.batch_remove(bpy.data.objects)
        scene.unit_settings.scale_length = unit
        cards(scene, [FINISHES["brushed-steel"]], 0.004 / unit)
        pictures.append(images.render()[..., 0])
    np.testing.assert_allclose(*pictures, atol=0.002)
    across = pictures[0][:, 48] - pictures[0][:, 48].mean()
    assert 6 < (np.diff(np.sign(across)) != 0).sum() < 40  # 4 mm hold 16 flecks
    assert pictures[0].std(axis=1).mean() < pictures[0].std(axis=0).mean() / 4  # along X


@once
def test_finishes_survive_a_mended_export(desk):
    step = Step()
    step.part("brushed"), step.part("gilt", (0.03, 0.01, 0.005))
    rules = "--material=brushed=brushed-steel", "--material=gilt=gold"
    path, out = step.write(desk.folder / "a.step"), desk.folder / "out"
    assert desk.run("export", path, "-o", out, "--mend", *rules) == 0
    assert "Not mended" not in desk.printed + "".join(desk.said)
    data = (out / "model.glb").read_bytes()
    document = json.loads(data[20 : 20 + struct.unpack_from("<I", data, 12)[0]])
    found = {it["name"].split()[0]: it["pbrMetallicRoughness"] for it in document["materials"]}
    assert found["Gold"]["baseColorFactor"] == pytest.approx(GOLD, abs=1e-3)
    assert {"baseColorTexture", "metallicRoughnessTexture"} <= set(found["Brushed"])
    assert [it.get("metallicFactor", 1) for it in found.values()] == [1, 1]
