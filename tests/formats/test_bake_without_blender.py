"""`pbr-occt bake` in a process that cannot import Blender."""

import subprocess
import sys

import numpy as np
import pytest
from support import environments as skies
from support.shared import ROOT

pytestmark = pytest.mark.once
SKY = skies.marked_sky(8)
HIDDEN = "import sys; sys.modules['bpy'] = None"
# The wheel is there, and any attempt to start it fails.
UNWANTED = "from pbr_occt_addon.blender import startup; startup.start = None"


def bake(prelude, folder, *arguments):
    code = f"{prelude}; from pbr_occt_addon.__main__ import main; main()"
    command = [sys.executable, "-c", code, "bake", "--size=4", "--levels=2", "-o", folder]
    return subprocess.run(
        [*command, *arguments], cwd=ROOT, capture_output=True, text=True, timeout=60
    )


def test_linear_files_do_not_start_blender(tmp_path):
    (tmp_path / "é.HDR").write_bytes(skies.hdr_bytes(SKY))
    broken = SKY.copy()
    broken[3, 3] = np.nan
    files = tmp_path / "é.HDR", skies.write_exr(tmp_path / "b.exr", broken)
    done = bake(UNWANTED, tmp_path, *files)
    assert done.returncode == 0 and "1 NaN or infinite pixel was repaired" in done.stderr
    np.testing.assert_allclose(skies.read_exr(tmp_path / "é/specular_0.exr"), SKY, atol=0.005)
    np.testing.assert_array_equal(skies.read_exr(tmp_path / "b/specular_0.exr")[4:], SKY[4:])


def test_srgb_and_grey_files_are_read_where_there_is_no_blender(tmp_path):
    files = skies.write_srgb(tmp_path / "a.png", SKY), skies.write_exr(tmp_path / "b.exr", SKY, "Y")
    done = bake(HIDDEN, tmp_path, *files, "--method=sampled")
    assert done.returncode == 0 and "baking in numpy" in done.stderr
    for name, expected in ("a", SKY), ("b", SKY[..., [0, 0, 0]]):
        found = skies.read_exr(tmp_path / name / "specular_0.exr")
        np.testing.assert_allclose(found, expected, atol=0.005)


@pytest.mark.parametrize("option", ["--backend=gpu", "--colorspace=ACEScg"])
def test_what_needs_blender_says_so(tmp_path, option):
    done = bake(HIDDEN, tmp_path / "out", skies.write_exr(tmp_path / "a.exr", SKY), option)
    (line,) = done.stderr.splitlines()
    assert done.returncode == 1 and "`bpy` wheel is not installed" in line
