"""`export_occt`, `pbr-occt export` and `pbr-occt check`, without the viewer."""

import json
import math
import shutil
import struct
import subprocess

import bpy
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import build
from support.images import read_image
from support.occt.cases import Stage

from pbr_occt_addon.formats.draw_script import quoted

pytestmark = pytest.mark.usefixtures("addon")

FILES = {"model.glb", "cubemap.exr", "scene.json", "view.tcl"}


def export(folder):
    assert bpy.ops.pbr_occt.export_occt(directory=str(folder)) == {"FINISHED"}
    return json.loads((folder / "scene.json").read_text())


def model_in(folder):
    data = (folder / "model.glb").read_bytes()
    assert struct.unpack_from("<I", data, 8) == (len(data),)
    return json.loads(data[20 : 20 + struct.unpack_from("<I", data, 12)[0]])


def command(*arguments):
    from pbr_occt_addon.blender.cli import run

    return run([str(each) for each in arguments])


def test_the_camera_and_lamps_are_in_occts_units(tmp_path):
    stage = Stage()
    stage.scene.render.resolution_x, stage.scene.render.resolution_y = 400, 200
    stage.scene.render.resolution_percentage, stage.camera.data.lens = 50, 36
    stage.sun.data.use_shadow = False
    spot = {"spot_size": math.radians(40), "spot_blend": 0.25, "color": (0.5, 0.25, 0)}
    build.lamp("SPOT", (0, 0, 2), 80 * math.pi, use_custom_distance=True, cutoff_distance=7, **spot)
    scene = export(tmp_path)
    assert {path.name for path in tmp_path.iterdir()} == FILES
    assert (scene["format"], scene["version"], scene["size"]) == ("pbr-occt scene", 1, [200, 100])
    assert scene["camera"]["fov_y"] == pytest.approx(2 * math.degrees(math.atan(0.25)))
    first, second = scene["lights"]
    assert (first["name"], first["shadow"], second["shadow"]) == ("SPOT", True, False)
    numbers = [first[key] for key in ("intensity", "range", "angle", "blend")] + first["color"]
    assert numbers == pytest.approx([10, 7, 40, 0.25, 1, 0.5, 0])
    assert [second["intensity"], *second["direction"]] == pytest.approx(
        [2.5, 0, -0.6, -0.8], abs=1e-6
    )


def test_the_cube_map_is_turned_and_dimmed(tmp_path):
    Stage()
    build.world(build.smooth_sky(), 0.5, rotation=(0, 0, math.pi / 2))
    export(tmp_path)
    tiles = read_image(tmp_path / "cubemap.exr")
    assert tiles.shape[:2] == (6 * 512, 512)
    # The first tile looks along +Y, and the Mapping node turns that to -X, where red is 0.1.
    assert tiles[256, 256, :3] == pytest.approx(np.array([0.1, 0.6, 0.6]) / 2, abs=0.003)


def test_names_order_and_shared_meshes_are_kept(tmp_path):
    stage = Stage()
    for name in ("Zebra", 'A "[b]"'):
        build.link(name, stage.card.data, (0, 0, 1))
    export(tmp_path)
    model = model_in(tmp_path)
    names = [model["nodes"][index]["name"] for index in model["scenes"][0]["nodes"]]
    assert names == [obj.name for obj in stage.scene.objects if obj.type == "MESH"]
    assert [mesh["name"] for mesh in model["meshes"]] == ["Plane"]


def test_the_users_file_stays_as_it_was(tmp_path):
    def state():
        kinds = ("objects", "meshes", "materials", "images", "scenes", "collections", "cameras")
        names = [set(getattr(bpy.data, kind).keys()) - {"Render Result"} for kind in kinds]
        context = bpy.context
        return names, context.mode, context.object, context.selected_objects

    stage = Stage()
    stage.card.scale.x = 2
    stage.scene.frame_set(7)
    bpy.ops.object.mode_set(mode="EDIT")
    bpy.ops.mesh.subdivide()
    before = state()
    export(tmp_path)
    assert state() == before
    assert (stage.scene.frame_current, stage.scene.render.engine) == (7, "PBR_OCCT")
    assert model_in(tmp_path)["accessors"][0]["count"] == 9  # with the edit that is under way


def test_a_simulated_object_is_exported_where_it_is(tmp_path):
    stage = Stage()
    bpy.ops.rigidbody.object_add()
    for frame in range(1, 20):
        stage.scene.frame_set(frame)
    height = stage.card.matrix_world.translation.z
    export(tmp_path)
    assert height < -1
    assert model_in(tmp_path)["nodes"][0]["translation"][1] == pytest.approx(height)


@pytest.mark.parametrize("fault", ["camera", "faces", "gone.exr", "is an input", "is a folder"])
def test_a_refusal_leaves_the_earlier_export_whole(tmp_path, fault):
    stage = Stage()
    export(tmp_path)
    stage.card.location.x = 1
    if fault == "camera":
        stage.scene.camera = None
    elif fault == "faces":
        stage.card.hide_render = True
    elif fault == "gone.exr":
        image = bpy.data.images.new("Gone", 4, 4)
        image.source, image.filepath = "FILE", "//gone.exr"
        build.world(image)
    elif fault == "is an input":
        build.world(bpy.data.images.load(str(tmp_path / "cubemap.exr")))
    else:
        (tmp_path / "view.tcl").unlink()
        (tmp_path / "view.tcl").mkdir()

    def contents():
        return {path: path.is_file() and path.read_bytes() for path in tmp_path.iterdir()}

    before = contents()
    with pytest.raises(RuntimeError, match=fault):
        export(tmp_path)
    assert contents() == before
    assert (len(bpy.data.meshes), len(bpy.data.scenes), len(bpy.data.collections)) == (1, 1, 0)


def test_the_commands_report_by_their_exit_status(tmp_path, capfd):
    Stage()
    clean, faulty = tmp_path / "clean.blend", tmp_path / "faulty.blend"
    bpy.ops.wm.save_as_mainfile(filepath=str(clean), copy=True)
    build.lamp("AREA", (0, 0, 1), 10)
    bpy.ops.wm.save_as_mainfile(filepath=str(faulty), copy=True)
    capfd.readouterr()
    assert command("check", clean) == 0
    assert capfd.readouterr().out == "No findings\n"
    assert command("check", faulty, "--json") == 3
    report = json.loads(capfd.readouterr().out)
    assert (report["format"], report["version"]) == ("pbr-occt check", 1)
    assert [(it["rule"], it["name"]) for it in report["findings"]] == [("area-lamp", "AREA")]
    assert command("check", tmp_path / "absent.glb") == 1
    assert "absent.glb" in capfd.readouterr().err

    saved, out = faulty.read_bytes(), tmp_path / "out"
    assert command("export", faulty, "-o", out) == 0
    assert {path.name for path in out.iterdir()} == FILES and faulty.read_bytes() == saved
    capfd.readouterr()
    assert command("export", out / "model.glb", "-o", out) == 1
    assert "model.glb: is an input" in capfd.readouterr().err


@pytest.mark.once
@pytest.mark.skipif(not shutil.which("occt-draw"), reason="`occt-draw` is not installed")
def test_any_name_stays_text_in_tcl(tmp_path):
    names = ['"; exit 7; "', "[exit 7]", "$env(HOME)", "{", "a\\", "a\nb\x1a", "\\u0041"]

    @given(st.text(st.characters(min_codepoint=1, max_codepoint=0xFFFF, codec="utf-8")))
    def collect(name):
        names.append(name)

    collect()
    lines = [
        f"puts CODE:[binary encode hex [encoding convertto utf-8 {quoted(it)}]]" for it in names
    ]
    (tmp_path / "names.tcl").write_text("\n".join([*lines, "exit"]))
    arguments = ["occt-draw", "-b", "-f", tmp_path / "names.tcl"]
    done = subprocess.run(arguments, capture_output=True, text=True, timeout=60, check=True)
    codes = [line[5:] for line in done.stdout.splitlines() if line.startswith("CODE:")]
    assert [bytes.fromhex(code).decode() for code in codes] == names
