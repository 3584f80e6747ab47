"""Files that earlier releases saved, from Blender 4.2. They must never be saved again."""

from pathlib import Path

import bpy
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from support.images import assert_agree, render

from pbr_occt_addon.blender.bake.panels import bake_state
from pbr_occt_addon.blender.engine import notices
from pbr_occt_addon.blender.lighting import final
from pbr_occt_addon.render.counters import counters

FILE = Path(__file__).with_name("released") / "bakes_v1.blend"
SAMPLED = {
    "look": "STANDARD",
    "samples": 3,
    "viewport_samples": 5,
    "use_shadows": False,
    "use_energy_restoration": True,
    "bake_method": "SAMPLED",
    "bake_backend": "NUMPY",
    "bake_size": 12,
    "bake_levels": 4,
    "bake_samples": 200,
    "bake_u": 0.875,
    "lut_size": 24,
    "lut_samples": 300,
    "sh_method": "SAMPLED",
    "sh_samples": 2000,
}
EXACT = SAMPLED | {"bake_method": "EXACT", "sh_method": "EXACT", "bake_levels": 5}
SETTINGS = {"Sampled": SAMPLED, "Exact": EXACT, "Viewer": EXACT | {"look": "OCCT_VIEWER"}}


@pytest.fixture
def scenes(addon):
    final.release()
    bpy.ops.wm.open_mainfile(filepath=str(FILE), load_ui=False)
    return bpy.data.scenes


def test_its_settings_are_kept(scenes):
    for name, expected in SETTINGS.items():
        assert scenes[name].render.engine == "PBR_OCCT"
        assert {key: getattr(scenes[name].pbr_occt, key) for key in expected} == expected


@pytest.mark.parametrize("name", ["Sampled", "Exact"])
def test_its_bakes_are_used_without_a_complaint(scenes, name):
    scene, before = scenes[name], counters["bakes"]
    bpy.context.window.scene = scene
    for kind in ("lut", "specular", "sh"):
        assert bake_state(bpy.context, kind)[0].startswith("Up to date")
    world = final.final_world(scene, scene.world)
    stored = np.frombuffer(scene.pbr_occt.stored_specular["pbr_occt_data"], "<f4")
    assert_array_equal(np.concatenate([it.ravel() for it in world.specular.levels]), stored)
    picture = render()
    assert counters["bakes"] == before
    assert not world.notices and not notices.of_render(scene)

    scene.pbr_occt.stored_lut = scene.pbr_occt.stored_specular = scene.pbr_occt.stored_sh = None
    final.release()
    assert_allclose(picture, render(), rtol=0.05)
    assert counters["bakes"] > before


def test_the_second_releases_file_keeps_its_looks_and_its_picture(addon):
    """It holds the frame that that release drew."""
    final.release()
    bpy.ops.wm.open_mainfile(filepath=str(FILE.with_name("looks_v1.blend")), load_ui=False)
    settings = {it.name: it.pbr_occt for it in bpy.data.scenes}
    kept = {name: (it.look, it.samples, it.viewport_samples) for name, it in settings.items()}
    assert kept == {"Standard": ("STANDARD", 12, 3), "Realistic": ("REALISTIC", 32, 3)}
    before = counters["bakes"]
    released = np.reshape(bpy.data.images["As released"].pixels[:], (48, 64, 4))[::-1]
    assert_agree(render(scene="Standard"), released, share=0.995, tolerance=0.005)
    assert counters["bakes"] == before
