"""Anti-aliases a final frame in rounds of 2 x 2 samples a pixel, each one draw at twice the size.

The first round shades every pixel. The others shade only where its colours are uneven, or where
the depth is in any round: so a wire or a gap that slips between the first samples is still found.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

import gpu
import numpy as np

from ..common import Array
from ..model.sampling import halton
from ..scene.view import View
from .counters import counters
from .film import Film
from .geometry.draw_list import DrawList
from .gpu.programs import Program, bind, include
from .gpu.state import clean_state
from .gpu.textures import download, draw_fullscreen, framebuffer, new_texture
from .passes.depth import add_blended_depth, draw_depth
from .passes.region import Region

FEWEST_SAMPLES = 8
EXHAUSTIVE_SAMPLES = 64  # from here on, every round shades every pixel
_LEAST_DEPTH_STEP = 0.1  # in pixel widths
_DEPTH_ROUNDING = 3e-7

_RESOLVE = Program(
    include("passes/resolve.frag"),
    constants=(("VEC2", "shift"), ("FLOAT", "weight")),
    samplers=("samples",),
)
_UNEVEN_COLOR = Program(include("passes/uneven.frag"), samplers=("samples",))
_UNEVEN_DEPTH = replace(
    _UNEVEN_COLOR,
    defines=(("IN_DEPTH", "1"),),
    constants=(("VEC2", "least_step"),),
    depth_samplers=("samples",),
)

Rectangle = tuple[int, int, int, int]  # left, bottom, width and height
Draw = Callable[[View, float, Region | None], None]


def supersample(
    film: Film, view: View, part: Rectangle, samples: int, draw: Draw, geometry: DrawList
) -> Iterator[float]:
    """Fill that part of the film. Only the last step leaves a picture."""
    offsets = _offsets(math.ceil(samples / 4))
    view, size = view.cropped(*part), part[2:]
    width, height = 2 * view.width, 2 * view.height
    views = [replace(view.cropped(x, y, *size), width=width, height=height) for x, y in offsets]
    colors, depths = new_texture(width, height), new_texture(width, height, "DEPTH_COMPONENT32F")
    region, weight = None, 1 / len(views)
    film.samples = 1
    for index, shifted in enumerate(views):
        target = framebuffer(colors, depths)
        with target.bind():
            draw(shifted, film.ceiling, region)
        if index == 0 and samples < EXHAUSTIVE_SAMPLES:
            _cover(film.sum, _RESOLVE, colors, part, shift=-2 * offsets[0], weight=1.0)
            uneven = new_texture(*size, "RGBA8")
            _cover(uneven, _UNEVEN_COLOR, colors)
            for probed in views[1:]:
                yield weight
                _mark_uneven_depth(uneven, depths, geometry, probed)
            pixels = download(framebuffer(uneven), *size)[..., 0] > 0
            counters["supersampled_pixels"] += int(pixels.sum())
            if not pixels.any():
                break
            region = Region(pixels)
        _cover(film.sum, _RESOLVE, colors, part, region, index > 0, shift=(0, 0), weight=weight)
        yield (index + 1) * weight


def _offsets(rounds: int) -> Array:
    """In pixels, the one nearest to the centre first. No two share a row or a column."""
    steps = np.arange(rounds)
    ranks = np.argsort(np.argsort([halton(step, 2) for step in steps]))
    offsets = (np.column_stack([steps, ranks]) + 0.5) / (2 * rounds) - 0.25
    return offsets[np.argsort(np.square(offsets).sum(axis=1), kind="stable")]


def _mark_uneven_depth(uneven: Any, depths: Any, geometry: DrawList, view: View) -> None:
    least_step = _LEAST_DEPTH_STEP * view.pixel_depth + (_DEPTH_ROUNDING, 0)
    has_blended = (geometry.seen_by(view) & geometry.blended).any()
    for draw in (draw_depth, add_blended_depth)[: 1 + has_blended]:
        target = framebuffer(None, depths)
        with target.bind():
            draw(geometry, view)
        _cover(uneven, _UNEVEN_DEPTH, depths, adds=True, least_step=least_step)


def _cover(
    texture: gpu.types.GPUTexture,
    program: Program,
    samples: gpu.types.GPUTexture,
    part: Rectangle | None = None,
    region: Region | None = None,
    adds: bool = False,
    **constants: Any,
) -> None:
    target = framebuffer(texture)
    with target.bind(), clean_state():
        if part:
            gpu.state.viewport_set(*part)
        gpu.state.blend_set("ADDITIVE_PREMULT" if adds else "NONE")
        draw_fullscreen(bind(program, constants, samples=samples), region.batch if region else None)
