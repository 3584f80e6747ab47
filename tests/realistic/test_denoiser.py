"""The denoiser's weights, and the twin with which they are fitted."""

import json

import numpy as np
import pytest
from support import build
from support.images import render
from support.stage import mirror, sky_with_sun, stage

from pbr_occt_addon.blender.gpu.context import ensure_gpu
from pbr_occt_addon.render.gpu.textures import download, framebuffer, upload
from pbr_occt_addon.render.tracing.denoiser import develop, network
from pbr_occt_addon.render.tracing.denoiser.creases import along_creases
from pbr_occt_addon.render.tracing.layouts import FEATURES, SIGNALS
from tools.fit_denoiser import digests, twin
from tools.fit_denoiser.examples import given_to_the_denoiser

pytestmark = pytest.mark.once


def test_the_weights_were_fitted_to_what_they_read():
    fitted_to = json.loads(network.WEIGHTS_FILE.read_text())["fitted_to"]
    assert fitted_to == digests.of_what_the_weights_read(), "run `dev.py fit_denoiser`"


def test_a_digest_changes_with_the_code_but_not_with_its_comments(tmp_path):
    found = []
    for text in ("x = 1.0;", "x  =  1.0;  // why\n", "x = 2.0;"):
        (tmp_path / "a.frag").write_text(text)
        found.append(digests.digest([tmp_path / "a.frag"]))
    assert found[0] == found[1] != found[2]


@pytest.mark.parametrize("kind", ["objects", "catchers"])
def test_the_twin_gives_the_shaders_picture(scene, kind, monkeypatch):
    floor, _ = stage(build.pbr(roughness=0.3))
    build.primitive("uv_sphere", mirror(), smooth=True, radius=0.4, location=(1, 0.3, 0.4))
    sky_with_sun()
    floor.is_shadow_catcher = scene.render.film_transparent = kind == "catchers"
    scene.pbr_occt.samples = 16
    # The twin is that of the levels, so the picture is made of what they give.
    monkeypatch.setattr(develop, "along_creases", lambda signals, _: signals)
    example, drawn = given_to_the_denoiser()[kind], render()[::-1]
    drawn = drawn[..., :3] if kind == "objects" else 1 - drawn[..., [3, 3, 3]]
    made = twin.picture(np, network.weights(), example).transpose(1, 2, 0)
    made = made if kind == "objects" else made.clip(0, 1)
    assert example["judged"].mean() > 0.5
    assert made[example["judged"]] == pytest.approx(drawn[example["judged"]], rel=0.01, abs=1e-3)


def test_more_samples_put_no_specks_in_a_soft_shadow(scene):
    floor, thing = stage()
    thing.visible_camera, thing.location.z, thing.scale = False, 1.5, (1.5, 1.5, 0.1)
    build.lamp("AREA", (0, 0, 4), 100, size=5)
    floor.is_shadow_catcher = scene.render.film_transparent = True
    scene.render.resolution_x = scene.render.resolution_y = 96
    scene.pbr_occt.samples = 64
    alpha = render()[..., 3]
    around = (alpha[:-2, 1:-1] + alpha[2:, 1:-1] + alpha[1:-1, :-2] + alpha[1:-1, 2:]) / 4
    assert alpha.max() > 0.3
    assert abs(alpha[1:-1, 1:-1] - around).max() < 0.03


@pytest.mark.parametrize("slope", [0.0, 0.3, -0.6, 3.0])
def test_noise_in_a_crease_is_evened_out_and_its_sides_stay(scene, slope):
    y, x = np.mgrid[-24:24, -24:24]
    off = (y - slope * x) / np.hypot(1, slope)
    side = np.clip(0.5 + off / 2, 0, 1)
    truth, is_crease = 1 + side, abs(off) < 1
    noisy = truth + is_crease * np.random.default_rng(0).normal(0, 0.3, off.shape)
    ratios = np.broadcast_to(noisy.reshape(-1, 1, 1), (48 * 48, 4, 4))
    normal = np.column_stack([0.4 * side.ravel(), 0 * side.ravel()])

    def image(record, **fields):
        rows = record.pack(48 * 48, **fields).reshape(48, 48, record.rows, 4)
        return [upload(it) for it in rows.transpose(2, 0, 1, 3)]

    ensure_gpu()
    features = image(FEATURES, normal=normal, per_path=0.7)
    result = along_creases(image(SIGNALS, ratios=ratios), features)[0]
    error = download(framebuffer(result), 48, 48)[..., 0] - truth
    assert error[is_crease].std() < 0.6 * (noisy - truth)[is_crease].std()
    assert abs(error[abs(off) > 2.5]).max() < 0.01
