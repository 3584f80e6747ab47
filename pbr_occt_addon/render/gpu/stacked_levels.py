"""A texture that holds its mip levels beside its image, for `lib/mip_texel.glsl` to read.

A texture of our own can have no real levels. The image has the first rows. Above it the levels
stand side by side, and one spare row makes the height tell such a texture from any other.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import gpu
import numpy as np

from ...common import Array
from .programs import Program, bind, include
from .state import clean_state
from .textures import draw_fullscreen, framebuffer, new_texture, upload

_FEWEST_ROWS = 512  # below this, Blender's own levels cost little
_COPY = Program(include("bake/mip_level.frag"), constants=(("VEC2", "size"),), samplers=("source",))
_HALVE = replace(_COPY, defines=(("HALVE", "1"),))


def is_stackable(width: int, height: int) -> bool:
    fits = _FEWEST_ROWS <= height <= width <= gpu.capabilities.max_texture_size_get() // 2
    return fits and width.bit_count() == height.bit_count() == 1


def stacked_levels(
    width: int, height: int, texel: str, fill: Callable[[Array], None]
) -> gpu.types.GPUTexture:
    """`fill` writes the image's RGBA into a flat array."""
    pixels = np.zeros((height + height // 2 + 1, width, 4), np.float32)
    fill(pixels[:height].ravel())
    stack = larger = upload(pixels, texel)
    size = width, height
    while size[0] > 1:
        half = size[0] // 2, max(size[1] // 2, 1)
        smaller = new_texture(*half, texel)
        _draw(_HALVE, larger, size, smaller, (0, 0, *half))
        _draw(_COPY, smaller, half, stack, (width - size[0], height, *half))
        larger, size = smaller, half
    return stack


def _draw(
    program: Program, source: Any, size: tuple[int, int], texture: Any, place: tuple[int, ...]
) -> None:
    target = framebuffer(texture)
    with target.bind(), clean_state():
        gpu.state.viewport_set(*place)
        draw_fullscreen(bind(program, source=source, size=size))
