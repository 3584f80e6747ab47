"""`pbr-occt selftest` and its button pass on a sound driver, and fail on a broken one."""

import sys

import bpy
import gpu
import pytest
from support import build

import pbr_occt_addon
from pbr_occt_addon.blender.cli import run
from pbr_occt_addon.blender.selftest import button, report
from pbr_occt_addon.blender.selftest.cases import CASES
from pbr_occt_addon.render.counters import counters


def standard(name):
    return next(case for case in CASES if (case.name, case.look) == (name, "STANDARD"))


def forget_shaders():
    pbr_occt_addon.unregister()
    pbr_occt_addon.register()


def test_it_passes_and_names_the_driver(addon, capfd):
    before = counters["deferred_draws"]
    status, said = run(["selftest"]), capfd.readouterr().out
    assert status == 0, said
    assert said.splitlines()[-1] == f"Passed: all {len(CASES)} scenes are right."
    card = gpu.platform
    for fact in (bpy.app.version_string, card.backend_type_get(), card.version_get()):
        assert fact in said
    assert counters["deferred_draws"] > before, "no mesh was fine enough"


@pytest.mark.skipif(bpy.app.version >= (4, 5), reason="this Blender can declare a depth write")
def test_it_passes_as_on_metal_without_a_depth_write(addon, monkeypatch, capfd):
    """With `--metal`, this also holds those shaders to Metal's rule."""
    forget_shaders()
    monkeypatch.setattr(gpu.platform, "backend_type_get", lambda: "METAL")
    status = run(["selftest"])
    forget_shaders()
    assert status == 0, capfd.readouterr().out


@pytest.mark.once
def test_every_look_has_scenes(scene):
    looks = scene.pbr_occt.bl_rna.properties["look"].enum_items.keys()
    assert {case.look for case in CASES} == set(looks)


@pytest.mark.once
@pytest.mark.parametrize(
    ("name", "function", "broken"),
    [
        ("transparency", "blend_set", lambda real: lambda mode: real("NONE")),
        ("fine mesh", "depth_test_set", lambda real: lambda mode: real("ALWAYS")),
        ("shadow", "depth_mask_set", lambda real: lambda on: real(False)),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_driver_that_ignores_a_state_is_caught(addon, monkeypatch, name, function, broken):
    monkeypatch.setattr(gpu.state, function, broken(getattr(gpu.state, function)))
    outcome = report.outcome(standard(name))
    assert outcome.startswith(f"FAILED  Standard: {name}\n") and "in place of" in outcome


@pytest.mark.once
def test_a_driver_that_compiles_nothing_fails_every_scene(addon, monkeypatch, capfd):
    def refuse(info):
        raise Exception("Shader Compile Error")

    forget_shaders()
    monkeypatch.setattr(gpu.shader, "create_from_info", refuse)
    status, said = run(["selftest"]), capfd.readouterr().out
    assert status == 4
    assert said.splitlines()[-1].startswith(f"Failed: {len(CASES)} of {len(CASES)} scenes")
    assert said.count("refused to compile") >= len(CASES)


@pytest.mark.once
def test_the_button_leaves_the_file_alone(scene, capfd):
    def contents():
        return {each.session_uid for each in bpy.data.user_map()}

    build.still_life()
    before = contents()
    assert bpy.ops.pbr_occt.selftest() == {"FINISHED"}
    assert contents() == before and bpy.context.scene == scene
    assert button.last_report[-1].startswith("Passed")
    assert "Driver:" in capfd.readouterr().out


@pytest.mark.once
def test_the_button_outlives_a_crash_and_reports_it(scene, monkeypatch):
    crash = f"import os; print({report.TITLE!r}, flush=True); os.write(2, b'lost'); os._exit(9)"
    monkeypatch.setattr(button, "_command", lambda: [sys.executable, "-c", crash])
    with pytest.raises(RuntimeError, match="ended with status 9"):
        bpy.ops.pbr_occt.selftest()
    assert button.last_report[:2] == [report.TITLE, "lost"]
