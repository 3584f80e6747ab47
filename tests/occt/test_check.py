"""`check_occt`. That its rules are true is shown in test_rules_in_the_viewer.py."""

import bpy
import pytest
from support import build
from support.occt.cases import CASES, Stage, build_case, findings

pytestmark = pytest.mark.usefixtures("addon")


@pytest.mark.parametrize("name", CASES)
def test_a_fault_breaks_its_rule_and_no_other(name):
    build_case(name, faulty=True)
    assert {finding.rule for finding in findings()} == CASES[name][0]


@pytest.mark.once
@pytest.mark.parametrize("name", [name for name in CASES if name != "blending_is_not_sorted"])
def test_the_scene_without_the_fault_has_no_findings(name):
    build_case(name, faulty=False)
    assert findings() == []


def test_every_rule_has_a_case_for_the_viewer():
    from pbr_occt_addon.sync.occt.check.rules import RULES

    assert set(RULES) == {"diffuse-sun", "working-space"}.union(
        *(rules for rules, _ in CASES.values())
    )


def test_a_smooth_dim_hdri_has_no_findings():
    Stage()
    build.world(build.smooth_sky(), 0.8, rotation=(0, 0, 1))
    assert findings() == []


def test_udim_tiles_and_a_broken_world_are_named():
    stage = Stage()
    tiles = bpy.data.images.new("Tiles", 4, 4, tiled=True)
    stage.set("Base Color", build.node(stage.tree, "TexImage", image=tiles).outputs[0])
    gone = bpy.data.images.new("Gone", 4, 4)
    gone.source, gone.filepath = "FILE", "//gone.exr"
    build.world(gone)
    assert {(it.rule, it.name) for it in findings()} == {
        ("image-source", "Material"),
        ("world", "World"),
    }


def test_it_checks_what_renders_and_not_what_the_viewport_shows():
    Stage()
    build.lamp("AREA", (0, 0, 1), 10).hide_viewport = True
    build.lamp("POINT", (0, 0, 1), 10).hide_render = True
    assert [(it.rule, it.name) for it in findings()] == [("area-lamp", "AREA")]


def test_a_click_selects_the_users_of_a_material_and_its_slot():
    stage = Stage()
    glass = build.pbr(**{"Transmission Weight": 1})
    cube = build.primitive("cube", stage.material)
    cube.data.materials.append(glass)
    cube.data.polygons[0].material_index = 1
    ball = build.primitive("uv_sphere", glass)
    stage.card.select_set(True)
    assert len(findings()) == 1
    assert bpy.ops.pbr_occt.select_finding(index=0) == {"FINISHED"}
    assert set(bpy.context.selected_objects) == {cube, ball}
    assert bpy.context.object.active_material == glass
    bpy.data.batch_remove([cube, ball])
    assert bpy.ops.pbr_occt.select_finding(index=0) == {"CANCELLED"}


def test_a_finding_is_one_line_whatever_the_name():
    Stage()
    build.lamp("AREA", (0, 0, 1), 10).name = "{0}\n\x1b[2J"
    assert str(findings()[0]).startswith('Lamp "{0}  [2J": it is left out')


def test_the_last_render_outlives_a_check(tmp_path):
    Stage()
    bpy.ops.render.render()
    result, before, after = bpy.data.images["Render Result"], tmp_path / "a.png", tmp_path / "b.png"
    result.save_render(str(before))
    findings()
    result.save_render(str(after))
    assert before.read_bytes() == after.read_bytes()
