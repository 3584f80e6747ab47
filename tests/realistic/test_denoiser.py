"""The denoiser's weights, and the twin with which they are fitted."""

import json

import numpy as np
import pytest
from support import build
from support.images import render
from support.stage import mirror, sky_with_sun, stage

from pbr_occt_addon.render.tracing.denoiser import network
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
def test_the_twin_gives_the_shaders_picture(scene, kind):
    floor, _ = stage(build.pbr(roughness=0.3))
    build.primitive("uv_sphere", mirror(), smooth=True, radius=0.4, location=(1, 0.3, 0.4))
    sky_with_sun()
    floor.is_shadow_catcher = scene.render.film_transparent = kind == "catchers"
    scene.pbr_occt.samples = 16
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
