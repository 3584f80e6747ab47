"""Batches that could lose data, signals, a full temporary folder, and awkward names."""

import json
import os
import shutil
import signal
import subprocess
import sys
import time

import pytest
from PIL import Image
from support.images import read_image
from support.model_files import WHITE_HDR, Desk, binary_stl, gltf, obj, ply, share_of
from support.shared import ROOT

pytestmark = pytest.mark.once
linux = pytest.mark.skipif(sys.platform != "linux", reason="only on Linux: names, mounts, signals")
SMALL = "--size", "16x16", "--samples", "1"
RENDER = [sys.executable, "-m", "pbr_occt_addon", "render"]


@pytest.fixture
def desk(scene, tmp_path, capfd):
    return Desk(tmp_path, capfd)


def red_model(desk, name, texture, key="map_Kd", tail=""):
    path = desk.write(name, obj(head="mtllib red.mtl\nusemtl red\n") + tail)
    path.with_name("red.mtl").write_text(f"newmtl red\n{key} {texture}\n")
    Image.new("RGB", (2, 2), (255, 0, 0)).save(path.with_name(texture))
    return path


@pytest.mark.parametrize(("order", "key"), [(1, "map_Kd"), (-1, "map_Kd"), (1, "disp")])
def test_a_batch_replaces_no_texture_of_another_file(desk, order, key):
    files = [desk.write("wood.stl", binary_stl()), red_model(desk, "table.obj", "wood.png", key)]
    texture, earlier = (desk.folder / "wood.png").read_bytes(), desk.write("table.png", "earlier")
    assert desk.run("render", *files[::order], "-o", desk.folder, *SMALL) == 1
    assert (desk.folder / "wood.png").read_bytes() == texture
    assert desk.warned("Skipped", "wood.stl", "wood.png", "is an input") and desk.warned("1 of 2")
    assert read_image(earlier).shape[:2] == (16, 16) and desk.printed == f"Wrote {earlier}\n"
    assert not list(desk.folder.glob(".*"))


@linux
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_during_a_frame_stops_the_batch_and_leaves_nothing(desk, number):
    files = [desk.write(f"{name}.stl", binary_stl()) for name in "ab"]
    out, temporary = desk.folder / "out", desk.folder / "tmp"
    temporary.mkdir()
    child = subprocess.Popen(
        [*RENDER, *files, "-o", out, "--samples", "4096", "--size", "2000x2000"],
        cwd=ROOT,
        env=os.environ | {"TMPDIR": str(temporary)},
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    try:
        assert any(line.startswith("Rendering") for line in child.stderr)
        child.send_signal(number)
        time.sleep(0.01)
        child.send_signal(number)  # as `timeout` does
        said = child.communicate(timeout=60)[1]
    finally:
        child.kill()
    assert (child.returncode, said) == (128 + number, "pbr-occt: cancelled\n")
    assert not out.exists() and not list(temporary.iterdir())


@linux
def test_a_full_temporary_folder_is_named(desk):
    (temporary := desk.folder / "tmp").mkdir()
    small = [
        "unshare",
        "-rm",
        "sh",
        "-c",
        'mount -t tmpfs -o size=32k x "$0" && exec "$@"',
        temporary,
    ]
    if not shutil.which("unshare") or subprocess.run([*small, "true"]).returncode:
        pytest.skip("this machine may not mount a small temporary folder")
    model = desk.write("a.obj", obj() + "v 0 0 0\n" * 9000)
    done = subprocess.run(
        [*small, *RENDER, model, "-o", desk.folder / "a.png", *SMALL],
        cwd=ROOT,
        env=os.environ | {"TMPDIR": str(temporary)},
        capture_output=True,
        text=True,
        timeout=120,
    )
    (line,) = done.stderr.splitlines()
    assert done.returncode == 1 and f"{temporary}: the temporary folder is full" in line


@linux
@pytest.mark.parametrize("odd", ["a\\b", "caf\udce9"], ids=["backslash", "latin-1"])
def test_any_name_that_linux_allows(desk, odd):
    stem = f"{odd}/{odd}"
    sky, out = desk.write(f"{stem}.hdr", WHITE_HDR), desk.folder / f"{stem}.exr"
    assert (
        desk.run("render", red_model(desk, f"{stem}.obj", "t.png"), "--env", sky, "-o", out, *SMALL)
        == 0
    )
    assert not desk.said
    assert share_of(read_image(out.replace(desk.folder / "plain.exr"))[..., :3], 0) > 0.2
    assert share_of(1 - desk.render(f"{stem}.ply", ply()), 0) == 0 and not desk.said
    assert desk.run("bake", out.with_name("t.png"), "-o", out.with_suffix(""), "--size", 8) == 0
    assert {it.name for it in desk.folder.iterdir() if it.is_dir()} == {odd}


def test_an_option_given_twice_is_named(desk):
    words = "--view", "top", "--view", "front", "--samples", 1
    assert desk.run("render", "-o", desk.folder / "a.png", *SMALL, *words) == 0
    assert desk.warned("--view", "only the last") and len(desk.said) == 1


def test_check_and_mend_agree_in_the_studio_and_under_an_hdri(desk):
    model = desk.write("a.gltf", gltf())
    bright = desk.write("bright.hdr", WHITE_HDR.replace(b"\x81", b"\x83"))
    for light, count in (((), 0), (("--env", bright), 1)):
        desk.run("check", model, "--json", *light)
        findings = json.loads(desk.printed)["findings"]
        assert desk.run("export", model, "-o", desk.folder / "out", "--mend", *light) == 0
        assert len(findings) == desk.printed.count("ended: ") == count
