"""The three bakes in numpy, against brute force and closed forms."""

import subprocess
import sys

import numpy as np
import pytest
from numpy.testing import assert_allclose
from support.shared import ROOT

from benchmarks.bake_reference import energy, lone_suns, mean_error, prefiltered, spread, texels
from pbr_occt_addon import ibl
from pbr_occt_addon.common import Cancelled, InputError
from pbr_occt_addon.ibl import equirect
from pbr_occt_addon.ibl.ladder import RUNGS

pytestmark = pytest.mark.once
TOWARDS = spread(150)
METHODS = ("exact", "sampled")
SUNS = lone_suns(256)


def smooth_sky(height, width=None):
    x, y, z = texels(height, width or 2 * height)[0].T
    return np.stack([2 + x + y * z, 1.5 + z + x * y, np.exp(2 * y)], -1).reshape(height, -1, 3)


def lut_by_brute_force(roughness, NoV):
    """D G / (4 NoV) summed over the lights that a fine grid of half vectors reflects."""
    a = roughness**2
    edges = np.r_[0, np.geomspace(a / 100, np.pi / 2, 1500)]
    theta, phi = (edges[1:] + edges[:-1])[:, None] / 2, (np.arange(128) + 0.5) * np.pi / 128
    NoH = np.cos(theta)
    VoH = np.sqrt(1 - NoV**2) * np.sin(theta) * np.cos(phi) + NoV * NoH
    NoL, k = np.maximum(2 * VoH * NoH - NoV, 0), a / 2
    D = a * a / (np.pi * (np.sin(theta) ** 2 + (a * NoH) ** 2) ** 2)
    G = NoL * NoV / ((NoL * (1 - k) + k) * (NoV * (1 - k) + k))
    lights = 4 * VoH * np.sin(theta) * np.diff(edges)[:, None] * 2 * np.pi / 128
    weight, fresnel = D * G / (4 * NoV) * lights, (1 - VoH) ** 5
    return (weight * (1 - fresnel)).sum(), (weight * fresnel).sum()


def test_the_lut_is_within_0_005_of_brute_force():
    lut = ibl.bake_lut()
    assert lut.shape == (128, 128, 2)
    chosen = [0, 1, 2, 4, 7, 11, 16, 24, 40, 64, 100, 127]
    centres = (np.array(chosen) + 0.5) / 128
    expected = [[lut_by_brute_force(r, NoV) for NoV in centres] for r in centres]
    assert_allclose(lut[np.ix_(chosen, chosen)], expected, atol=0.005, rtol=0)


@pytest.fixture(scope="module")
def sun_references():
    stacked = np.concatenate([sky[..., :1] for sky in SUNS.values()], axis=-1)
    return {level / 5: prefiltered(stacked, TOWARDS, level / 5) for level in range(1, 6)}


@pytest.mark.parametrize("index", range(len(SUNS)), ids=list(SUNS))
def test_a_lone_sun_is_exact_and_keeps_its_energy(index, sun_references):
    sky = list(SUNS.values())[index]
    baked = ibl.bake_specular(sky, 128)
    for roughness, expected in sun_references.items():
        assert mean_error(baked.sample(TOWARDS, roughness)[:, 0], expected[:, index]) < 0.005
    for level in baked.levels:
        assert np.isfinite(level).all() and level.min() >= 0
        assert_allclose(energy(level), energy(sky), rtol=0.005)
    harmonics = ibl.bake_sh(sky)
    assert harmonics.irradiance(TOWARDS).min() >= 0
    assert_allclose(harmonics.coefficients[0] * np.sqrt(4 * np.pi), energy(sky), rtol=1e-4)


@pytest.mark.parametrize("name", SUNS)
def test_a_suns_highlight_is_round(name):
    sun = texels(256, 512)[0][SUNS[name][..., 0].argmax()]
    sideways = np.cross(sun, TOWARDS)
    ring = np.cos(0.1) * sun + np.sin(0.1) * sideways / np.linalg.norm(sideways, axis=1)[:, None]
    around = ibl.bake_specular(SUNS[name], 128).sample(ring, 0.2)
    assert around.max() < 1.02 * around.min()


@pytest.mark.parametrize("size", [4, 16])
def test_a_small_map_neither_loses_nor_inflates_a_sun(size):
    for level in ibl.bake_specular(SUNS["sun"], size, 11).levels:
        assert_allclose(energy(level), energy(SUNS["sun"]), rtol=0.03)


@pytest.mark.parametrize("roughness", [0.07, 0.12, 0.17, 0.33])
def test_any_roughness_is_exact(roughness):
    sky = SUNS["sun"] * smooth_sky(256)
    centres = texels(256, 512)[0]
    near_sun = np.argsort(centres @ centres[sky[..., 0].argmax()])[-2000::20]
    towards = np.r_[centres[near_sun], TOWARDS[::3]]
    (level,) = ibl.prefilter(sky, [roughness], 128)
    assert mean_error(equirect.sample(level, towards), prefiltered(sky, towards, roughness)) < 0.005


@pytest.mark.parametrize("shape", [(333, 1001), (129, 255), (1100, 300)])
def test_any_shape_is_stretched_over_the_sphere(shape):
    sky, fine = smooth_sky(*shape), smooth_sky(96)
    baked = ibl.bake_specular(sky, 32, 3)
    assert mean_error(baked.sample(TOWARDS, 0.5), prefiltered(fine, TOWARDS, 0.5)) < 0.002
    assert_allclose(baked.levels[0], smooth_sky(64), rtol=0.02)


def test_look_ups_between_the_rungs_are_within_1_5_percent():
    lamps = np.full((256, 512, 1), 0.05)
    lamps[90:93, 100:103], lamps[150:152, 400:402] = 3000, 8000
    baked = ibl.bake_specular(lamps.repeat(3, axis=2))
    for roughness in np.add(RUNGS[2:-1], RUNGS[3:]) / 2:
        expected = prefiltered(lamps, TOWARDS[::2], roughness)
        assert mean_error(baked.sample(TOWARDS[::2], roughness), expected) < 0.015, roughness


def test_the_sampled_method_converges_on_the_integral():
    sky = smooth_sky(64)
    for samples, bound in (256, 0.03), (4096, 0.004):
        baked = ibl.bake_specular(sky, 16, 3, "sampled", samples, u=1)
        for roughness in 0.5, 1:
            expected = prefiltered(sky, TOWARDS, roughness)
            assert mean_error(baked.sample(TOWARDS, roughness), expected) < bound


def test_filtered_samples_find_a_lone_sun():
    for level in ibl.bake_specular(SUNS["sun"], 64, method="sampled").levels:
        assert_allclose(energy(level), energy(SUNS["sun"]), rtol=0.03)


@pytest.mark.parametrize("method", METHODS)
def test_rougher_levels_are_smaller_and_show_no_seam_or_pinch(method):
    baked = ibl.bake_specular(smooth_sky(64), 128, method=method)
    heights = [len(level) for level in baked.levels]
    assert heights[0] == 256 > heights[-1] and heights == sorted(heights, reverse=True)
    level = baked.levels[-1]
    steps = abs(np.diff(level, axis=1)).max()
    assert abs(level[:, 0] - level[:, -1]).max() <= 1.05 * steps
    assert np.ptp(level[[0, -1]], axis=1).max() <= 1.2 * steps


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("shape", [(1, 1), (3, 7), (200, 400)])
def test_black_is_0_and_white_is_1(method, shape):
    black, white = np.zeros((*shape, 3)), np.ones((*shape, 3))
    assert not any(level.any() for level in ibl.bake_specular(black, 8, 4, method).levels)
    assert not ibl.bake_sh(black, method).coefficients.any()
    for level in ibl.bake_specular(white, 8, 4, method).levels:
        assert_allclose(level, 1, atol=1e-5)
    assert_allclose(ibl.bake_sh(white, method).irradiance(TOWARDS), np.pi, rtol=1e-3)


@pytest.mark.parametrize("method", METHODS)
def test_irradiance_is_exact_for_a_sky_of_three_bands(method):
    sky = smooth_sky(64)[..., [0, 1, 1]]
    sources, areas = texels(64, 128)
    expected = (TOWARDS @ sources.T).clip(0) * areas @ sky.reshape(-1, 3)
    assert_allclose(ibl.bake_sh(sky, method).irradiance(TOWARDS), expected, rtol=2e-3)


def test_look_ups_blend_two_levels():
    baked = ibl.SpecularMap(tuple(np.full((2, 4, 3), value, np.float32) for value in (1, 3, 9)))
    found = baked.sample(TOWARDS[:5], np.array([0, 0.25, 0.5, 0.875, 1]))
    assert_allclose(found[:, 0], [1, 2, 3, 7.5, 9])


@pytest.mark.parametrize("bake", [ibl.bake_sh, ibl.bake_specular])
def test_bad_pixels_are_repaired_in_a_copy_and_counted(bake):
    sky = np.ones((64, 128, 3), np.float32)
    sky[0, 0], sky[9, 9, 1], sky[30, 127] = np.nan, np.inf, -np.inf
    with pytest.warns(RuntimeWarning, match="repaired 3 "):
        baked = bake(sky)
    assert np.isnan(sky[0, 0, 0])
    found = baked.irradiance(TOWARDS) / np.pi if bake is ibl.bake_sh else baked.sample(TOWARDS, 0.1)
    assert_allclose(found, 1, atol=1e-5)


@pytest.mark.parametrize(
    "options",
    [
        {"size": 0},
        {"size": 4096},
        {"size": 16.5},
        {"levels": 1},
        {"levels": 17},
        {"samples": 10**9},
        {"u": float("nan")},
        {"method": "fast"},
    ],
    ids=str,
)
def test_settings_past_a_limit_are_refused_by_name(options):
    with pytest.raises(InputError, match=f"^{next(iter(options))} must be"):
        ibl.bake_specular(np.ones((2, 4, 3)), **options)


@pytest.mark.parametrize("shape", [(4, 8), (4, 8, 4), (0, 0, 3), (100_000, 200_000, 3)])
def test_a_wrong_or_oversized_array_is_refused(shape):
    with pytest.raises(InputError, match="environment"):
        ibl.bake_sh(np.broadcast_to(np.float32(1), shape))


@pytest.mark.parametrize("method", METHODS)
def test_progress_rises_to_1_and_can_cancel(method):
    seen = []
    ibl.bake_specular(smooth_sky(16), 8, method=method, progress=seen.append)
    assert len(seen) > 4 and seen == sorted(seen) and seen[-1] == 1

    def cancel(fraction):
        raise Cancelled

    with pytest.raises(Cancelled):
        ibl.bake_specular(smooth_sky(16), 8, method=method, progress=cancel)


def test_the_bakes_need_no_blender():
    code = "import sys, pbr_occt_addon.ibl; sys.exit('bpy' in sys.modules or 'gpu' in sys.modules)"
    subprocess.run([sys.executable, "-c", code], cwd=ROOT, check=True, timeout=60)
