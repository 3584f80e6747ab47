"""The picture being made: the sum of its samples, each shifted within the pixel."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import gpu

from ..common import Array
from ..model.sampling import halton
from ..scene.view import View
from .gpu import compat
from .gpu.blocks import FLOAT_CEILING
from .gpu.programs import Program, bind, include
from .gpu.state import clean_state
from .gpu.textures import download, draw_fullscreen, framebuffer, new_texture, wait_for

_COPY = Program(include("passes/copy.frag"), constants=(("FLOAT", "weight"),), samplers=("colors",))
_COPY_WITH_DEPTH = Program(
    include("passes/copy.frag"),
    defines=(("WITH_DEPTH", "1"),),
    constants=(("VEC2", "depth_mapping"), ("FLOAT", "weight")),
    samplers=("colors", "depths"),
    depth_samplers=("depths",),
    writes_depth=True,
)


class Film:
    def __init__(self, width: int, height: int, ceiling: float = FLOAT_CEILING) -> None:
        self.size = width, height
        self.samples = 0
        self.ceiling = ceiling
        self.sum = new_texture(width, height)

    @cached_property
    def _centre_depth(self) -> gpu.types.GPUTexture:
        return new_texture(*self.size, "DEPTH_COMPONENT32F")

    @cached_property
    def _scratch(self) -> tuple[gpu.types.GPUTexture, gpu.types.GPUTexture]:
        return new_texture(*self.size), new_texture(*self.size, "DEPTH_COMPONENT32F")

    def add_sample(self, draw: Callable[[View, float], object], view: View, sample: int) -> None:
        """Sample 0 lies at the pixel's centre and starts the sum anew."""
        x, y = ((float(halton(sample, base)) + 0.5) % 1 - 0.5 for base in (2, 3))
        color, depth = self._scratch if sample else (self.sum, self._centre_depth)
        target = framebuffer(color, depth)
        with target.bind():
            draw(view.cropped(x, y, *self.size), self.ceiling)
        if sample:
            target = framebuffer(self.sum)
            with target.bind(), clean_state():
                gpu.state.blend_set("ADDITIVE_PREMULT")
                draw_fullscreen(bind(_COPY, colors=color, weight=1.0))
        self.samples = sample + 1

    def wait(self) -> None:
        wait_for(self.sum)

    def read(self) -> Array:
        """The mean so far: (height, width, 4), premultiplied, bottom row first."""
        pixels = download(framebuffer(self.sum), *self.size)
        if self.samples > 1:
            pixels /= self.samples
        return pixels

    def read_drawing(self, draw: Callable[[View], None], view: View) -> Array:
        """What another pass gives at the pixels' centres."""
        target = framebuffer(*self._scratch)
        with target.bind():
            draw(view)
        return download(target, *self.size)

    def present(self, drawn: View, shown: View) -> bool:
        """Copy the mean into the bound framebuffer, with depth as `shown` would have it.

        False where no shader can write depth, which is then left as it is.
        """
        (a, b), (c, d) = drawn.projection[2, 2:], shown.projection[2, 2:]
        # Clip depth is affine in 1 / z in perspective, and in z if orthographic.
        scale, offset = (d / b, d / b * a - c) if shown.is_perspective else (c / a, d - c / a * b)
        with_depth = compat.can_write_depth()
        with clean_state():
            inputs: dict[str, Any] = {"colors": self.sum, "weight": 1 / self.samples}
            if with_depth:
                gpu.state.depth_test_set("ALWAYS")
                gpu.state.depth_mask_set(True)
                inputs["depths"] = self._centre_depth
                inputs["depth_mapping"] = scale, (offset + 1 - scale) / 2
            draw_fullscreen(bind(_COPY_WITH_DEPTH if with_depth else _COPY, inputs))
        return with_depth
