"""Compares the Realistic look with Cycles's full light, in blocks that average out its noise."""

import bpy
import numpy as np

from . import gallery
from .images import render, save_difference


def render_converged(samples=128, denoise=False):
    scene = bpy.context.scene
    gallery.use_cycles(scene, samples, denoise)
    scene.cycles.use_adaptive_sampling = False
    scene.cycles.filter_width = scene.render.filter_size
    if scene.world:
        # A small map is quick to make, but one coarser than the HDRI turns its sun into specks.
        widths = (image.size[0] for image in bpy.data.images if image.source == "FILE")
        scene.world.cycles.sampling_method = "MANUAL"
        scene.world.cycles.sample_map_resolution = max([256, *widths])
    try:
        return render()
    finally:
        scene.render.engine = "PBR_OCCT"


def block_errors(ours, expected, side=4):
    """On a scale like a display's, from 0 to 1, in the worst channel."""

    def shown(picture):
        height, width, _ = picture.shape
        means = picture.reshape(height // side, side, width // side, side, 4).mean(axis=(1, 3))
        light = np.maximum(means[..., :3], 0)
        return np.dstack([np.sqrt(light / (light + 1) + 1e-3), means[..., 3]])

    return abs(shown(ours) - shown(expected)).max(axis=-1)


def assert_as_converged(mean=0.01, worst=0.06, samples=128, side=4):
    assert_near(render(), render_converged(samples), mean, worst, side)


def assert_near(ours, expected, mean, worst, side):
    assert np.ptp(expected, axis=(0, 1)).max() > 0.1, "the scene shows nothing"
    errors = block_errors(ours, expected, side)
    figures = f"mean {errors.mean():.4f}, worst {errors.max():.3f}"
    is_close = errors.mean() <= mean and errors.max() <= worst
    assert is_close, f"{figures}; see {save_difference(ours, expected)}"
