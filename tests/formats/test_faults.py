"""Limits, and faults in mid-write: earlier output stays whole, and no input is replaced."""

import errno
import os
import signal
import subprocess
import sys
from pathlib import Path

import bpy
import numpy as np
import pytest
from support import build
from support import environments as skies
from support.shared import ROOT

from pbr_occt_addon.formats.atomic import staged_folder, write_files

SMALL = {"target": "filament", "size": 8}


def contents(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


def fail_at(monkeypatch, method, call, error):
    """Make one call of a `Path` method fail."""
    real, calls = getattr(Path, method), iter(range(1, 999))

    def failing(*arguments):
        if next(calls) == call:
            raise error
        return real(*arguments)

    monkeypatch.setattr(Path, method, failing)


@pytest.mark.parametrize(("method", "call"), [("write_bytes", 2), ("replace", 4)])
def test_a_full_disk_leaves_the_earlier_output(bake, sky_file, monkeypatch, method, call):
    before = contents(bake(sky_file, **SMALL).folder)
    fail_at(monkeypatch, method, call, OSError(errno.ENOSPC, "No space left on device"))
    outcome = bake(sky_file, exposure=1, **SMALL)
    assert not outcome.ok
    (line,) = outcome.said
    assert f"{outcome.folder}: cannot write there: No space left on device" in line
    assert contents(outcome.folder) == before


@pytest.mark.parametrize("call", range(1, 7))
def test_a_cancel_at_any_step_leaves_the_folder_as_it_was(tmp_path, monkeypatch, call):
    (tmp_path / "b").write_text("earlier")
    fail_at(monkeypatch, "replace", call, KeyboardInterrupt())
    with pytest.raises(KeyboardInterrupt), staged_folder(tmp_path) as stage:
        write_files(stage, {"a": b"1", "b": b"2", "c": b"3"})
    assert contents(tmp_path) == {tmp_path / "b": b"earlier"}


def test_an_output_that_cannot_be_a_folder_is_refused(bake, sky_file):
    for folder in (sky_file, sky_file / "below"):
        (line,) = bake(sky_file, folder=folder, **SMALL).said
        assert f"{folder}: cannot write there" in line


@pytest.mark.parametrize("through_link", [False, True])
def test_an_input_is_never_overwritten(bake, tmp_path, through_link):
    (tmp_path / "out").mkdir()
    if through_link:
        if os.name == "nt":
            pytest.skip("Windows keeps symbolic links for administrators")
        (tmp_path / "link").symlink_to(tmp_path / "out")
    skies.write_exr(tmp_path / "out" / "specular_1.exr", skies.marked_sky(8))
    before = contents(tmp_path / "out")
    outcome = bake(tmp_path / ("link" if through_link else "out") / "specular_1.exr", size=4)
    assert "specular_1.exr: is an input" in outcome.said[0]
    assert contents(tmp_path / "out") == before


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"size": 4096}, "size must be a whole number from 4 to 2048"),
        ({"levels": 17}, "levels must be a whole number from 2 to 16"),
        ({"target": "bevy", "size": 100}, "power of two"),
        ({"target": "gltf", "size": 8, "levels": 5}, "at most 4 levels"),
        ({"exposure": 200}, "exposure must be a number from -32.0 to 32.0"),
    ],
)
def test_settings_past_their_limits_are_refused(bake, sky_file, options, cause):
    outcome = bake(sky_file, **options)
    (line,) = outcome.said
    assert cause in line
    assert not outcome.folder.exists()


def test_a_worlds_name_cannot_lead_out_of_the_folder(scene, tmp_path):
    build.world((0.5, 1, 2), strength=3).name = "../sky: 1/2"
    bpy.ops.pbr_occt.export_ibl(directory=str(tmp_path / "out"), target="OCCT", size=4)
    (file,) = tmp_path.rglob("*.exr")
    assert file == tmp_path / "out" / "_sky_ 1_2_cubemap.exr"
    assert (skies.read_exr(file) == (1.5, 3, 6)).all()


def test_a_folder_beside_the_blend_file_needs_no_warning(scene, tmp_path, recwarn):
    build.world()
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "a.blend"))
    bpy.ops.pbr_occt.export_ibl(directory="//baked", target="OCCT", stem="sky", size=4)
    assert (tmp_path / "baked" / "sky_cubemap.exr").exists()
    assert not [it for it in recwarn if "relative" in str(it.message)]


def child(prelude, *arguments):
    """`pbr-occt bake` in a process of its own, after some Python."""
    main = "from pbr_occt_addon.__main__ import main; main()"
    code = f"import bpy, os, resource, signal\n{prelude}\n{main}"
    command = [sys.executable, "-c", code, "bake", *map(str, arguments)]
    return subprocess.run(
        command, cwd=ROOT, capture_output=True, text=True, timeout=120, check=False
    )


posix = pytest.mark.skipif(os.name != "posix", reason="needs resource limits")
# The system stops the first file that grows past this size, in mid-write.
FILE_LIMIT = "resource.setrlimit(resource.RLIMIT_FSIZE, (20000, 20000))"


@posix
@pytest.mark.once
def test_a_kill_in_mid_write_leaves_no_part_of_a_file(command, sky_file):
    folder = command(sky_file, target="gltf", size=8).folder
    before = contents(folder)
    deadly = "signal.signal(signal.SIGXFSZ, signal.SIG_DFL)"
    deadly += "; resource.setrlimit(resource.RLIMIT_CORE, (0, 0))"
    done = child(f"{FILE_LIMIT}; {deadly}", sky_file, "-o", folder, "--target=gltf", "--size=16")
    assert done.returncode == -signal.SIGXFSZ
    after = contents(folder)
    assert {path: after[path] for path in before} == before
    assert [path.name for path, data in after.items() if data and len(data) == 20000] == [
        ".partial"
    ]
    assert command(sky_file, target="gltf", size=8).ok


@posix
@pytest.mark.once
def test_a_write_that_the_system_refuses_is_one_line(sky_file, tmp_path):
    done = child(FILE_LIMIT, sky_file, "-o", tmp_path / "out", "--target=gltf", "--size=16")
    assert done.returncode == 1
    assert done.stderr == f"pbr-occt: {tmp_path / 'out'}: cannot write there: File too large\n"
    assert not (tmp_path / "out").exists()


@posix
def test_a_read_only_folder_is_refused(command, sky_file, monkeypatch):
    folder = command(sky_file, **SMALL).folder
    before = contents(folder)
    folder.chmod(0o555)
    if os.geteuid() == 0:  # root may write anywhere

        def refuse(path, *_):
            raise PermissionError(errno.EACCES, "Permission denied", path)

        monkeypatch.setattr(os, "mkdir", refuse)
    (line,) = command(sky_file, exposure=1, **SMALL).said
    folder.chmod(0o755)
    assert line.endswith(f"{folder}: cannot write there: Permission denied")
    assert contents(folder) == before


def large_hdr(path, height):
    """A sky of 1 with a darker lower half, run-length encoded."""
    width = 2 * height

    def row(exponent):
        planes = (bytes([192, value]) * (width // 64) for value in (128, 128, 128, exponent))
        return b"\2\2" + width.to_bytes(2, "big") + b"".join(planes)

    head = b"#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y %d +X %d\n" % (height, width)
    path.write_bytes(head + row(129) * (height // 2) + row(127) * (height // 2))
    return path


linux = pytest.mark.skipif(sys.platform != "linux", reason="measures memory as Linux does")


@linux
@pytest.mark.once
def test_a_cut_16k_file_is_refused_without_the_memory_to_decode_it(tmp_path):
    path = large_hdr(tmp_path / "large.hdr", 8192)
    path.write_bytes(path.read_bytes()[:-100])
    cap = "resource.setrlimit(resource.RLIMIT_DATA, (1 << 30, 1 << 30))"
    done = child(cap, path, "-o", tmp_path / "out")
    assert done.returncode == 1
    assert done.stderr == f"pbr-occt: {path}: the file is cut short; copy or download it again\n"


@linux
@pytest.mark.once
@pytest.mark.parametrize(
    "hide", ["", "compat.open_image_io = lambda: None"], ids=["as is", "plain"]
)
def test_a_16k_file_is_baked_within_its_memory_bound(tmp_path, hide):
    prelude = (
        f"from pbr_occt_addon.sync import compat\n{hide}\n"
        "leave = os._exit\n"
        "os._exit = lambda s: (print(open('/proc/self/status').read(), flush=True), leave(s))"
    )
    done = child(prelude, large_hdr(tmp_path / "large.hdr", 8192), "-o", tmp_path, "--size=16")
    assert done.returncode == 0, done.stderr
    assert "Warning" not in done.stderr
    peak = 1024 * int(done.stdout.partition("VmHWM:")[2].split()[0])
    assert peak <= 2.5 * 16384 * 8192 * 12
    expected = np.repeat([1, 0.25], 16)
    np.testing.assert_allclose(
        skies.read_exr(tmp_path / "specular_0.exr")[:, 5, 0], expected, 0.002
    )
