"""Renders the current scene to an array, and compares the engine with Cycles."""

import os
import re
import tempfile
from pathlib import Path

import bpy
import numpy as np

from .build import float_image
from .shared import ROOT


def read_image(path):
    """(height, width, 4) floats, top row first: linear for EXR, as stored for 8-bit files."""
    image = bpy.data.images.load(str(path))
    pixels = np.empty((image.size[1], image.size[0], 4), np.float32)
    image.pixels.foreach_get(pixels.ravel())
    bpy.data.images.remove(image)
    return pixels[::-1]


def render(**options):
    settings = bpy.context.scene.render
    settings.image_settings.file_format = "OPEN_EXR"
    settings.image_settings.color_mode = "RGBA"
    settings.image_settings.color_depth = "32"
    with tempfile.TemporaryDirectory() as folder:
        settings.filepath = str(Path(folder, "frame.exr"))
        bpy.ops.render.render(write_still=True, **options)
        return read_image(settings.filepath)


def render_cycles(samples=1, **options):
    """Direct light only, at pixel centres."""
    scene = bpy.context.scene
    engine, scene.render.engine = scene.render.engine, "CYCLES"
    scene.cycles.samples = samples
    scene.cycles.use_denoising = scene.cycles.use_adaptive_sampling = False
    scene.cycles.max_bounces = 0
    scene.cycles.filter_width = 0.01
    scene.cycles.sample_clamp_indirect = 0
    if scene.world:  # the default importance map takes longer than these small pictures
        scene.world.cycles.sampling_method = "MANUAL"
        scene.world.cycles.sample_map_resolution = 128
    try:
        return render(**options)
    finally:
        scene.render.engine = engine


def save_difference(ours, expected):
    """Write ours, the expected picture and their difference side by side."""
    name = re.sub(r"\W+", "_", os.environ.get("PYTEST_CURRENT_TEST", "image").split("::")[-1])
    path = ROOT / "build" / "failures" / f"{name[:100]}.png"
    strip = np.concatenate([ours, expected, 4 * abs(ours - expected)], axis=1)[..., :3]
    bpy.context.scene.render.image_settings.file_format = "PNG"
    float_image(strip).save_render(str(path))
    return path


def assert_agree(ours, expected, share=0.97, tolerance=0.04, least_lit=0.02):
    """At least `share` of the lit pixels agree within `tolerance` of their brightest channel."""
    assert ours.shape == expected.shape
    brightest = np.maximum(ours[..., :3], expected[..., :3]).max(axis=-1)
    lit = ~(brightest <= 0.01)  # NaN counts as lit, and as wrong
    assert lit.mean() >= least_lit, "the scene is too dark to judge"
    error = abs(ours - expected)[..., :3].max(axis=-1)
    agreed = (error <= tolerance * brightest)[lit].mean()
    assert agreed >= share, f"{agreed:.1%} agree; see {save_difference(ours, expected)}"


def assert_as_cycles(samples=1, **limits):
    ours = render()
    assert_agree(ours, render_cycles(samples), **limits)
    return ours
