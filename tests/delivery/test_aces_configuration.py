"""Every command under `OCIO=ocio://default`, which studios set for all their programs."""

import json
import os
import subprocess
import sys

import bpy
import numpy as np
import pytest
from PIL import Image
from support import environments as skies
from support.shared import ROOT

COLOR = np.float32([0.8, 0.3, 0.1])


@pytest.fixture
def run(tmp_path):
    flat = np.tile(COLOR, (8, 16, 1))
    skies.write_exr(tmp_path / "exr.exr", flat)
    skies.write_srgb(tmp_path / "png.png", flat)
    (tmp_path / "hdr.hdr").write_bytes(skies.hdr_bytes(flat))
    (tmp_path / "card.mtl").write_text("newmtl glow\nKd 0 0 0\nKs 0 0 0\nKe 0.1 0.6 0.2\n")
    (tmp_path / "card.obj").write_text(
        "mtllib card.mtl\nusemtl glow\nv -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\nf 1 2 3 4\n"
    )

    def call(*words, statuses=(0,)):
        done = subprocess.run(
            [sys.executable, "-m", "pbr_occt_addon", *words],
            cwd=tmp_path,
            env=os.environ | {"OCIO": "ocio://default", "PYTHONPATH": str(ROOT)},
            capture_output=True,
            text=True,
            timeout=120,
            check=False,
        )
        assert done.returncode in statuses, done.stderr
        return done

    return call


def test_bake_reads_untagged_files_as_rec709(run, tmp_path):
    done = run("bake", "exr.exr", "png.png", "hdr.hdr", "-o", "out", "--size=4", "--levels=2")
    assert all(line.startswith("Wrote") for line in done.stdout.splitlines())
    for name, tolerance in ("exr", 1e-5), ("png", 0.004), ("hdr", 0.004):
        found = skies.read_exr(tmp_path / "out" / name / "specular_0.exr")
        assert abs(found - COLOR).max() < tolerance, name


def test_render_shows_the_files_own_colours(run, tmp_path):
    done = run(
        "render", "card.obj", "--env=exr.exr", "-o", "out.png", "--size=32x32", "--samples=1"
    )
    picture = np.asarray(Image.open(tmp_path / "out.png"), int)[..., :3]
    assert abs(picture[0, 0] - skies.srgb(COLOR)).max() <= 2
    if bpy.app.version >= (5, 0):
        assert abs(picture[16, 16] - skies.srgb(np.array([0.1, 0.6, 0.2]))).max() <= 2
    else:
        assert "card.obj: its colours are not converted" in done.stderr


@pytest.mark.once
def test_the_selftest_passes(run):
    run("selftest")


def test_check_prints_only_json(run):
    report = json.loads(run("check", "card.obj", "--json", statuses=(0, 3)).stdout)
    rules = {finding["rule"] for finding in report["findings"]}
    assert ("working-space" in rules) == (bpy.app.version < (5, 0))


def test_export_writes_the_sky_in_rec709(run, tmp_path):
    run("export", "card.obj", "--env=exr.exr", "-o", "out")
    assert abs(skies.read_exr(tmp_path / "out" / "cubemap.exr") - COLOR).max() < 1e-4
