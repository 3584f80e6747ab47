"""Rendered pixels against the numpy model, and against closed forms."""

import numpy as np
import pytest
from support import build
from support.images import assert_as_cycles, render, render_cycles

from pbr_occt_addon import ibl
from pbr_occt_addon.model import pixel

VIEW = np.array([0.0, -1.0, 0.0])
SURFACES = [
    pixel.Surface((0.8, 0.4, 0.2), metallic, roughness, ior)
    for metallic, roughness, ior in [(0, 0.5, 1.5), (1, 0.25, 1.5), (0.5, 0.9, 2.5), (0, 0.15, 1.0)]
]


@pytest.fixture(params=[np.inf, 1], ids=["one pass", "two passes"])
def both_ways(request, monkeypatch):
    monkeypatch.setattr("pbr_occt_addon.render.passes.deferred.MIN_TRIANGLES", request.param)


def ball(scene, surface, **inputs):
    """A unit sphere that fills an orthographic picture. Returns its inner pixels and normals."""
    material = build.pbr(
        surface.color, surface.metallic, surface.roughness, IOR=surface.ior, **inputs
    )
    sphere = build.primitive("ico_sphere", material, smooth=True, subdivisions=7, calc_uvs=False)
    sphere.data.normals_split_custom_set_from_vertices([v.co[:] for v in sphere.data.vertices])
    build.camera(type="ORTHO", ortho_scale=2)
    steps = (np.arange(96) + 0.5) / 48 - 1
    x, z = np.meshgrid(steps, -steps)
    inside = x**2 + z**2 < 0.9
    x, z = x[inside], z[inside]
    return inside, np.column_stack([x, -np.sqrt(1 - x**2 - z**2), z])


@pytest.mark.parametrize("surface", SURFACES)
def test_a_lamp_shades_as_the_model(scene, both_ways, surface):
    inside, normals = ball(scene, surface)
    build.lamp("SUN", (2, -4, 3), 3)
    light = np.array([2, -4, 3]) / np.linalg.norm([2, -4, 3])
    lit = normals @ light > 0.1
    expected = pixel.lamp_term(surface, normals, VIEW, light, 3)
    np.testing.assert_allclose(render()[inside][lit, :3], expected[lit], rtol=0.005)


@pytest.mark.parametrize("surface", SURFACES)
def test_a_smooth_sky_shades_as_the_model(scene, both_ways, surface):
    inside, normals = ball(scene, surface)
    sky = build.smooth_sky()
    build.world(sky)
    lighting = ibl.bake_lut(), ibl.bake_specular(sky).sample, ibl.bake_sh(sky).irradiance
    expected = pixel.environment_term(surface, normals, VIEW, *lighting)
    np.testing.assert_allclose(render()[inside][:, :3], expected, rtol=0.03)


def test_a_mirror_under_a_lamp_is_finite(scene, both_ways):
    ball(scene, pixel.Surface(metallic=1, roughness=0))
    build.lamp("SUN", (0, -1, 0), 3)
    build.lamp("POINT", (0, -1, 0), 3)
    scene.render.resolution_x = scene.render.resolution_y = 97  # a pixel right on the highlight
    assert np.isfinite(render()).all()


@pytest.mark.parametrize("roughness", [0, 0.3, 0.6, 1])
@pytest.mark.parametrize("white", [(1, 1, 1), np.ones((4, 8, 3))], ids=["colour", "image"])
def test_white_furnace(scene, roughness, white):
    inside, normals = ball(scene, pixel.Surface(metallic=1, roughness=roughness))
    build.world(white)
    one_bounce = render()[inside][:, 0]
    assert one_bounce.max() <= 1.002
    if roughness == 1:  # seen head on, D = 1 / pi and the integral is 1 - ln 2
        assert one_bounce[np.argmax(normals @ VIEW)] == pytest.approx(1 - np.log(2), abs=0.01)
    scene.pbr_occt.use_energy_restoration = True
    np.testing.assert_allclose(render()[..., :3], 1, atol=0.01)


def test_emission_is_added_unclamped(scene):
    inputs = {"Emission Color": (1, 0.5, 0.25, 1), "Emission Strength": 1e5}
    inside, _ = ball(scene, pixel.Surface(), **inputs)
    assert np.allclose(render()[inside][:, :3], [1e5, 5e4, 2.5e4], rtol=1e-5)


@pytest.mark.parametrize("rotation", [None, (0.3, -0.5, 1.2)])
def test_the_sky_is_turned_as_in_cycles(scene, rotation):
    """As background, in a mirror, and on a matte ball."""
    build.world(build.smooth_sky(), 1.5, rotation)
    build.camera((1, -4, 1), lens=30)
    mirror = build.pbr((1, 1, 1), metallic=1, roughness=0)
    ball = build.primitive("uv_sphere", mirror, smooth=True, radius=1.6, segments=96, ring_count=48)
    assert_as_cycles()
    ball.data.materials[0] = build.matte()
    scene.render.resolution_percentage = 40
    assert_as_cycles(512)


def test_a_sun_past_the_half_float_range_keeps_its_value(scene, both_ways):
    build.world(np.full((4, 8, 3), 300_000.0))
    ball(scene, pixel.Surface(metallic=1, roughness=0))
    np.testing.assert_allclose(render()[[0, 48], [0, 48], :3], 300_000, rtol=0.005)


def test_transparent_film_and_anti_aliasing(scene):
    """Coverage adds up to the square's area, and is premultiplied."""
    build.world((0, 1, 0))
    build.primitive("plane", build.glow((1, 0, 0)), size=1.01, rotation=(0, 0, 0.3))
    build.camera((0, 0, 5), type="ORTHO", ortho_scale=2)
    scene.render.film_transparent = True
    assert set(np.unique(render()[..., 3])) == {0, 1}
    scene.pbr_occt.samples = 32
    picture = render()
    assert len(np.unique(picture[..., 3])) > 16
    assert picture[..., 3].mean() == pytest.approx(1.01**2 / 4, rel=0.002)
    np.testing.assert_allclose(picture[..., :3], picture[..., 3:] * [1, 0, 0], atol=1e-6)


def test_restored_energy_brings_a_rough_metal_nearer_to_cycles(scene):
    build.primitive("cube", build.pbr((0.9, 0.9, 0.9), metallic=1, roughness=1))
    build.world(build.smooth_sky() ** 3)
    build.camera((4, -5, 3))
    scene.render.resolution_percentage, scene.render.film_transparent = 30, True
    expected, plain = render_cycles(128), render()
    scene.pbr_occt.use_energy_restoration = True
    assert abs(render() - expected).mean() < 0.35 * abs(plain - expected).mean()
