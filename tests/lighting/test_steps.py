"""Blender allows no Python thread between two calls, so long work comes in steps."""

import threading

import bpy
import numpy as np
import pytest
from support import build

from pbr_occt_addon.blender.bake.recipes import read_recipes
from pbr_occt_addon.blender.environment.export import Exporter, Request
from pbr_occt_addon.blender.gpu.context import ensure_gpu
from pbr_occt_addon.blender.lighting import final
from pbr_occt_addon.blender.lighting.job import LightingJob, read_request
from pbr_occt_addon.blender.occt import lighting as viewer_lighting
from pbr_occt_addon.blender.occt.check import check_steps
from pbr_occt_addon.formats.targets import PLAIN, TARGETS
from pbr_occt_addon.sync.world.reader import read_world

pytestmark = pytest.mark.once


@pytest.fixture
def world(scene):
    final.release()
    viewer_lighting.release()
    scene.pbr_occt.bake_size = scene.pbr_occt.lut_size = 16
    return build.world(np.random.default_rng(0).random((32, 64, 3)))


def assert_stepped_without_threads(steps):
    before, fractions = threading.enumerate(), []
    for fraction in steps:
        assert threading.enumerate() == before
        fractions.append(fraction)
    assert len(fractions) > 10
    assert 0 <= fractions[0] < fractions[-1] <= 1
    assert np.diff(fractions).min() > -1e-9


@pytest.mark.parametrize("backend", ["NUMPY", "GPU"])
@pytest.mark.parametrize("method", ["EXACT", "SAMPLED"])
def test_the_engines_bake(scene, world, method, backend):
    scene.pbr_occt.bake_method, scene.pbr_occt.bake_backend = method, backend
    assert_stepped_without_threads(LightingJob(read_request(scene, world)).steps())


def test_a_world_that_cycles_renders(scene, world):
    tree = world.node_tree
    checks = build.node(tree, "TexChecker")
    tree.links.new(checks.outputs[0], tree.nodes["Background"].inputs["Color"])
    assert_stepped_without_threads(LightingJob(read_request(scene, world), live=True).steps())


def test_the_occt_viewers_bake(scene):
    ensure_gpu()
    viewer_lighting.release()
    assert_stepped_without_threads(viewer_lighting.ViewerJob(read_world(None)).steps())


def test_the_check_for_occt(world):
    assert_stepped_without_threads(check_steps(bpy.context))


@pytest.mark.parametrize("target", [PLAIN, *TARGETS.values()], ids=["plain", *TARGETS])
def test_an_export(scene, world, target):
    exporter = Exporter(
        Request(target, read_recipes(scene.pbr_occt), size=64, rotation=1), np.eye(3)
    )
    assert_stepped_without_threads(exporter.files("sky", read_world(world).light.sky))
