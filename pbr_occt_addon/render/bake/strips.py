"""Runs a bake shader over a target, in strips short enough to keep the interface alive."""

from collections.abc import Mapping
from typing import Any

import gpu
import numpy as np

from ...common import Array
from ...ibl.equirect import strips
from ...progress import Steps
from ..gpu.bindings import forget_textures
from ..gpu.programs import Program, bind, include
from ..gpu.textures import download, draw_fullscreen, new_texture, upload

_SAMPLES_PER_STEP = 1 << 21
_TABLE_WIDTH = 256


def bake_program(name: str, samplers: tuple[str, ...], *constants: str) -> Program:
    """Its constants are floats. It also gets `origin` and `extent`, for `bake/texel.glsl`."""
    return Program(
        fragment=include(name),
        defines=(("TABLE_WIDTH", _TABLE_WIDTH),),
        constants=(("VEC2", "origin"), ("VEC2", "extent"), *(("FLOAT", c) for c in constants)),
        samplers=samplers,
    )


def upload_table(rows: Array) -> gpu.types.GPUTexture:
    """Rows of up to four numbers, for `table_row` to read."""
    padding = (0, -len(rows) % _TABLE_WIDTH), (0, 4 - rows.shape[1])
    return upload(np.pad(rows, padding).reshape(-1, _TABLE_WIDTH, 4))


def run_pass(
    program: Program,
    height: int,
    width: int,
    samples: int,
    inputs: Mapping[str, float | gpu.types.GPUTexture],
) -> Steps[Array]:
    """Yield the fraction done, and return (height, width, 3). A texel costs `samples`."""
    result = np.empty((height, width, 3), np.float32)
    for rows in strips(height, width * samples, _SAMPLES_PER_STEP):
        result[rows] = _draw(program, rows, height, width, inputs)
        yield rows.stop / height
    return result


def _draw(
    program: Program,
    rows: slice,
    height: int,
    width: int,
    inputs: Mapping[str, float | gpu.types.GPUTexture],
) -> Array:
    # Framebuffers and batches belong to one context, and the next step may run in another.
    forget_textures()
    texture = new_texture(width, rows.stop - rows.start)
    target: Any = gpu.types.GPUFrameBuffer(color_slots=texture)
    blend: Any = gpu.state.blend_get()
    depth_test: Any = gpu.state.depth_test_get()
    with target.bind():
        gpu.state.blend_set("NONE")
        gpu.state.depth_test_set("NONE")
        draw_fullscreen(bind(program, inputs, origin=(0, rows.start), extent=(width, height)))
    gpu.state.blend_set(blend)
    gpu.state.depth_test_set(depth_test)
    return download(target, width, texture.height)[..., :3].copy()
