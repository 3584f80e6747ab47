"""`pbr-occt render`"""

import os
import struct
import subprocess
import sys

import bpy
import numpy as np
import pytest
from support import build
from support.images import assert_agree, read_image, render
from support.shared import HDRIS, ROOT, shared

from pbr_occt_addon.blender.cli import run
from pbr_occt_addon.formats.exr import encode_exr
from pbr_occt_addon.formats.occt import pack_cube_map

EXPORTERS = {
    "glb": lambda path: bpy.ops.export_scene.gltf(filepath=path),
    "gltf": lambda path: bpy.ops.export_scene.gltf(filepath=path, export_format="GLTF_SEPARATE"),
    "obj": lambda path: bpy.ops.wm.obj_export(filepath=path),
    "stl": lambda path: bpy.ops.wm.stl_export(filepath=path),
    "ply": lambda path: bpy.ops.wm.ply_export(filepath=path),
    "blend": lambda path: bpy.ops.wm.save_as_mainfile(filepath=path),
}


def command(*arguments):
    return run(["render", "--size", "96x64", "--samples", "1", *map(str, arguments)])


@pytest.fixture
def model(scene, tmp_path):
    def write(kind, **placement):
        build.primitive("monkey", build.pbr(), **placement)
        path = tmp_path / f"mon key ü.{kind}"
        EXPORTERS[kind](str(path))
        return path

    return write


@pytest.fixture
def white(scene, tmp_path):
    path = tmp_path / "white.hdr"
    path.write_bytes(
        b"#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 2 +X 4\n" + bytes([128] * 3 + [129]) * 8
    )
    return path


def assert_refused(capfd, status, *words):
    lines = capfd.readouterr().err.splitlines()
    assert status == 1
    assert len(lines) == 1, lines
    assert all(str(word) in lines[0] for word in words), lines


@pytest.mark.parametrize("kind", EXPORTERS)
@pytest.mark.parametrize("placement", [{"size": 0.002}, {"size": 900, "location": (5000, 0, 0)}])
def test_any_model_is_framed(model, white, tmp_path, kind, placement):
    assert command(model(kind, **placement), "-o", tmp_path / "out.exr", "--env", white) == 0
    picture = read_image(tmp_path / "out.exr")
    rows, columns = np.nonzero(picture[..., 2] < 0.97)
    assert 0 < rows.min() < 20 and 44 < rows.max() < 63
    assert 0 < columns.min() < 40 and 56 < columns.max() < 95


def test_the_chart_runs_rough_to_the_right_and_metallic_upwards(white, tmp_path):
    assert (
        run(["render", "-o", str(tmp_path / "chart.exr"), "--env", str(white), "--size", "75x75"])
        == 0
    )
    chart = read_image(tmp_path / "chart.exr")[7::10, 7::10, :3]
    np.testing.assert_allclose(chart[0, 0], [0.8, 0.4, 0.2], atol=0.01)
    np.testing.assert_allclose(chart[6, 0], 0.04 + 0.96 * np.array([0.8, 0.4, 0.2]), atol=0.01)
    assert (np.diff(chart[0, 1:, 0]) < 0).all()


def test_a_blend_file_renders_as_f12_and_names_what_is_not_shown(scene, tmp_path, capfd):
    build.still_life()
    build.lamp("AREA", (0, 0, 4), 10).name = "Soft\x1b[2Jbox"
    build.camera((3, -9, 3))
    expected = render()
    EXPORTERS["blend"](str(tmp_path / "shot.blend"))
    assert run(["render", str(tmp_path / "shot.blend"), "-o", str(tmp_path / "a#{b}.exr")]) == 0
    assert np.array_equal(read_image(tmp_path / "a#{b}.exr"), expected)
    assert 'Warning: Lamp "Soft [2Jbox"' in capfd.readouterr().err


@pytest.mark.once
@pytest.mark.parametrize("hdri", HDRIS)
@pytest.mark.parametrize(
    "name", ["MetalRoughSpheresNoTextures.glb", "WaterBottle/WaterBottle.gltf"]
)
def test_the_shared_models_under_the_shared_hdris(scene, tmp_path, capfd, name, hdri):
    paths = shared(f"assets/models/{name}"), "--env", shared(f"assets/environments/{hdri}")
    assert command(*paths, "-o", tmp_path / "out.exr") == 0
    assert "Warning" not in capfd.readouterr().err
    picture = read_image(tmp_path / "out.exr")
    bpy.data.batch_remove(bpy.data.meshes[:])
    bpy.context.scene.camera = bpy.data.objects["Camera"]
    assert np.isfinite(picture).all()
    assert (abs(picture - render()).max(axis=-1) > 0.01).mean() > 0.08


@pytest.mark.parametrize("kind", ["glb", "gltf", "stl", "ply", "blend"])
@pytest.mark.parametrize("share", [0, 0.6, 0.97])
def test_a_cut_model_is_refused(model, tmp_path, capfd, kind, share):
    path = model(kind)
    path.write_bytes(path.read_bytes()[: int(path.stat().st_size * share)])
    capfd.readouterr()
    assert_refused(capfd, command(path, "-o", tmp_path / "out.png"), path)
    assert not (tmp_path / "out.png").exists()


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("text.obj", b"hello\n"),
        ("text.glb", b"hello\n"),
        ("part.step", b"ISO-10303-21;"),
        ("huge.stl", bytes(80) + struct.pack("<I", 2**31) + bytes(50)),
        (
            "huge.ply",
            b"ply\nformat ascii 1.0\nelement vertex 2000000000\nproperty float x\nend_header\n",
        ),
        ("missing.glb", None),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_no_model_is_refused(scene, tmp_path, capfd, name, content):
    if content:
        (tmp_path / name).write_bytes(content)
    assert_refused(capfd, command(tmp_path / name, "-o", tmp_path / "out.png"), name)


def test_a_cube_map_lights_as_the_panorama_it_was_made_from(scene, tmp_path):
    sky = build.smooth_sky()
    (tmp_path / "flat.exr").write_bytes(encode_exr(sky))
    (tmp_path / "cube.exr").write_bytes(encode_exr(pack_cube_map(sky, 64)))
    for name in ("flat", "cube"):
        assert command("--env", tmp_path / f"{name}.exr", "-o", tmp_path / f"{name}-out.exr") == 0
    assert_agree(read_image(tmp_path / "cube-out.exr"), read_image(tmp_path / "flat-out.exr"))


def test_a_broken_hdri_is_refused(white, tmp_path, capfd):
    white.write_bytes(white.read_bytes()[:-9])
    assert_refused(capfd, command("-o", tmp_path / "out.png", "--env", white), white)


def test_no_input_is_overwritten(scene, white, tmp_path, capfd):
    before = white.read_bytes()
    build.world(bpy.data.images.load(str(white)))
    EXPORTERS["blend"](str(tmp_path / "lit.blend"))
    capfd.readouterr()
    assert_refused(capfd, command("-o", white, "--env", white), white)
    assert_refused(capfd, command(tmp_path / "lit.blend", "-o", white), white)
    assert white.read_bytes() == before


def test_an_unwritable_or_unknown_output_is_refused(white, tmp_path, capfd):
    assert_refused(capfd, command("-o", white / "out.png"), white)
    assert_refused(capfd, command("-o", tmp_path / "out.svg"), "out.svg", ".png")


@pytest.mark.parametrize("flags", [["--size", "big"], ["--size", "99999x9"], ["--samples", "0"]])
def test_bad_usage_exits_with_2(scene, tmp_path, flags):
    assert command("-o", tmp_path / "out.png", *flags) == 2


def in_child(*arguments, **options):
    words = [sys.executable, "-m", "pbr_occt_addon", "render", "--size", "64x64", *arguments]
    return subprocess.run(words, cwd=ROOT, capture_output=True, text=True, timeout=120, **options)


def test_no_embedded_script_runs(scene, tmp_path):
    touch = f"open({str(tmp_path / 'ran')!r}, 'w')"
    script = bpy.data.texts.new("startup.py")
    script.write(touch)
    script.use_module = True
    build.primitive("cube").driver_add("location", 0).driver.expression = f"{touch} and 1"
    EXPORTERS["blend"](str(tmp_path / "scripted.blend"))
    (tmp_path / "ran").unlink(missing_ok=True)
    assert in_child(tmp_path / "scripted.blend", "-o", tmp_path / "out.png").returncode == 0
    assert not (tmp_path / "ran").exists()


@pytest.mark.once
@pytest.mark.parametrize("name", ["out.png", "out.exr", "out.jpg"])
def test_a_full_disk_leaves_the_earlier_picture(tmp_path, name):
    resource = pytest.importorskip("resource", reason="only on POSIX: resource limits")
    (tmp_path / name).write_bytes(b"earlier")
    done = in_child(
        *("-o", tmp_path / name, "--samples", "1", "--no-world-shadows"),
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (1024, 1024)),
        env=os.environ | {"MESA_SHADER_CACHE_DISABLE": "true", "PYTHONDONTWRITEBYTECODE": "1"},
    )
    assert done.returncode == 1, done.stderr
    (line,) = (it for it in done.stderr.splitlines() if not it.endswith("%"))  # but for progress
    assert str(tmp_path) in line
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"earlier"]


@pytest.mark.skipif(sys.platform != "linux", reason="only on Linux: it hides the drivers")
def test_with_no_driver_a_render_names_what_to_install(tmp_path):
    hidden = dict.fromkeys(
        ("__EGL_VENDOR_LIBRARY_FILENAMES", "VK_ICD_FILENAMES"), str(tmp_path / "x")
    )
    done = in_child("-o", tmp_path / "out.png", env=os.environ | hidden)
    assert done.returncode == 1 and "apt install" in done.stderr
    script = (
        "import bpy, pbr_occt_addon; pbr_occt_addon.register();"
        "bpy.context.scene.render.engine = 'PBR_OCCT'; bpy.ops.render.render()"
    )
    options = {"capture_output": True, "text": True, "timeout": 120, "env": os.environ | hidden}
    done = subprocess.run([sys.executable, "-c", script], cwd=ROOT, **options)
    assert "RuntimeError" in done.stderr and "apt install" in done.stderr
