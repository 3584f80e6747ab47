"""STEP, IGES and BREP files, into Blender."""

import shutil
import sys
import types

import bpy
import numpy as np
import pytest
from support.cad.blender import (
    AS_THE_WINDOW,
    bounds_in_mm,
    color_of,
    imported,
    materials_of,
    write_kit,
)
from support.cad.step_writer import Step
from support.images import read_image
from support.model_files import POINTS
from support.model_files import obj as obj_text
from support.shared import shared

from pbr_occt_addon.blender.cad import objects
from pbr_occt_addon.common import InputError
from pbr_occt_addon.formats.cad import child, reader, signatures
from pbr_occt_addon.progress import finish

once = pytest.mark.once


def stem(block):
    return block.name.partition(".")[0]


def sag_in_mm(pin):
    """How far the middles of a pin's side lie within its radius of 5."""
    sides = [face.center for face in pin.polygons if abs(face.normal.z) < 0.5]
    return 5 - 1000 * min(centre.xy.length for centre in sides)


def test_objects_that_are_made_early_get_the_same_names(scene, samples, monkeypatch):
    def family():
        imported(samples / "rig.step")
        found = {it.name: (it.type, it.parent and it.parent.name) for it in bpy.data.objects}
        bpy.data.batch_remove(list(bpy.data.objects))
        return found

    usual = family()
    monkeypatch.setattr(objects, "_MADE_EARLY", 2)
    assert len(usual) > 4 and family() == usual


def test_an_assembly_in_metres_keeps_size_names_hierarchy_sharing_and_colours(scene, samples):
    assert "SI_UNIT($,.METRE.)" in (samples / "rig.step").read_text("utf-8")
    parts = imported(samples / "rig.step")
    pins = {(stem(obj.parent), stem(obj)): obj for obj in parts if obj.data.name == "Pin"}
    assert set(pins) == {(pair, pin) for pair in ("Near", "Far") for pin in ("Pin", "Blue pin")}
    assert {pin.parent.parent.name for pin in pins.values()} == {"Rig"}
    assert sorted(mesh.name for mesh in bpy.data.meshes) == ["Gehäuse", "Pin"]
    far_blue = bounds_in_mm([pins["Far", "Blue pin"]])
    np.testing.assert_allclose(far_blue, [(-5, 235, 0), (5, 245, 20)], atol=0.03)
    for (_, name), pin in pins.items():
        assert color_of(pin) == ((1, 0, 0, 1) if name == "Pin" else (0, 0, 1, 1))

    block = bpy.data.objects["Gehäuse"]
    np.testing.assert_allclose(bounds_in_mm([block]), [(0, 0, 50), (10, 20, 80)], atol=1e-4)
    for face in block.data.polygons:
        expected = (0, 1, 0, 1) if face.normal.z > 0.9 else (0.2, 0.2, 0.2, 0.25)
        assert color_of(block, face.material_index) == expected

    pin = bpy.data.meshes["Pin"]
    for face in pin.polygons:
        for corner, vertex in zip(face.loop_indices, face.vertices, strict=True):
            x, y, z = pin.vertices[vertex].co
            is_cap = abs(face.normal.z) > 0.5
            true = (0, 0, 1 if z > 0.01 else -1) if is_cap else (x / 0.005, y / 0.005, 0)
            np.testing.assert_allclose(pin.corner_normals[corner].vector, true, atol=1e-3)
    assert 0.005 < sag_in_mm(pin) < 0.025  # a thousandth of its diagonal


@once
def test_a_fine_import_of_utf_16_into_a_scene_in_millimetres(scene, samples, tmp_path):
    path = tmp_path / "Größe 日本.STP"
    path.write_text((samples / "rig.step").read_text("utf-8"), "utf-16", newline="\r\n")
    scene.unit_settings.scale_length = 0.001
    imported(path, fineness="FINE")
    assert bpy.data.objects["Gehäuse"].dimensions[:] == pytest.approx((10, 20, 30))
    bpy.data.meshes["Pin"].transform(np.diag([0.001, 0.001, 0.001, 1]).tolist())
    assert 0 < sag_in_mm(bpy.data.meshes["Pin"]) < 0.005


@once
def test_inches(scene):
    cube = imported(shared("assets/cad/cube-in.step"))  # its edges are 39.37 inches
    assert np.ptp(bounds_in_mm(cube), axis=0) == pytest.approx([1000] * 3, rel=1e-5)


@once
def test_a_real_assembly_is_exported_with_its_parts(desk):
    assert desk.run("export", shared("assets/cad/as1-oc-214.stp"), "-o", desk.folder / "out") == 0
    assert not desk.said
    users = {mesh.name: mesh.users for mesh in bpy.data.meshes}
    assert users == {"plate": 1, "l-bracket": 2, "rod": 1, "bolt": 6, "nut": 8}


@once
def test_parts_in_other_files_are_found_and_a_missing_one_is_named(desk):
    folder = shutil.copytree(
        shared("assets/cad/parts-in-other-files"),
        desk.folder / "parts",
        ignore=shutil.ignore_patterns("TAIL_TURBINE.stp"),
    )
    assert desk.run("check", folder / "s1-c5-214.stp") in (0, 3)
    assert desk.warned("TAIL_TURBINE.stp", "missing")
    assert len(bpy.data.meshes) == 7  # of the eight files that hold faces


@once
def test_open_and_reversed_faces_show_and_a_lost_one_is_counted(desk, samples):
    words = "--view", "bottom", "--size", "40x20", "--samples", 1, "--env", desk.white
    assert desk.run("render", samples / "sheet.brep", "-o", desk.folder / "a.exr", *words) == 0
    assert desk.warned("1 of its faces could not be meshed", 'in "sheet"')
    left, right = read_image(desk.folder / "a.exr")[10, [10, 30], 0]
    assert left == pytest.approx(right, abs=0.01) and 0.45 < left < 0.6  # the uncoloured grey


@once
def test_wires_alone_are_refused(desk, samples):
    assert "only wires" in desk.refusal("wire.step", (samples / "wire.step").read_bytes())


@once
@pytest.mark.parametrize("name", ["rig.step", "block.igs", "sheet.brep"])
def test_a_broken_file_is_refused_before_occt_starts(desk, samples, monkeypatch, own_occt, name):
    monkeypatch.delattr(child, "Child")
    data = (samples / name).read_bytes()
    assert "cut short" in desk.refusal(name, data[: len(data) * 3 // 4])
    assert "is empty" in desk.refusal(name, b"")
    assert "is not a" in desk.refusal(name, "<html>Not found</html>")
    monkeypatch.setattr(signatures, "MAX_BYTES", 100)
    assert "the limit is" in desk.refusal(name, data)


@once
def test_without_the_library_the_message_says_how_to_get_it(desk, samples, monkeypatch):
    monkeypatch.setattr(reader, "has_library", lambda: False)
    assert '".[cad]"' in desk.refusal("rig.step", (samples / "rig.step").read_bytes())


@pytest.fixture
def children(monkeypatch, own_occt):
    started, start = [], child.Child
    monkeypatch.setattr(child, "Child", lambda: started.append(start()) or started[-1])
    return started


@once
def test_step_garbled_step_and_iges_in_one_render_share_occt(desk, samples, children):
    step = (samples / "rig.step").read_text("utf-8")
    garbled = desk.write("garbled.step", step.replace("ENDSEC;\nEND", "#9999 = ((;\nENDSEC;\nEND"))
    files = samples / "rig.step", garbled, samples / "block.igs"
    assert desk.run("render", *files, "-o", desk.folder, "--size", "8x8", "--samples", 1) == 0
    assert desk.warned("found errors") and desk.warned("garbled.step", "found errors")
    (block,) = bpy.data.collections["block"].objects
    np.testing.assert_allclose(bounds_in_mm([block]), [(0, 0, 0), (10, 20, 30)], atol=1e-4)
    assert color_of(block) == (0, 1, 0, 1)
    (only,) = children
    assert only.process.poll() is not None


@once
def test_a_crash_of_occt_is_an_error_that_names_the_file(samples, children):
    steps = reader.read_steps(samples / "rig.step")
    next(steps)
    children[0].process.kill()
    with pytest.raises(InputError, match=r"rig\.step: OCCT crashed"):
        finish(steps)


@once
def test_occt_is_stopped_when_it_makes_no_progress(samples, monkeypatch, own_occt):
    monkeypatch.setattr(reader, "PATIENCE", 1e-4)
    monkeypatch.setattr(reader, "PATIENCE_PER_MB", 0)
    with pytest.raises(InputError, match="no progress"):
        finish(reader.read_steps(samples / "rig.step"))


@once
def test_cancelling_ends_occt(samples, children):
    steps = reader.read_steps(samples / "rig.step")
    next(steps)
    steps.close()
    assert children[0].process.poll() not in (None, 0)


@once
def test_settings_for_another_python_and_another_add_ons_ocp_do_no_harm(
    samples, tmp_path, monkeypatch, own_occt
):
    (tmp_path / "OCP").mkdir()
    (tmp_path / "OCP" / "__init__.py").write_text('__version__ = "7.7.2"')
    (tmp_path / "numpy.py").write_text("raise ImportError")
    monkeypatch.setenv("PYTHONHOME", str(tmp_path))
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    monkeypatch.setitem(sys.modules, "OCP", types.ModuleType("OCP"))
    monkeypatch.syspath_prepend(tmp_path)
    assert len(finish(reader.read_steps(samples / "rig.step")).parts) == 2

    (tmp_path / "numpy.py").unlink()
    monkeypatch.setattr(sys, "path", [str(tmp_path)])
    with pytest.raises(InputError, match=r"needs OCP 8\.0, but .* is 7\.7\.2\. If another add-on"):
        finish(reader.read_steps(samples / "rig.step"))


def test_a_script_gets_what_the_first_release_gave(scene, tmp_path):
    imported(write_kit(tmp_path / "kit.step"))
    case = bpy.data.objects["Case"]
    assert not case.children and len(case.data.vertices) == 2 * 6 * 4
    assert materials_of(case) == ["CAD #FF0000", "CAD #CC9966", "CAD #0000FF"]
    assert materials_of(bpy.data.objects["Pin"]) == ["CAD #999999"]


def test_bodies_are_named_closed_objects_with_the_files_edges(scene, samples, tmp_path):
    imported(write_kit(tmp_path / "kit.step"), **AS_THE_WINDOW)
    assert sorted(it.name for it in bpy.data.objects["Case"].children) == ["Lid", "Tray"]
    imported(samples / "rig.step", separate_bodies=True)
    for mesh in bpy.data.meshes:
        assert len(mesh.vertices) - len(mesh.edges) + len(mesh.polygons) == 2  # Euler's, for a ball
        assert not mesh.validate()
    pin = bpy.data.objects["Blue pin"].data
    assert 360 / (len(pin.vertices) / 2) == pytest.approx(8.2, abs=0.4)  # at most 8.6
    for edge, kind in zip(pin.edges, pin.attributes["cad_edge"].data, strict=True):
        one, other = (pin.vertices[it].co for it in edge.vertices)
        is_rim = one.z == other.z and (one - other).length < 0.001
        assert kind.value == 2 if is_rim else kind.value in (0, 3)  # a facet's edge, or the seam
    assert [it.value for it in pin.attributes["cad_edge"].data].count(3) == 1
    for face in pin.polygons:
        for corner, vertex in zip(face.loop_indices, face.vertices, strict=True):
            true = (
                face.normal if abs(face.normal.z) > 0.5 else (*pin.vertices[vertex].co.xy * 200, 0)
            )
            np.testing.assert_allclose(pin.corner_normals[corner].vector, true, atol=1e-3)


@once
def test_a_lone_body_keeps_its_name_where_its_part_has_none(scene, tmp_path):
    step = Step()
    step.product("Open CASCADE STEP translator 7.7 1", [step.box((0, 0, 0), (1, 1, 1), "Lid")[0]])
    (lid,) = imported(step.write(tmp_path / "file.step"), separate_bodies=True)
    assert lid.name == "Lid"


@once
def test_any_axis_can_be_up(scene, tmp_path):
    step = Step()
    step.part("part", (0.01, 0.02, 0.03))
    part = imported(step.write(tmp_path / "part.step"), up="Y")
    np.testing.assert_allclose(bounds_in_mm(part), [(0, -30, 0), (10, 0, 20)], atol=1e-4)
    for axis, height in zip("XYZ", (10, 20, 30), strict=True):
        for sign, heights in (("", (0, height)), ("-", (-height, 0))):
            bpy.ops.pbr_occt.stand_up(up=sign + axis)
            assert bounds_in_mm(part)[:, 2] == pytest.approx(heights, abs=1e-4)
            assert part[0].matrix_world.determinant() == pytest.approx(1)


@once
def test_the_command_stands_any_model_up(desk):
    path = desk.write("tall.obj", obj_text((POINTS + 1) * (0.01, 0.02, 0.03)))
    heights = []
    for flags in ((), ("--up", "y"), ("--up=-x",)):
        assert desk.run("check", path, *flags) in (0, 3)
        heights.append(bounds_in_mm([it for it in bpy.data.objects if it.type == "MESH"]))
    assert heights[1][:, 2] == pytest.approx(heights[0][:, 1], abs=1e-3)
    assert heights[2][:, 2] == pytest.approx(-heights[0][::-1, 0], abs=1e-3)
    assert desk.run("check", path, "--up", "w") == 2


@once
def test_the_command_keeps_meshes_until_the_file_changes(desk, monkeypatch):
    from pbr_occt_addon.formats.cad import cache

    monkeypatch.setenv("PBR_OCCT_CACHE", str(desk.folder / "cache"))
    monkeypatch.setattr(cache, "_LEAST_BYTES", 0)
    jobs, begin = [], child.Child.begin
    monkeypatch.setattr(child.Child, "begin", lambda *it: jobs.append(begin(*it)))

    def listed(revision):
        assert desk.run("parts", write_kit(desk.folder / "kit.step", revision)) == 0
        return desk.printed

    first = listed(1)
    assert listed(1) == first and len(jobs) == 1
    (arrays,) = desk.folder.glob("cache/meshes/*/arrays.npz")
    monkeypatch.setattr(
        cache, "MOST_BYTES", 2.5 * sum(it.stat().st_size for it in arrays.parent.iterdir())
    )
    arrays.write_bytes(arrays.read_bytes()[:500])
    assert listed(1) == listed(1) == first and len(jobs) == 2
    assert "Pin long" in listed(2) and "v3" in listed(3)
    assert not arrays.exists() and len(list(desk.folder.glob("cache/meshes/*"))) <= 2
