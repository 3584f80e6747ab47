"""Scenes that have broken a path tracer."""

import bpy
import numpy as np
import pytest
from support import build
from support.build import lamp, matte, pbr, primitive
from support.converged import assert_as_converged, assert_near, block_errors, render_converged
from support.images import render
from support.stage import checkered, emissive, inked_glass, sky_with_sun, stage

from pbr_occt_addon.blender.engine import notices
from pbr_occt_addon.progress import finish
from pbr_occt_addon.render import final_frame
from pbr_occt_addon.render.counters import counters
from pbr_occt_addon.render.pipelines import realistic
from pbr_occt_addon.render.tracing.layouts import BVH_NODE, GRID
from pbr_occt_addon.render.tracing.tables.bvh import build_bvhs

pytestmark = pytest.mark.once


def thin_emissive_solid():
    stage()
    primitive("cube", emissive(12), size=1, location=(-1, 0, 3)).scale = (1, 1, 0.002)


def small_emissive_mesh_of_many_triangles():
    stage()
    settings = {"x_subdivisions": 370, "y_subdivisions": 370, "size": 0.05}
    primitive("grid", emissive(4000), location=(-1, 0, 3), **settings)


def stretched_emissive_instances():
    stage()
    first = primitive("cube", emissive(30), size=0.1, location=(0, 0, 3))
    for turn in np.arange(20) * 0.31:
        copy = build.link("Copy", first.data, (2 * np.cos(turn), 2 * np.sin(turn), 3.2))
        copy.scale = (1 + turn, -1, 0.5)


def textured_emission_that_casts_no_shadow():
    stage(thing=checkered(emissive(3), "Color"))[1].visible_shadow = False


def two_hundred_lamps():
    stage()
    for x, y in np.ndindex(20, 10):
        lamp("POINT", (x / 4 - 2.4, y / 2 - 2.2, 1.5), 0.7 if x < 13 else 0.6)


def negative_lamp_alone():
    stage()
    build.world((0.6, 0.6, 0.6))
    lamp("POINT", (-1, -1, 2), -25)


def inside_a_point_lamp():
    stage()
    lamp("POINT", (0.5, -0.5, 0.8), 150, shadow_soft_size=2, use_soft_falloff=False)


def inside_a_spot_lamp():
    stage()
    lamp("SPOT", (0.5, -0.5, 0.8), 1500, shadow_soft_size=9, use_soft_falloff=False)


def across_the_rim_of_a_spot_lamps_sphere():
    stage()
    scene = bpy.context.scene
    scene.render.resolution_percentage, scene.pbr_occt.samples = 200, 256  # as in `test_light.py`
    lamp("SPOT", (0.5, -0.5, 0.8), 100, shadow_soft_size=1.5, use_soft_falloff=False)


def object_inside_absorbing_glass():
    stage(thing=inked_glass(density=4))[1].scale = (0.9, 0.9, 0.55)
    primitive("cube", emissive(1), size=0.6, location=(0, 0, 0.6))
    build.world((0.3, 0.3, 0.3))


def plates(count, material):
    """Between the camera, the light and the stage."""
    stage()
    sky_with_sun()
    scene = bpy.context.scene
    scene.cycles.transparent_max_bounces = scene.cycles.min_transparent_bounces = 256
    scene.pbr_occt.samples = 64
    for index in range(count):
        primitive("plane", material, size=2, location=(0.3, -0.6, 1.2 + 0.01 * index))


def forty_clear_layers():
    plates(40, build.material("BsdfTransparent", {"Color": (0.99, 0.98, 0.97, 1)}))


def twenty_patterned_clear_layers():
    clear = checkered(build.material("BsdfTransparent"), "Color")
    colors = build.node_tree(clear).nodes["Checker Texture"].inputs
    colors["Color1"].default_value, colors["Color2"].default_value = (1,) * 4, (0.9, 0.95, 1, 1)
    plates(20, clear)


def twelve_faint_plates():
    plates(12, pbr(Alpha=0.1))


@pytest.mark.parametrize(
    "make",
    [
        thin_emissive_solid,
        small_emissive_mesh_of_many_triangles,
        stretched_emissive_instances,
        textured_emission_that_casts_no_shadow,
        two_hundred_lamps,
        negative_lamp_alone,
        inside_a_point_lamp,
        inside_a_spot_lamp,
        across_the_rim_of_a_spot_lamps_sphere,
        object_inside_absorbing_glass,
        forty_clear_layers,
        twenty_patterned_clear_layers,
        twelve_faint_plates,
    ],
)
def test_as_cycles(scene, make):
    scene.render.resolution_x = scene.render.resolution_y = 32
    scene.pbr_occt.samples = 128
    make()
    assert_as_converged()
    assert not notices.of_render(scene)


def test_half_clear_plates_share_a_few_paths(scene):
    scene.pbr_occt.samples, paths = 1, []
    build.camera((0, 0, 3))
    build.world()
    for count in (1, 11):
        for index in range(count):
            primitive("plane", pbr(Alpha=0.5), size=9, location=(0, 0, 0.01 * (index + count)))
        before = counters["paths"]
        render()
        paths.append(counters["paths"] - before)
    assert paths[1] < 3.2 * paths[0]  # layers that cover 1/2, 1/4, 1/8... get 1 + 1 + 1/2 + ...


@pytest.mark.parametrize(
    "outlier", [((-500, -500, 0), (500, 500, 0)), ((9e4, 0, 0), (9e4 + 0.01, 0.01, 0.01))]
)
def test_a_huge_or_far_box_leaves_the_others_tight(outlier):
    low = np.random.default_rng(0).uniform(0, 1, (3, 500))
    ends = (np.column_stack([it, far]) for it, far in zip((low, low + 0.01), outlier, strict=True))
    (rows,) = finish(build_bvhs(*ends, np.array([501])))
    widths, first = np.zeros(501), 0
    while first < len(rows):
        nodes = rows[first + 1 :][: max(int(BVH_NODE.field(rows[first + 1], "link")), 1)]
        leaves = nodes[BVH_NODE.field(nodes, "link") <= 0]
        sides = BVH_NODE.field(leaves, "sides")[:, 0].view(np.int32)
        cells = (sides >> 16) - (sides & 0xFFFF)
        own = -BVH_NODE.field(leaves, "link").astype(int)
        widths[own] = cells / GRID.field(rows[first], "cells_per_unit")
        first += 1 + len(nodes)
    assert widths[:500] == pytest.approx(0.01, rel=0.05)


def test_what_the_camera_sees_is_precise_when_most_lies_far_away(scene):
    _, part = stage()
    part.location.z = 0.45
    lamp("SUN", (-2, 1, 0.6), 5)
    expected = render_converged()
    for index in range(9):
        build.link("Far", part.data, (3e5, 3e5 + index, 3e5))
    assert_near(render(), expected, mean=0.01, worst=0.06, side=4)


def test_a_limit_in_the_last_tile_gives_one_look_and_every_notice(scene, monkeypatch):
    """A ray passes through the box of each of these slivers, and hits none."""
    corners = np.tile([(1, 0, 1), (1.6, 0, 1.6), (1.6, 0, 1.59)], (40_000, 1, 1))
    corners[..., 1] = np.linspace(0, 0.1, len(corners))[:, None]
    mesh = bpy.data.meshes.new("Slivers")
    faces = np.arange(3 * len(corners)).reshape(-1, 3).tolist()
    mesh.from_pydata(corners.reshape(-1, 3), [], faces)
    build.link("Slivers", mesh).visible_diffuse = False
    primitive("cube", emissive(3), size=0.5, location=(-1, 0, -0.7))
    primitive("plane", matte(), size=3, location=(0, 0, -1))
    build.camera()
    build.world((0.2, 0.2, 0.2))
    scene.render.resolution_x = scene.render.resolution_y = 32
    scene.pbr_occt.samples = 2
    monkeypatch.setattr(final_frame, "TILE", 16)
    monkeypatch.setattr(realistic, "REACH", 0)
    drawn, said = render(), [it.message for it in notices.of_render(scene)]
    assert any("too many of its faces lie along one ray" in it for it in said)
    assert any("lights no other surface" in it for it in said)
    scene.pbr_occt.look, scene.pbr_occt.use_energy_restoration = "STANDARD", True
    assert block_errors(drawn, render(), side=1).max() < 1e-3


def test_freestyle_is_named(scene):
    stage()
    scene.pbr_occt.samples, scene.render.use_freestyle = 1, True
    render()
    assert [it.message for it in notices.of_render(scene)] == ["Freestyle's lines are not drawn"]
