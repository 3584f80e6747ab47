"""`pbr-occt bake` in a process that cannot import Blender."""

import subprocess
import sys

import numpy as np
import pytest
from PIL import Image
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


def test_pictures_give_the_same_light_with_blender_and_without(tmp_path, command):
    picture = Image.open(skies.write_srgb(tmp_path / "plain.png", SKY))
    faded = picture.convert("RGBA")
    faded.putalpha(90)
    kinds = {"alpha.png": faded, "lossy.jpg": picture, "clear.webp": faded}
    kinds |= {"grey.png": picture.convert("L"), "mono.jpg": picture.convert("L")}
    kinds |= {"palette.png": picture.convert("P"), "both.png": faded.convert("LA")}
    kinds["deep.png"] = Image.fromarray(np.array(picture.convert("L"), np.uint16) * 251)
    for name, each in kinds.items():
        each.save(tmp_path / name)
    files = [tmp_path / name for name in ("plain.png", *kinds)]
    done = bake(UNWANTED, tmp_path / "alone", *files)
    assert done.returncode == 0, done.stderr
    assert command(*files, size=4, levels=2).ok
    for file in files:
        found = (
            skies.read_exr(tmp_path / it / file.stem / "specular_0.exr") for it in ("alone", "out")
        )
        np.testing.assert_allclose(*found, atol=0.002, err_msg=file.name)


def test_blender_reads_where_the_package_does_not_load(tmp_path):
    file = skies.write_exr(tmp_path / "a.exr", SKY)
    assert bake("import sys; sys.modules['OpenImageIO'] = None", tmp_path, file).returncode == 0
    np.testing.assert_allclose(skies.read_exr(tmp_path / "specular_0.exr"), SKY, atol=1e-6)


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
