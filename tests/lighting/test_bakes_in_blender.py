"""The operators, the back ends, the stored results and the viewport's bakes."""

import json
import os
import subprocess
import sys
import time

import bpy
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from support import build
from support.images import render
from support.shared import ROOT

from benchmarks.bake_reference import lone_suns, texels
from pbr_occt_addon import ibl
from pbr_occt_addon.blender.bake import panels, pictures, store
from pbr_occt_addon.blender.bake.backends import bake_steps, choose_backend
from pbr_occt_addon.blender.bake.panels import bake_state
from pbr_occt_addon.blender.bake.recipes import Recipe
from pbr_occt_addon.blender.lighting import final
from pbr_occt_addon.blender.lighting.final import LiveLighting, final_world
from pbr_occt_addon.progress import blocking
from pbr_occt_addon.render.counters import counters

bake = blocking(bake_steps)
SKY = (lone_suns(128)["sun"] * (1.2 + texels(128, 256)[0].reshape(128, 256, 3))).astype(np.float32)


@pytest.fixture
def lit(scene):
    final.release()
    scene.pbr_occt.bake_size = 48
    build.world(SKY, rotation=(0, 0, 1)).node_tree.nodes["Image"].image.pack()
    return scene


def states():
    return [bake_state(bpy.context, kind)[0].split(" (")[0] for kind in ("lut", "specular", "sh")]


def reopened(path):
    bpy.ops.wm.save_as_mainfile(filepath=str(path))
    final.release()
    bpy.ops.wm.open_mainfile(filepath=str(path))
    return bpy.context.scene


def on_both(kind, **options):
    recipe = Recipe(kind, options)
    backends = [choose_backend(name, recipe) for name in ("GPU", "NUMPY")]
    assert [backend.name for backend in backends] == ["GPU", "NUMPY"]
    return [bake(recipe, SKY, backend) for backend in backends]


def test_the_back_ends_agree_on_the_lut(scene):
    assert_allclose(*on_both("lut"), rtol=0.01, atol=1e-5)


@pytest.mark.parametrize("options", [{}, {"method": "sampled", "samples": 1000}], ids=str)
def test_the_back_ends_agree_on_the_harmonics(scene, options):
    found, expected = (each.coefficients for each in on_both("sh", **options))
    assert_allclose(found, expected, rtol=0.01, atol=1e-4 * expected.max())


@pytest.mark.parametrize("options", [{"size": 64}, {"size": 9, "samples": 700, "u": 1}], ids=str)
def test_the_back_ends_agree_on_every_texel_of_the_specular_map(scene, options):
    on_gpu, in_numpy = on_both("specular", method="sampled", **options)
    for found, expected in zip(on_gpu.levels, in_numpy.levels, strict=True):
        assert_allclose(found, expected, rtol=0.01)


def test_a_render_bakes_on_the_gpu_and_an_operator_can_after_it(lit):
    build.camera()
    build.primitive("uv_sphere", build.pbr(metallic=0.5), smooth=True)
    settings = lit.pbr_occt
    settings.bake_method, settings.bake_backend = "SAMPLED", "NUMPY"
    expected, before = render(), counters["bakes"]
    settings.bake_backend = "GPU"
    assert_allclose(render(), expected, rtol=0.01)
    assert counters["bakes"] == before + 3
    bpy.ops.pbr_occt.bake_all()
    assert_allclose(render(), expected, rtol=0.01)


def test_the_exact_map_is_baked_in_numpy_and_says_so(lit):
    lit.pbr_occt.bake_backend = "GPU"
    assert "numpy" in str(final_world(lit, lit.world).notices[0])


@pytest.mark.skipif(sys.platform != "linux", reason="drivers are hidden through Linux's loaders")
def test_with_no_driver_auto_bakes_in_numpy_and_gpu_names_what_to_install():
    script = """
import os, bpy, pbr_occt_addon
pbr_occt_addon.register()
settings = bpy.context.scene.pbr_occt
settings.bake_method, settings.bake_size = "SAMPLED", 8
print(bpy.ops.pbr_occt.bake_all())
settings.bake_backend = "GPU"
try:
    bpy.ops.pbr_occt.bake_all()
except RuntimeError as error:
    print("refused:", error)
os._exit(0)
"""
    hidden = ("__EGL_VENDOR_LIBRARY_FILENAMES", "VK_DRIVER_FILES", "VK_ICD_FILENAMES")
    environment = os.environ | dict.fromkeys(hidden, "/nowhere.json")
    command = [sys.executable, "-u", "-c", script]
    output = subprocess.check_output(command, cwd=ROOT, env=environment, text=True, timeout=120)
    assert "baking in numpy" in output and "FINISHED" in output
    assert "apt install" in output.split("refused:")[1]


def test_each_operator_stores_its_own_result_until_it_is_stale(lit):
    missing, fresh = "Not saved in this file", "Up to date"
    assert bpy.ops.pbr_occt.bake_lut() == {"FINISHED"}
    assert states() == [fresh, missing, missing]
    bpy.ops.pbr_occt.bake_specular()
    assert states() == [fresh, fresh, missing]
    bpy.ops.pbr_occt.bake_sh()
    lit.world.node_tree.nodes["Mapping"].inputs["Rotation"].default_value = (0, 0, 2)
    assert states() == [fresh] * 3
    lit.pbr_occt.bake_levels = 4
    assert states() == [fresh, "Stale", fresh]
    assert len(final_world(lit, lit.world).specular.levels) == 4
    lit.world.node_tree.nodes["Image"].image.pixels[0] = 7
    assert states() == [fresh, "Stale", "Stale"]
    count = len(bpy.data.images)
    bpy.ops.pbr_occt.bake_all()
    assert states() == [fresh] * 3 and len(bpy.data.images) == count


def test_stored_bakes_are_reused_after_reopening(lit, tmp_path):
    bpy.ops.pbr_occt.bake_all()
    scene, before = reopened(tmp_path / "baked.blend"), counters["bakes"]
    depsgraph = bpy.context.evaluated_depsgraph_get()
    world = final_world(depsgraph.scene_eval, depsgraph.scene_eval.world)
    assert counters["bakes"] == before and not world.notices
    assert_array_equal(world.specular.levels[1], ibl.bake_specular(SKY, 48).levels[1])
    assert_array_equal(world.harmonics.coefficients, np.float32(ibl.bake_sh(SKY).coefficients))
    assert max(scene.pbr_occt.stored_specular.preview.image_pixels_float) > 0


@pytest.mark.once
def test_a_default_specular_map_is_stored_small_and_true(scene):
    sky = np.random.default_rng(0).random((256, 512, 3), np.float32) ** 8
    sky[60, 70] = 300_000
    baked = ibl.bake_specular(sky)
    store.save(scene.pbr_occt, "specular", "key", baked, 1.0, "NUMPY")
    image = scene.pbr_occt.stored_specular
    assert len(image[store.DATA]) + len(image[store.RUNGS_DATA]) < 11e6
    found, _ = store.load(scene.pbr_occt, "specular", "key")
    for one, other in zip(found.levels + found.rungs, baked.levels + baked.rungs, strict=True):
        np.testing.assert_allclose(one, other, rtol=5e-4, atol=1e-12)


def test_rungs_are_stored_and_a_bake_without_them_is_called_coarse(lit, tmp_path):
    bpy.ops.pbr_occt.bake_all()
    expected = ibl.bake_specular(SKY, 48).rungs
    for rungs, state in (expected, "Up to date"), ((), "Up to date, but coarse: bake again"):
        scene, before = reopened(tmp_path / "baked.blend"), counters["bakes"]
        world = final_world(scene, scene.world)
        assert counters["bakes"] == before and not world.notices
        assert states()[1] == state
        for found, rung in zip(world.specular.rungs, rungs, strict=True):
            assert_array_equal(found, rung)
        for name in store.RUNGS_HEADER, store.RUNGS_DATA:  # as release 0.1 stored it
            scene.pbr_occt.stored_specular.pop(name, None)


def test_a_file_saved_by_another_blender_opens_with_its_bakes(scene, tmp_path):
    """PBR_OCCT_OLDEST_PYTHON names a Python with the 4.2 wheel. Without it, this one saves."""
    script = """
import os, sys, bpy, numpy, pbr_occt_addon
from support import build
pbr_occt_addon.register()
build.world(bpy.data.images.load(sys.argv[1]))
settings = bpy.context.scene.pbr_occt
settings.bake_method, settings.bake_backend, settings.bake_size = "SAMPLED", "NUMPY", 12
bpy.ops.pbr_occt.bake_all()
bpy.ops.wm.save_as_mainfile(filepath=sys.argv[2])
os._exit(0)
"""
    image, path = build.float_image(SKY), tmp_path / "old.blend"
    image.filepath_raw, image.file_format = str(tmp_path / "sky.exr"), "OPEN_EXR"
    image.save()
    python = os.environ.get("PBR_OCCT_OLDEST_PYTHON", sys.executable)
    environment = os.environ | {"PYTHONPATH": os.pathsep.join([str(ROOT), str(ROOT / "tests")])}
    command = [python, "-c", script, image.filepath_raw, path]
    subprocess.run(command, env=environment, check=True, timeout=120)
    final.release()
    bpy.ops.wm.open_mainfile(filepath=str(path))
    scene, before = bpy.context.scene, counters["bakes"]
    assert (scene.pbr_occt.bake_method, scene.pbr_occt.bake_size) == ("SAMPLED", 12)
    assert len(final_world(scene, scene.world).specular.levels[0]) == 24
    assert counters["bakes"] == before


def edit_header(image, **fields):
    image[store.HEADER] = json.dumps(json.loads(image[store.HEADER]) | fields)


def edit_data(image, change):
    image[store.DATA] = change(image[store.DATA])


DAMAGES = {
    "cut short": lambda image: edit_data(image, lambda data: data[:-5]),
    "one byte": lambda image: edit_data(image, lambda data: bytes([data[0] ^ 1]) + data[1:]),
    "no data": lambda image: edit_data(image, lambda data: 7),
    "no header": lambda image: image.pop(store.HEADER),
    "shapes": lambda image: edit_header(image, shapes=[[10**9]]),
    "newer": lambda image: edit_header(image, version=99),
}


@pytest.mark.parametrize("damage", DAMAGES)
def test_a_damaged_or_newer_bake_is_baked_anew_with_a_notice(lit, tmp_path, damage):
    bpy.ops.pbr_occt.bake_specular()
    DAMAGES[damage](lit.pbr_occt.stored_specular)
    scene = reopened(tmp_path / "damaged.blend")
    world, cause = final_world(scene, scene.world), "newer" if damage == "newer" else "damaged"
    assert cause in str(world.notices[0]) and cause in states()[1]
    assert_array_equal(world.specular.levels[0], ibl.bake_specular(SKY, 48, 2).levels[0])


def test_a_broken_image_is_refused_and_the_earlier_bakes_stay(lit, tmp_path):
    bpy.ops.pbr_occt.bake_all()
    earlier = lit.pbr_occt.stored_sh
    (tmp_path / "text.hdr").write_text("not a picture")
    lit.world.node_tree.nodes["Image"].image = bpy.data.images.load(str(tmp_path / "text.hdr"))
    with pytest.raises(RuntimeError, match=r"text\.hdr"):
        bpy.ops.pbr_occt.bake_all()
    assert lit.pbr_occt.stored_sh == earlier


def settled(live):
    deadline = time.monotonic() + 120
    while (world := live.current()) and live.status:
        assert time.monotonic() < deadline
    return world


def started(scene):
    live = LiveLighting()
    live.update(scene, scene.world)
    return live


def test_a_viewport_gets_a_rough_bake_first_and_then_what_f12_gets(lit):
    lit.pbr_occt.bake_size = 512
    before, (live, other) = counters["bakes"], (started(lit), started(lit))
    rough = live.current()
    assert "Baking" in live.status and len(rough.specular.levels[0]) < 100
    assert_allclose(rough.harmonics.coefficients, ibl.bake_sh(SKY).coefficients, rtol=0.01)
    other.close()
    full = settled(live)
    assert full.specular is final_world(lit, lit.world).specular
    live.update(lit, lit.world)
    assert live.current() is full
    lit.world.node_tree.nodes["Background"].inputs["Strength"].default_value = 3
    live.update(lit, lit.world)
    assert live.status is None and live.current().light.color == (3, 3, 3)
    assert live.current().specular is full.specular and counters["bakes"] == before + 3


def test_a_cancelled_viewport_bake_stays_rough_until_it_is_baked(lit):
    lit.pbr_occt.bake_size = 512
    live = started(lit)
    rough = live.current()
    bpy.ops.pbr_occt.cancel_viewport_bake()
    live.update(lit, lit.world)
    assert live.status is None and live.current().specular is rough.specular
    assert "cancelled" in str(live.current().notices[0])
    bpy.ops.pbr_occt.bake_all()
    live.update(lit, lit.world)
    assert len(settled(live).specular.levels[0]) == 1024 and not live.current().notices


def test_a_viewport_keeps_its_last_world_until_cycles_has_a_rough_one(lit):
    live, tree = started(lit), lit.world.node_tree
    last = settled(live)
    gradient = build.node(tree, "TexGradient").outputs[0]
    tree.links.new(gradient, tree.nodes["Background"].inputs["Color"])
    live.update(lit, lit.world)
    assert live.current() is last and "Cycles" in live.status
    widths = set()
    while live.status:
        widths.add(live.current().light.environment.pixels.shape[1])
    assert widths == {256, 128, 1024}


@pytest.mark.once
def test_the_luts_picture_has_roughness_downwards_and_the_table_each_coefficient():
    picture = pictures.picture_of(ibl.bake_lut(16))
    assert picture[0, 0, 1] > 0.7 and picture[0, -1, 0] > 0.95 and picture[-1, -1, 0] < 0.4
    table = panels.coefficient_table(ibl.bake_sh(np.ones((8, 16, 3), np.float32)))
    assert len(table) == 10 and table[1] == ["0, 0", *["+3.545"] * 3]  # the root of 4 pi
