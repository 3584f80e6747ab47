"""A part of the picture, to which drawing can be confined."""

from typing import Any

import gpu
import numpy as np

from ...common import Array
from ..gpu.programs import Program, bind, include
from ..gpu.textures import vertex_buffer

_FILL = Program(include("passes/fill.frag"), constants=(("VEC4", "color"),))


class Region:
    def __init__(self, pixels: Array) -> None:
        """It holds at least the true ones of (height, width) `pixels`, of which there are some."""
        height, width = pixels.shape
        pairs = np.pad(pixels, ((0, 0), (2, 2 + width % 2)))
        blocks = pairs[:, ::2] | pairs[:, 1::2]  # a GPU shades blocks anyway, and runs get fewer
        rows, ends = np.nonzero(blocks[:, 1:] != blocks[:, :-1])
        left, right, bottom, top = ends[::2], ends[1::2], rows[::2], rows[::2] + 1
        corners = np.stack([left, bottom, right, bottom, right, top, left, top], axis=1)
        corners = np.minimum(corners.reshape(-1, 2) * (2, 1) / (width, height), 1) * 2 - 1
        triangles = 4 * np.arange(len(left))[:, None] + (0, 1, 2, 0, 2, 3)
        indices: Any = triangles.reshape(-1, 3).astype(np.int32)
        # In place of the triangle of `passes/fullscreen.vert`.
        self.batch = gpu.types.GPUBatch(
            type="TRIS",
            buf=vertex_buffer({"corner": corners.astype(np.float32)}),
            elem=gpu.types.GPUIndexBuf(type="TRIS", seq=indices),
        )

    def clear(self, color: tuple[float, ...]) -> None:
        """Empty it in the bound framebuffer. Everywhere else, the depth test will fail."""
        gpu.state.depth_mask_set(True)
        gpu.state.active_framebuffer_get().clear(depth=0.0)
        gpu.state.depth_test_set("ALWAYS")
        bind(_FILL, color=color).draw(self.batch)
