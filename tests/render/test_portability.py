"""What real cards and Metal need, which the software driver would forgive."""

import gc

import bpy  # noqa: F401 (makes `gpu` importable)
import gpu
import numpy as np
import pytest
from support import build
from support.images import assert_agree, render

from pbr_occt_addon.blender.engine import final, notices
from pbr_occt_addon.blender.gpu.context import ensure_gpu
from pbr_occt_addon.render import film
from pbr_occt_addon.render.gpu import compat, programs, textures
from pbr_occt_addon.render.gpu.blocks import uniform_buffer


@pytest.fixture
def still_life(scene):
    build.still_life()
    build.primitive("uv_sphere", build.pbr(), True, segments=256, ring_count=128, radius=0.5)
    build.camera((2, -7, 3))
    return scene


@pytest.mark.parametrize("look", ["STANDARD", "OCCT_VIEWER"])
def test_a_frame_needs_no_depth_write(still_life, monkeypatch, look):
    """Metal has none before Blender 4.5."""
    still_life.pbr_occt.look = look
    expected = render()
    final.release()
    programs.release_shaders()
    monkeypatch.setattr(compat, "can_write_depth", lambda: False)
    monkeypatch.setattr(compat, "declare_depth_write", lambda _: pytest.fail("it writes depth"))
    assert_agree(render(), expected, share=0.995, tolerance=0.01)
    final.release()


def test_progress_follows_finished_samples(still_life, monkeypatch):
    events, wait = [], film.wait_for
    monkeypatch.setattr(film, "wait_for", lambda it: (wait(it), events.append("finished")))
    monkeypatch.setattr(notices, "watcher", lambda label, done: events.append((label, done)))
    still_life.pbr_occt.samples = 4
    render()
    start = events.index(("Rendering", 0))
    assert events[start + 1 :: 2] == ["finished"] * 4
    assert events[start::2] == [("Rendering", done) for done in (0, 0.25, 0.5, 0.75, 1)]


def test_a_render_frees_its_targets(still_life):
    still_life.render.resolution_x, still_life.render.resolution_y = size = 123, 77
    still_life.pbr_occt.samples = 2
    assert np.ptp(render()) > 0
    gc.collect()
    held = (it for owner in gc.get_objects() for it in gc.get_referents(owner))
    assert not [
        it for it in held if type(it) is gpu.types.GPUTexture and (it.width, it.height) == size
    ]


def test_a_program_takes_inputs_that_its_compiler_drops(addon):
    """It reads only `shown`, and has a local of that name too."""
    program = programs.Program(
        "void main() { vec4 shown = push_shown; out_color = shown; }",
        types="struct Unread { vec4 numbers; };",
        constants=(("INT", "seed"), ("VEC4", "shown"), ("VEC2", "window")),
        blocks=(("Unread", "block"),),
        samplers=("picture",),
    )
    ensure_gpu()
    target = textures.framebuffer(color := textures.new_texture(2, 2))
    unread = {"seed": 1, "window": (1, 2), "picture": textures.new_texture(1, 1)}
    unread["block"] = uniform_buffer(np.zeros(4))
    with target.bind():
        textures.draw_fullscreen(programs.bind(program, unread, shown=(1, 2, 3, 4)))
    assert (textures.download(target, color.width, color.height) == (1, 2, 3, 4)).all()
    with pytest.raises(KeyError, match="shown"):
        programs.bind(program, unread)
