"""Each lobe's numpy twin meets the article's three criteria, and the shaders keep their energy."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import build, gallery
from support.converged import assert_as_converged, render_converged
from support.images import render

from pbr_occt_addon.blender.engine import notices
from pbr_occt_addon.model import gloss, rough_diffuse, sheen, thin_film
from pbr_occt_addon.model.microfacet import dielectric_fresnel

pytestmark = pytest.mark.once


def direction(cosine, turn):
    sine = np.sqrt(1 - np.square(cosine))
    return np.stack(np.broadcast_arrays(sine * np.cos(turn), sine * np.sin(turn), cosine), axis=-1)


def albedo(brdf, view):
    steps = (np.arange(200) + 0.5) / 200
    lights = direction(steps[:, None], 2 * np.pi * steps).reshape(-1, 3)
    return 2 * np.pi * np.mean(brdf(view, lights) * lights[:, 2])


def facets(fresnel, anisotropy=0.0):
    return lambda v, light, r: gloss.ggx_brdf(v, light, gloss.grain_alpha(r, anisotropy), fresnel)


def film(cosine):
    return thin_film.film_reflectance(cosine, 350, 1.8, 1.3)[..., 1]


RECIPROCAL = {
    "grain": facets(np.ones_like, 0.8),
    "edge tint": facets(lambda cosine: gloss.metal_fresnel(cosine, 0.9, 0.3)),
    "specular tint": facets(lambda cosine: gloss.tinted_fresnel(cosine, 1.5, 0.2)),
    "thin film": facets(film),
    "beckmann": lambda v, light, r: gloss.beckmann_brdf(v, light, gloss.grain_alpha(r, 0.3)),
    "rough diffuse": rough_diffuse.rough_diffuse_brdf,
    "velvet": sheen.velvet_brdf,
}


def coat_on_white(v, light, roughness):
    def over(below, lights, lost):
        return gloss.coated_brdf(v, lights, below, roughness**2, 1.5, 1, lost)

    return over(1 / np.pi, light, albedo(lambda _, lights: over(0, lights, 0), v))


# As in Cycles, these depend on the view alone, and give up exact reciprocity.
LOBES = RECIPROCAL | {"sheen": sheen.sheen_brdf, "coat": coat_on_white}
directions = st.builds(direction, st.floats(0.2, 1), st.floats(0, 6.28))
roughnesses = st.floats(0.45, 1)


@pytest.mark.parametrize("name", LOBES)
@given(view=directions, light=directions, roughness=roughnesses)
def test_it_is_positive_and_adds_no_energy(name, view, light, roughness):
    assert LOBES[name](view, light, roughness) >= 0
    assert albedo(lambda v, lights: LOBES[name](v, lights, roughness), view) <= 1.005


@pytest.mark.parametrize("name", RECIPROCAL)
@given(view=directions, light=directions, roughness=roughnesses)
def test_it_is_reciprocal(name, view, light, roughness):
    brdf = RECIPROCAL[name]
    assert brdf(view, light, roughness) == pytest.approx(brdf(light, view, roughness), rel=1e-6)


@pytest.mark.parametrize("name", ["rough diffuse", "coat"])
@given(view=directions, roughness=roughnesses)
def test_white_stays_white(name, view, roughness):
    kept = albedo(lambda v, lights: LOBES[name](v, lights, roughness), view)
    assert kept == pytest.approx(1, abs=0.005)


@given(cosine=st.floats(0.05, 1), eta=st.floats(1.05, 2.5))
def test_a_clear_wall_loses_nothing(cosine, eta):
    assert sum(gloss.thin_wall(cosine, eta, 1)) == pytest.approx(1)


@given(cosine=st.floats(0.3, 1), eta=st.floats(1.1, 2))
def test_a_film_of_no_thickness_is_no_film(cosine, eta):
    bare = float(dielectric_fresnel(cosine, eta))
    assert thin_film.film_reflectance(cosine, 0, 1.33, eta) == pytest.approx([bare] * 3, abs=2e-3)


@pytest.mark.parametrize("thickness", [120, 400, 900])
def test_a_film_is_airys_sum_over_the_spectrum(thickness):
    waves = np.linspace(1.25, 2.65, 400)
    top, bottom = (1 - 1.8) / (1 + 1.8), (1.8 - 1.3) / (1.8 + 1.3)
    trip = np.exp(2j * np.pi * waves * 2 * 1.8 * thickness / 1000)
    spectrum = abs((top + bottom * trip) / (1 + top * bottom * trip)) ** 2
    expected = np.maximum(spectrum @ thin_film.eye_response(waves), 0)
    assert thin_film.film_reflectance(1, thickness, 1.8, 1.3) == pytest.approx(expected, abs=0.01)


WHITE = {"Base Color": (1, 1, 1, 1)}
METAL = WHITE | {"Metallic": 1}


@pytest.mark.parametrize(
    "inputs",
    [
        METAL | {"Roughness": 1},
        METAL | {"Roughness": 0.5, "Anisotropic": 0.8},
        WHITE | {"Coat Weight": 1, "Coat Roughness": 0.3},
        WHITE | {"Sheen Weight": 1},
        WHITE | {"Transmission Weight": 1, "Roughness": 0.4},
    ],
    ids=["rough metal", "grain", "coat", "sheen", "frosted glass"],
)
def test_a_white_ball_vanishes_in_a_white_furnace(scene, inputs):
    build.primitive("uv_sphere", build.material(inputs=inputs), smooth=True)
    build.camera((0, -2.6, 0))
    build.world()
    scene.render.resolution_x = scene.render.resolution_y = 32
    scene.cycles.blur_glossy = 0
    # Cycles too loses some light in grain, and in glass at the last bounce.
    least = min(render_converged()[..., :3].mean(), 1) - 0.02
    assert 0.9 < least <= render()[..., :3].mean() <= 1.02


@pytest.mark.parametrize(
    ("name", "kind", "inputs"),
    [
        ("rough diffuse", "BsdfDiffuse", {"Color": (1, 1, 1, 1), "Roughness": 0.7}),
        ("sheen", "BsdfSheen", {"Color": (1, 1, 1, 1), "Roughness": 0.7}),
    ],
)
def test_the_shader_is_its_twin(scene, name, kind, inputs):
    view, light = direction(0.5, 0.3), direction(0.4, 2.0)
    build.primitive("plane", build.material(kind, inputs), size=50)
    build.camera(20 * view, type="ORTHO")
    build.lamp("SUN", light, 1)
    expected = LOBES[name](view, light, 0.7) * light[2]
    assert render()[..., :3].mean() == pytest.approx(expected, rel=0.02)


def test_deep_subsurface_is_as_near_to_cycles_as_the_manual_says(scene):
    scene.render.resolution_x = scene.render.resolution_y = 32
    gallery.ball("deep_subsurface")
    ours, expected = (
        it[..., :3].reshape(4, 8, 4, 8, 3).mean(axis=(1, 3, 4))
        for it in (render(), render_converged(256))
    )
    assert ours == pytest.approx(expected, rel=0.1)


@pytest.mark.parametrize("name", [it for it in gallery.BALLS if it != "deep_subsurface"])
def test_a_ball_is_as_in_cycles(scene, name):
    scene.cycles.blur_glossy = 0  # with it, Cycles's frosted glass loses 6% of its light
    scene.render.resolution_x = scene.render.resolution_y = 48
    scene.pbr_occt.samples = 64
    gallery.ball(name)
    assert_as_converged(mean=0.015, side=8)
    assert not notices.of_render(scene)
