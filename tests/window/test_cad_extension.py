"""The zip that bundles OCCT's wheel, installed in a real Blender."""

import os
import tomllib
import zipfile
from pathlib import Path

import pytest
from support import desktop
from support.images import read_image
from support.shared import ROOT, shared

from pbr_occt_addon.blender.cli import run


@pytest.fixture
def zips(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "tools")
    import extension_zips

    return extension_zips


@pytest.mark.once
def test_a_zip_names_its_platform_its_blenders_and_its_wheels(zips, tmp_path):
    (wheel := tmp_path / "library-1-cp311-cp311-win_amd64.whl").touch()
    target = next(it for it in zips.TARGETS if it[:2] == ("windows-x64", "3.11"))
    archive = zipfile.ZipFile(zips.build_with_wheels(tmp_path, target, [wheel]))
    manifest = tomllib.loads(archive.read("blender_manifest.toml").decode())
    assert (manifest["platforms"], manifest["blender_version_max"]) == (["windows-x64"], "5.1.0")
    assert manifest["wheels"] == [f"./wheels/{wheel.name}"]
    assert {f"wheels/{wheel.name}", "pbr_occt_addon/model/sheen.csv"} < set(archive.namelist())
    assert zips.build(tmp_path).stat().st_size < 1e6


@pytest.mark.once
def test_there_is_a_zip_for_each_blender_that_exists_and_no_other(zips):
    pairs = {(it.platform, it.python) for it in zips.TARGETS}
    assert {("linux-x64", "3.14"), ("macos-arm64", "3.13"), ("macos-x64", "3.11")} <= pairs
    assert not {("macos-x64", "3.13"), ("windows-x64", "3.14")} & pairs


@pytest.mark.desktop
def test_a_dropped_step_file_becomes_the_commands_picture(addon, zips, tmp_path):
    shared("assets/cad/as1-oc-214.stp")
    board = shared("assets/products/board-liatris.step")
    wheels = sorted(zips.wheel_folder("linux-x64", "3.13").glob("*.whl"))
    if not wheels or "desktop_blender" not in os.environ.get("PBR_OCCT_BLENDER", ""):
        pytest.skip("needs the Blender and the wheels that `dev.py judges` installs")
    target = next(it for it in zips.TARGETS if it.words == "distribution-python-3.13")
    archive = zips.build_with_wheels(tmp_path, target, wheels)
    install = ("--command", "extension", "install-file", "--repo", "user_default", "--enable")
    desktop.run_blender(tmp_path, *install, archive)
    for failure in desktop.play(tmp_path, Path(__file__).with_name("cad_drop.py")).values():
        assert failure is None, failure
    assert run(["render", str(board), "-o", str(tmp_path / "command.png"), "--size=320x180"]) == 0
    saved, expected = (read_image(tmp_path / it) for it in ("board-liatris.png", "command.png"))
    assert (abs(saved - expected).max(axis=-1) < 3 / 255).mean() > 0.99
    assert (saved[..., 0] > saved[..., 2] + 0.2).sum() > 10  # the gold pins
