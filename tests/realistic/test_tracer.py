"""What the Realistic look promises of any scene."""

import subprocess
import sys
from collections import OrderedDict
from dataclasses import replace

import bpy
import gpu
import numpy as np
import pytest
from support import build, gallery
from support.converged import assert_near, block_errors, render_converged
from support.images import read_image, render
from support.shared import ROOT
from support.stage import stage

from pbr_occt_addon.blender.engine import notices
from pbr_occt_addon.blender.gpu.context import ensure_gpu
from pbr_occt_addon.blender.lighting.final import final_world
from pbr_occt_addon.blender.properties import read_options
from pbr_occt_addon.render.counters import counters
from pbr_occt_addon.render.film import Film
from pbr_occt_addon.render.gpu import programs
from pbr_occt_addon.render.pipelines import realistic
from pbr_occt_addon.render.tracing import limits, shading
from pbr_occt_addon.render.tracing.kernel import new_queue
from pbr_occt_addon.render.tracing.layouts import BOUNCE, OVERFLOW
from pbr_occt_addon.render.tracing.scan import Scan
from pbr_occt_addon.sync.images import gpu_texture
from pbr_occt_addon.sync.objects.cameras import camera_view
from pbr_occt_addon.sync.scene_reader import SceneReader


def parts():
    gallery.parts()
    build.primitive("plane", build.pbr(roughness=0.3), size=30)
    build.world(build.smooth_sky(), 0.5)
    build.lamp("SUN", (-2, 1, 3), 2, angle=0.2)


@pytest.mark.once
@pytest.mark.parametrize("name", gallery.SCENES)
def test_the_gallery_at_default_settings(scene, name):
    scene.property_unset("pbr_occt")
    scene.pbr_occt.look = "REALISTIC"
    scene.render.resolution_x, scene.render.resolution_y = 192, 108
    gallery.SCENES[name]()
    # Clipped as on a screen, or one glint would be all that its block shows.
    ours, expected = (np.minimum(it, 4) for it in (render(), render_converged(32, denoise=True)))
    assert not notices.of_render(scene)
    assert_near(ours, expected, mean=0.02, worst=0.1, side=12)


@pytest.mark.once
def test_more_samples_come_nearer_to_cycles_in_every_pixel(scene):
    parts()
    scene.render.resolution_x = scene.render.resolution_y = 32
    expected, errors = render_converged(2048), []
    for scene.pbr_occt.samples in (16, 128, 1024):
        errors.append(block_errors(render(), expected, side=1).mean())
    assert errors[2] < 0.75 * errors[1] < 0.75**2 * errors[0]


@pytest.mark.once
def test_a_card_draws_the_same_without_images_and_masks(scene, monkeypatch):
    stage()
    build.world()
    in_software = render()
    monkeypatch.setattr(gpu.platform, "device_type_get", lambda: "AMD")
    monkeypatch.setattr(programs, "_shaders", OrderedDict())
    assert render() == pytest.approx(in_software, abs=1e-4)
    programs.release_shaders()


@pytest.mark.once
def test_a_frame_is_the_same_in_any_process(scene, tmp_path):
    gallery.soft_boxes()
    scene.pbr_occt.samples = 16
    render()  # which must leave no trace
    bpy.data.objects["Cone"].location.x += 0.3
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "a.blend"), copy=True)
    here = render()
    command = [sys.executable, "-m", "pbr_occt_addon", "render", tmp_path / "a.blend"]
    subprocess.run([*command, "-o", tmp_path / "a.exr"], cwd=ROOT, check=True, timeout=300)
    assert abs(read_image(tmp_path / "a.exr") - here).max() == 0


@pytest.mark.once
def test_tiles_leave_no_seam(scene, monkeypatch):
    parts()
    scene.render.resolution_x = scene.render.resolution_y = 160
    scene.pbr_occt.samples = 16
    whole = render()
    monkeypatch.setattr(realistic, "TILE", (80, 80))
    errors = block_errors(render(), whole, side=1)
    assert 0 < errors[78:82].mean() + errors[:, 78:82].mean() < 0.01


@pytest.mark.once
def test_a_closed_room_lets_no_light_in(scene):
    gallery.room(window=False)
    build.world(strength=100)
    build.lamp("SUN", (1, 2, 3), 1000)
    assert render()[..., :3].max() < 1e-4


@pytest.mark.once
@pytest.mark.parametrize(("scale", "distance"), [(1e-3, 0), (1e3, 0), (1, 1e4)])
def test_size_and_place_do_not_matter(scene, scale, distance):
    parts()
    plain = render()
    for obj in scene.objects:
        obj.location = np.array(obj.location) * scale + (distance, 0, 0)
        obj.scale *= scale if obj.type == "MESH" else 1
    scene.camera.data.clip_start, scene.camera.data.clip_end = 0.1 * scale, 100 * scale
    assert block_errors(render(), plain).max() < 0.03


def test_moving_an_object_rebuilds_no_mesh(scene):
    parts()
    scene.pbr_occt.samples = 1
    first, before = render(), counters.copy()
    bpy.data.objects["Cone"].location.x += 0.5
    assert abs(render() - first).max() > 0.1
    assert (counters - before)["scene_bvhs"] == 1
    assert not (counters - before)["mesh_bvhs"]


def test_an_empty_scene_shows_its_world(scene):
    build.camera()
    build.world((0.1, 0.2, 0.3))
    assert render() == pytest.approx(np.broadcast_to((0.1, 0.2, 0.3, 1), (64, 64, 4)), abs=1e-3)


def assert_standard_is_drawn(scene, reason):
    scene.pbr_occt.samples = 2
    drawn = render()
    assert any(reason in it.message for it in notices.of_render(scene))
    scene.pbr_occt.look, scene.pbr_occt.use_energy_restoration = "STANDARD", True
    assert drawn == pytest.approx(render(), abs=1e-3)


def test_past_its_size_it_says_so_and_draws_standard(scene, monkeypatch):
    parts()
    monkeypatch.setattr(limits, "MAX_TRIANGLES", 1000)
    assert_standard_is_drawn(scene, "more than 1,000 triangles")


@pytest.mark.once
def test_a_material_pays_only_for_its_features(scene):
    parts()
    shading._bsdf.cache_clear()
    render()
    plain = shading._bsdf.cache_info().currsize
    build.primitive("cube", build.pbr(**{"Coat Weight": 1}), size=0.5, location=(0, 0, 2))
    render()
    assert (plain, shading._bsdf.cache_info().currsize) == (1, 2)


def live_steps(scene, size):
    """The pictures of a viewport at rest, top row first."""
    options, depsgraph = (
        replace(read_options(scene), is_live=True),
        bpy.context.evaluated_depsgraph_get(),
    )
    ensure_gpu()
    pipeline, film = realistic.RealisticPipeline(gpu_texture), Film(*size)
    view, world = camera_view(scene.camera, depsgraph, *size), final_world(scene, scene.world)
    pipeline.prepare(SceneReader(options.look).update(depsgraph), world, options, view)
    for done in pipeline.expose(film, pipeline.tightened(view), scene.pbr_occt.samples):
        yield done, film.read()[::-1]


@pytest.mark.once
def test_a_viewport_improves_at_once_and_ends_with_the_whole_shadow_on_a_catcher(
    scene, monkeypatch
):
    stage()[0].is_shadow_catcher = scene.render.film_transparent = True
    build.world((0.2, 0.2, 0.2))
    build.lamp("SUN", (-1, 3, 1), 4, angle=0.1)
    scene.render.resolution_x, scene.render.resolution_y, scene.pbr_occt.samples = 160, 120, 16
    monkeypatch.setattr(realistic, "_LIVE_TILE", (80, 120))
    expected, steps = render_converged(32), list(live_steps(scene, (160, 120)))
    *_, previewed = (picture for done, picture in steps if done < 0.05)
    shadow = expected[..., 3] * (expected[..., 3] < 0.99)  # all that Standard lacks
    assert block_errors(previewed, expected, side=8).mean() < 0.4 * shadow.mean()
    assert_near(steps[-1][1], expected, mean=0.01, worst=0.1, side=8)


def test_an_overflow_in_a_total_that_was_put_aside_is_found(scene):
    ensure_gpu()
    scan, queue = Scan(8), new_queue(BOUNCE, 8)

    def put_aside(*counts):
        for count in counts:
            for texture in queue:
                texture.clear(format="FLOAT", value=(float(count),) * 4)
            scan.run(BOUNCE, "survives", queue, 8)
            scan.put_aside()

    put_aside(0, OVERFLOW, 0)
    with pytest.raises(limits.PastLimit, match="along one ray"):
        scan.check_aside()
    put_aside(0)
    scan.check_aside()
