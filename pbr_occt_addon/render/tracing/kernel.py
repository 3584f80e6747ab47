"""Runs a fragment shader over a list of slots. `tracing/tables.glsl` is its other half."""

from collections.abc import Mapping, Sequence
from typing import Any

import gpu
import numpy as np

from ...common import Array
from ..gpu.blocks import block_defines
from ..gpu.programs import Declarations, Program, bind, include
from ..gpu.state import clean_state
from ..gpu.textures import download, draw_fullscreen, framebuffer, new_texture, upload

_TABLE_SHIFT, _SLOT_SHIFT = 12, 8
_TABLE_WIDTH, _SLOT_WIDTH = 1 << _TABLE_SHIFT, 1 << _SLOT_SHIFT
MAX_ROWS = _TABLE_WIDTH * 16384  # in the tallest texture that every card takes
MAX_STEPS = 30_000  # boxes that one ray may test. llvmpipe ends any loop at twice that, silently
MAX_BOUNCES = 12
SCENE_HEADER, INSTANCE_ROWS, PART_ROWS, QUAD_ROWS = 2, 11, 4, 6
_DEFINES = {
    "TABLE_SHIFT": _TABLE_SHIFT,
    "TABLE_WIDTH": _TABLE_WIDTH,
    "SLOT_SHIFT": _SLOT_SHIFT,
    "SLOT_WIDTH": _SLOT_WIDTH,
    "MAX_STEPS": MAX_STEPS,
    "MAX_BOUNCES": MAX_BOUNCES,
    "SCENE_HEADER": SCENE_HEADER,
    "INSTANCE_ROWS": INSTANCE_ROWS,
    "PART_ROWS": PART_ROWS,
    "QUAD_ROWS": QUAD_ROWS,
}
_BLOCKS = {
    "frame": "Frame",
    "camera": "Camera",
    "world": "WorldLight",
    "sky": "Sky",
    "fitted": "FilterLevel",
}
SPAN = (("IVEC2", "span"),)  # the slots to fill

Texture = gpu.types.GPUTexture


def kernel(
    source: str,
    outputs: str,
    samplers: str,
    blocks: str = "",
    constants: Declarations = SPAN,
    **defines: object,
) -> Program:
    """Names are separated by spaces. An output `x` is `out_x` in the shader."""
    return Program(
        fragment=source,
        types=include("lib/blocks.glsl"),
        defines=tuple(
            (name, str(it)) for name, it in (block_defines() | _DEFINES | defines).items()
        ),
        outputs=tuple(("VEC4", f"out_{name}") for name in outputs.split()),
        constants=constants,
        blocks=tuple((_BLOCKS[name], name) for name in blocks.split()),
        samplers=tuple(samplers.split()),
    )


def new_slots(capacity: int) -> Texture:
    return new_texture(_SLOT_WIDTH, _height(capacity))


def run(
    program: Program, targets: Sequence[Texture], start: int, stop: int, inputs: Mapping[str, Any]
) -> None:
    """Fill the slots `start:stop`. The program takes what it declares from `inputs`."""
    bottom = start // (2 * _SLOT_WIDTH) * 2
    rectangle = 0, bottom, _SLOT_WIDTH, _height(stop) - bottom
    draw_into(program, targets, rectangle, {**inputs, "span": (start, stop)})


def draw_into(
    program: Program,
    targets: Sequence[Texture],
    rectangle: tuple[int, int, int, int],
    inputs: Mapping[str, Any],
) -> None:
    target: Any = gpu.types.GPUFrameBuffer(color_slots=tuple(targets))
    with target.bind(), clean_state():
        gpu.state.viewport_set(*rectangle)
        draw_fullscreen(bind(program, inputs))


def read_slots(texture: Texture, count: int) -> Array:
    """(count, 4)"""
    pixels = download(framebuffer(texture), _SLOT_WIDTH, _height(count))
    # As complex numbers, numpy moves a texel at a time.
    pairs = pixels.view(np.complex128).reshape(-1, 2, _SLOT_WIDTH)
    slots = np.empty((len(pairs), _SLOT_WIDTH, 2), np.complex128)
    slots[..., 0], slots[..., 1] = pairs[:, 0], pairs[:, 1]
    return slots.view(np.float32).reshape(-1, 4)[:count]


def upload_rows(*pieces: Array) -> Texture:
    """(n, 4) arrays, one after the other."""
    count = sum(map(len, pieces))
    rows = np.zeros((max(-(-count // _TABLE_WIDTH), 1) * _TABLE_WIDTH, 4), np.float32)
    if pieces:
        np.concatenate(pieces, out=rows[:count], casting="unsafe")
    return upload(rows.reshape(-1, _TABLE_WIDTH, 4))


def upload_columns(*columns: Any) -> Texture:
    """Up to four columns. The first is an array, and the others may be numbers."""
    rows = np.zeros((len(columns[0]), 4), np.float32)
    for index, column in enumerate(columns):
        rows[:, index] = column
    return upload_rows(rows)


def _height(slots: int) -> int:
    return -(-slots // (2 * _SLOT_WIDTH)) * 2
