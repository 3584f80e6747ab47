"""`display` shows one term of the model."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose
from support import build
from support.images import read_image, render

from pbr_occt_addon.blender.cli import run

pytestmark = pytest.mark.once


def shown(scene, display):
    scene.pbr_occt.display = display
    return render()[..., :3]


@pytest.mark.parametrize("has_world_shadows", [False, True])
def test_diffuse_and_specular_add_up_to_the_picture(scene, has_world_shadows):
    build.still_life()
    build.primitive("cone", build.glow(), location=(0, 2, 0))
    build.camera((1, -7, 3))
    scene.pbr_occt.use_energy_restoration = True
    scene.pbr_occt.use_world_shadows = has_world_shadows
    whole, diffuse, specular = (shown(scene, it) for it in ("COMBINED", "DIFFUSE", "SPECULAR"))
    assert_allclose(diffuse + specular, whole, rtol=1e-4, atol=1e-6)
    assert min(diffuse.mean(), specular.mean()) > 0.02 * whole.mean()


def test_each_term_has_its_formulas_value(scene):
    """Seen head on, with the lamp at 60 degrees."""
    color, roughness = np.array([0.8, 0.4, 0.2]), 0.6
    build.primitive("plane", build.pbr(color, metallic=0.75, roughness=roughness), size=9)
    build.camera((0, 0, 5), type="ORTHO")
    build.lamp("SUN", (math.sqrt(3), 0, 1), 1)
    NoH, NoL, alpha, k = math.cos(math.pi / 6), 0.5, roughness**2, (roughness + 1) ** 2 / 8
    F0 = 0.25 * 0.04 + 0.75 * color
    expected = {
        "D": alpha**2 / (math.pi * (NoH**2 * (alpha**2 - 1) + 1) ** 2),
        "G": NoL / (NoL * (1 - k) + k),
        "F": F0 + (1 - F0) * (1 - NoH) ** 5,
        "VISIBILITY": 1,
        "NORMALS": (0.5, 0.5, 1),
        "ROUGHNESS": roughness,
        "METALLIC": 0.75,
    }
    for display, value in expected.items():
        assert_allclose(shown(scene, display)[48, 48], value, rtol=1e-3, err_msg=display)


def test_the_command_writes_a_terms_own_values(addon, tmp_path, capfd):
    (model := tmp_path / "model.obj").write_text("v -1 0 -1\nv 1 0 -1\nv 0 0 1\nf 1 2 3\n")
    words = ["render", str(model), "--size", "16x16", "--view", "top", "--no-world-shadows"]
    assert run([*words, "--display", "normals", "-o", str(tmp_path / "a.exr")]) == 0
    assert_allclose(read_image(tmp_path / "a.exr")[8, 8, :3], (0.5, 0.5, 1), atol=1e-3)
    assert (
        run([*words, "--display", "F", "--look", "realistic", "-o", str(tmp_path / "b.png")]) == 1
    )
    assert "standard look" in capfd.readouterr().err
