"""A driver that refuses a shader or has no room gives an error that says so, and no file."""

import subprocess
import sys

import bpy  # noqa: F401 (makes `gpu` importable)
import gpu
import numpy as np
import pytest
from support import build
from support.images import render
from support.shared import ROOT

from pbr_occt_addon.blender.cli import run
from pbr_occt_addon.blender.engine import final
from pbr_occt_addon.blender.gpu.context import ensure_gpu
from pbr_occt_addon.common import GpuError
from pbr_occt_addon.render import film
from pbr_occt_addon.render.gpu import programs, textures


def refuse_shaders(monkeypatch):
    real = programs._expand
    monkeypatch.setattr(programs, "_shaders", type(programs._shaders)())
    monkeypatch.setattr(programs, "_expand", lambda *them: real(*them) + "\n#error refused\n")


def refuse_textures(monkeypatch):
    real = gpu.types.GPUTexture
    monkeypatch.setattr(gpu.types, "GPUTexture", lambda *_, **__: real((1 << 20, 1)))


def refuse_memory(monkeypatch):
    monkeypatch.setattr(film.Film, "read", lambda self: np.empty(1 << 58, np.uint8))


FAILURES = {
    "refused to compile": refuse_shaders,
    "graphics driver is out of memory": refuse_textures,
    "computer is out of memory": refuse_memory,
}


@pytest.mark.once
@pytest.mark.parametrize(
    ("look", "name"), [("standard", "a.png"), ("occt-viewer", "a.jpg"), ("realistic", "a.exr")]
)
@pytest.mark.parametrize("cause", FAILURES)
def test_the_command_names_the_cause(addon, tmp_path, monkeypatch, capfd, cause, look, name):
    (model := tmp_path / "model.obj").write_text("v 0 0 0\nv 1 0 0\nv 0 1 1\nf 1 2 3\n")
    ensure_gpu()
    final.release()
    FAILURES[cause](monkeypatch)
    words = ["render", model, "--look", look, "--size", "16x16", "-o", tmp_path / name]
    assert run(list(map(str, words))) == 1
    said = capfd.readouterr().err
    assert cause in said.splitlines()[-1] and "Traceback" not in said
    assert list(tmp_path.iterdir()) == [model]


def test_f12_fails_and_the_next_frame_is_whole(scene, monkeypatch):
    build.camera()
    build.primitive("cube", build.glow((1, 0.5, 0.25)))
    first = r"passes/(every_unit|color)\.frag"  # on OpenGL, and elsewhere
    with monkeypatch.context() as patch, pytest.raises(RuntimeError, match=first):
        refuse_shaders(patch)
        render()
    assert render()[48, 48] == pytest.approx((1, 0.5, 0.25, 1))


@pytest.mark.once
def test_a_texture_past_the_drivers_limit_is_named(addon):
    ensure_gpu()
    longest = gpu.capabilities.max_texture_size_get()
    with pytest.raises(GpuError, match=f"allows {longest} a side"):
        textures.new_texture(longest + 1, 1)


_WITH_LITTLE_MEMORY = """
import os, resource, bpy
from pbr_occt_addon.blender.gpu.context import ensure_gpu
from pbr_occt_addon.common import GpuError
from pbr_occt_addon.render.gpu.textures import new_texture
ensure_gpu()
new_texture(1024, 1024), new_texture(1024, 1024, "DEPTH_COMPONENT32F")
used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + (100 << 20),) * 2)
for texel in ("RGBA32F", "DEPTH_COMPONENT32F"):
    try:
        new_texture(8000, 8000, texel)
    except GpuError as error:
        print(error, flush=True)
os._exit(0)
"""


@pytest.mark.once
@pytest.mark.skipif(sys.platform != "linux", reason="only on Linux: it limits a driver's memory")
def test_a_real_driver_without_memory_is_caught():
    command = [sys.executable, "-c", _WITH_LITTLE_MEMORY]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, timeout=60)
    assert done.stdout.count("out of memory, and cannot hold a texture of 8000 x 8000") == 2, done


@pytest.mark.once
def test_a_bug_in_the_engine_fails_the_render_too(scene, monkeypatch):
    build.camera()
    monkeypatch.setattr(film.Film, "read", lambda self: {}["missing"])
    with pytest.raises(RuntimeError, match="KeyError"):
        render()
