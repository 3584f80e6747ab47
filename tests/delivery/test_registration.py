import os
import shutil
import subprocess
import sys
import threading

import bpy
import pytest
from support import build
from support.images import render
from support.shared import ROOT

import pbr_occt_addon


def traces():
    """Everything by which the add-on shows in Blender."""
    found = [name for name in dir(bpy.types) if "pbr_occt" in name.lower()]
    found += [name for name in bpy.types.Scene.bl_rna.properties.keys() if "pbr_occt" in name]  # noqa: SIM118
    for name in dir(bpy.types):
        kind = getattr(bpy.types, name)
        if "PBR_OCCT" in getattr(kind, "COMPAT_ENGINES", ()):
            found.append(name)
        additions = getattr(getattr(kind, "draw", None), "_draw_funcs", ())
        found += [each for each in additions if "pbr_occt" in each.__module__]
    for handlers in filter(lambda each: isinstance(each, list), bpy.app.handlers):
        found += [each for each in handlers if "pbr_occt" in each.__module__]
    return found + [thread for thread in threading.enumerate() if "OCCT" in thread.name]


def test_disabling_leaves_nothing_and_enabling_again_works(scene):
    build.still_life()
    build.camera((3, -9, 3))
    scene.pbr_occt.samples = 2
    before, enabled = render(), traces()
    assert len(enabled) > 20
    pbr_occt_addon.unregister()
    try:
        assert traces() == []
    finally:
        pbr_occt_addon.register()
    assert len(traces()) == len(enabled)
    assert (render() == before).all()


@pytest.mark.once
def test_the_wheel_works_outside_the_checkout(tmp_path):
    def run(*command, **options):
        done = subprocess.run(command, capture_output=True, text=True, timeout=300, **options)
        assert done.returncode == 0, done.stdout + done.stderr

    pip = (sys.executable, "-m", "pip", "--disable-pip-version-check")
    run(*pip, "wheel", "--no-deps", "--no-build-isolation", "--wheel-dir", tmp_path, ROOT)
    run(*pip, "install", "--no-deps", "--target", tmp_path / "site", *tmp_path.glob("*.whl"))
    command = shutil.which("pbr-occt", path=tmp_path / "site" / "bin")
    environment = os.environ | {"PYTHONPATH": str(tmp_path / "site")}
    run(command, "render", "-o", "chart.png", "--size", "64x36", cwd=tmp_path, env=environment)
    assert (tmp_path / "chart.png").stat().st_size > 2000
