"""Final frames of 8 samples and more. A glowing card's pixels are its area in each of them."""

import numpy as np
import pytest
from support import build
from support.images import assert_as_cycles, render

from pbr_occt_addon.render.counters import counters

WIDTH, HEIGHT = 65, 47


@pytest.fixture
def sheet(scene):
    """One unit is one pixel, counted from the lower left."""
    scene.render.resolution_x, scene.render.resolution_y = WIDTH, HEIGHT
    scene.pbr_occt.samples = 16
    middle = WIDTH / 2, HEIGHT / 2
    build.camera((*middle, 50), (*middle, 0), type="ORTHO", ortho_scale=WIDTH)
    scene.camera.rotation_euler = 0, 0, 0
    return scene


def card(left, right, bottom, top, material, z=0):
    centre = (left + right) / 2, (bottom + top) / 2, z
    made = build.primitive("plane", material, size=1, location=centre)
    made.scale = right - left, top - bottom, 1
    return made


def white(alpha=1):
    glow = {"Emission Color": (1, 1, 1, 1), "Emission Strength": 1, "Alpha": alpha}
    return build.pbr((0, 0, 0), **glow)


@pytest.mark.parametrize(("kind", "alpha"), [("wire", 1), ("wire", 0.5), ("gap", 1)])
@pytest.mark.parametrize("upright", [True, False])
def test_lines_an_eighth_of_a_pixel_wide_are_never_lost(sheet, kind, alpha, upright):
    starts, material = 4 + 4.125 * np.arange(8), white(alpha)
    if kind == "wire":
        spans = [(it, it + 0.125) for it in starts]
    else:
        spans = zip([-9, *(starts + 0.125)], [*starts, 99], strict=True)
    for span in spans:
        card(*((*span, -9, 99) if upright else (-9, 99, *span)), material)
    card(-9, 99, -9, 99, build.glow((0, 0, 0)), z=-1)
    expected = np.zeros(40)
    expected[starts.astype(int)] = alpha / 8
    picture = render()[::-1, :, 0]
    found = (picture if upright else picture.T)[:, :40]
    assert abs(found - (expected if kind == "wire" else 1 - expected)).max() < 0.002


@pytest.mark.parametrize(("samples", "limit"), [(16, 1 / 8), (64, 1 / 16)])
def test_a_slanted_edge_covers_its_share_of_each_pixel(sheet, samples, limit):
    sheet.pbr_occt.samples, sheet.render.film_transparent = samples, True
    card(-99, 99, -110, 10, white()).rotation_euler.z = 0.3
    x, y = np.meshgrid(*((np.arange(32 * it) + 0.5) / 32 for it in (WIDTH, HEIGHT)))
    inside = (y + 50) * np.cos(0.3) - x * np.sin(0.3) < 60
    expected = inside.reshape(HEIGHT, 32, WIDTH, 32).mean(axis=(1, 3))
    assert abs(render()[::-1] - expected[..., None]).max() < limit


def test_a_gradient_is_exact_and_is_shaded_in_one_round(sheet):
    tree = card(-9, 99, -9, 99, build.glow()).active_material.node_tree
    place = build.node(tree, "NewGeometry").outputs["Position"]
    tree.links.new(place, tree.nodes["Shader"].inputs["Color"])
    before = counters["supersampled_pixels"]
    x, y = np.meshgrid(np.arange(WIDTH) + 0.5, np.arange(HEIGHT) + 0.5)
    assert abs(render()[::-1, :, :2] - np.dstack([x, y])).max() < 0.005
    assert counters["supersampled_pixels"] - before < 2 * (WIDTH + HEIGHT)


def test_a_small_highlight_is_as_smooth_as_with_every_pixel_shaded(scene, monkeypatch):
    build.primitive("uv_sphere", build.pbr(metallic=1, roughness=0.12), smooth=True)
    build.lamp("SUN", (2, -3, 2), 0.02, use_shadow=False)
    build.camera()
    scene.pbr_occt.samples = 16
    adaptive = render()
    monkeypatch.setattr("pbr_occt_addon.render.supersampling.EXHAUSTIVE_SAMPLES", 0)
    everywhere = render()
    assert everywhere[..., :3].max() > 1
    assert np.allclose(adaptive, everywhere, rtol=0.03, atol=0.001)


@pytest.mark.parametrize("place", [(0.8, 0, -0.5), (1.8, 0, 1.8), (0, -9, 0)])
def test_a_small_model_lies_before_the_same_world_as_in_cycles(scene, place):
    build.primitive("cube", build.glow(), size=0.7, location=place, rotation=(0.3, 0.4, 0.5))
    build.world(build.smooth_sky())
    build.camera()
    scene.pbr_occt.samples = 16
    assert_as_cycles(share=0.98)
