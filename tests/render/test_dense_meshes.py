"""Fine meshes, which are drawn in two passes. Cycles is the judge."""

import numpy as np
import pytest
from support import build
from support.images import assert_agree, assert_as_cycles, render

from pbr_occt_addon.render.counters import counters


def fine_ball(material, **placement):
    return build.primitive("ico_sphere", material, smooth=True, subdivisions=6, **placement)


@pytest.fixture
def crowd(scene):
    """Fine balls that cut into each other and into coarse things, one of them inside out."""
    fine_ball(build.matte((0.8, 0.2, 0.1)), location=(-0.6, 0, 0)).scale = (-1, 1, 0.7)
    fine_ball(build.matte((0.1, 0.3, 0.8)), location=(0.6, 0.3, 0.2)).data.flip_normals()
    build.primitive("cube", build.matte(), size=1, location=(0, -0.8, -0.3))
    build.primitive("plane", build.matte(), size=9, location=(0, 0, -0.6))
    build.lamp("POINT", (2, -3, 3), 400)


@pytest.mark.parametrize("kind", ["PERSP", "ORTHO"])
def test_as_cycles(crowd, kind):
    build.camera((1, -5, 2), type=kind, ortho_scale=4, shift_x=0.1, shift_y=-0.05)
    before = counters["deferred_draws"]
    assert_as_cycles()
    assert counters["deferred_draws"] - before == 2


def test_a_surface_that_only_glows(scene):
    fine_ball(build.glow())
    build.camera()
    assert_as_cycles()


@pytest.mark.parametrize("shadows", [False, True])
def test_both_ways_of_drawing_agree(scene, crowd, monkeypatch, shadows):
    fine_ball(build.pbr(metallic=1, roughness=0.1), location=(0, 0, 1.2), radius=0.5)
    build.primitive("cube", build.pbr(Alpha=0.5), size=0.8, location=(0, -0.3, 0.8))
    build.world(build.smooth_sky())
    build.camera((1, -5, 2))
    scene.pbr_occt.use_shadows, scene.pbr_occt.samples = shadows, 2
    two_passes = render()
    monkeypatch.setattr("pbr_occt_addon.render.passes.deferred.MIN_TRIANGLES", np.inf)
    assert_agree(two_passes, render(), share=0.999, tolerance=0.002)
