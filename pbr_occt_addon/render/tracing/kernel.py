"""Runs a fragment shader over a queue's slots or over pixels, with `tracing/tables.glsl`."""

from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any, NamedTuple

import gpu
import numpy as np

from ...common import Array
from ..gpu.blocks import block_defines
from ..gpu.programs import Program, bind, include
from ..gpu.record import Record, snake_case
from ..gpu.state import clean_state
from ..gpu.textures import draw_fullscreen, framebuffer, new_texture, room_for, upload
from . import layouts

_TABLE_WIDTH, SLOT_WIDTH = 1 << layouts.TABLE_SHIFT, 1 << layouts.SLOT_SHIFT
MAX_ROWS = _TABLE_WIDTH * 16383  # in the tallest texture that every card takes
MAX_TARGETS = 6
_CONSTANTS = "ivec2 span", "float label"  # of every kernel

Texture = gpu.types.GPUTexture
Buffer = list[Texture]  # a texture for each row of a record
Rectangle = tuple[int, int, int, int]


class Mask(NamedTuple):
    """As the input `mask`, it lets a kernel skip the texels whose depth is not the label."""

    depths: Texture
    label: float


class Kernel:
    """A program, and the records that it reads and writes.

    With `reads={"rays": RAY}` its GLSL has `rays_at(texel)`, and with `writes=[HIT]` `write_hit()`.
    `pages` are records that it may write in their place. A constant is a GLSL type and a name.
    List first the `reads` that it reads most.
    """

    def __init__(
        self,
        source: str,
        writes: Sequence[Record] = (),
        reads: Mapping[str, Record] | None = None,
        *,
        tables: str = "",
        samplers: str = "",
        blocks: Mapping[str, Record | str] | None = None,
        constants: Sequence[str] = (),
        pages: Sequence[Record] = (),
        prelude: str = "",
        outputs: int = 1,  # if it writes no record
        **defines: object,
    ) -> None:
        self._reads, self._writes = reads or {}, writes
        rows = [f"{name}_{row}" for name, it in self._reads.items() for row in it.used_rows]
        names = {key: it for key, it in (block_defines() | defines).items() if it is not False}
        types, accessors, declared = include("lib/blocks.glsl"), _shared_glsl(), []
        for name, it in (blocks or {}).items():
            if isinstance(it, Record):
                types += f"struct {it.name}Rows {{\n  vec4 at[{it.rows}];\n}};\n"
                accessors += f"#define {name} {it.unpacking(f'{name}_block.at[{{}}]')}\n"
            declared.append(
                (it, name) if isinstance(it, str) else (f"{it.name}Rows", f"{name}_block")
            )
        accessors += "".join(_reader(*it) for it in self._reads.items())
        accessors += _writers(writes) + "".join(_writers([it]) for it in pages)
        outputs = sum(len(it.used_rows) for it in writes) or outputs
        self.program = Program(
            fragment=accessors + prelude + include(f"tracing/{source}"),
            vertex=include("tracing/labelled.vert"),
            types=types,
            defines=tuple((key, str(1 if it is True else it)) for key, it in names.items()),
            outputs=tuple(("VEC4", f"out_{index}") for index in range(outputs)),
            constants=tuple(
                (kind.upper(), name) for kind, name in map(str.split, (*_CONSTANTS, *constants))
            ),
            blocks=tuple(declared),
            tables=(*tables.split(), *rows),
            samplers=tuple(samplers.split()),
        )

    def run(
        self,
        targets: Sequence[Buffer],
        stop: int,
        inputs: Mapping[str, Any],
        start: int = 0,
        **how: bool,
    ) -> None:
        """Fill the slots from `start` to `stop`."""
        self.draw(targets, {**inputs, "span": (start, stop)}, rectangle_of(stop, start), **how)

    def draw(
        self,
        targets: Sequence[Buffer],
        inputs: Mapping[str, Any],
        rectangle: Rectangle | None = None,
        adds: bool = False,
    ) -> None:
        """It takes what it declares from `inputs`, where a buffer stands for all its rows."""
        mask: Mask | None = inputs.get("mask")
        given = {"span": (0, 0), "label": mask.label if mask else 0.0, **inputs}
        for name, record in self._reads.items():
            given.update((f"{name}_{row}", inputs[name][row]) for row in record.used_rows)
        pairs = zip(self._writes, targets, strict=False)
        textures = [buffer[row] for it, buffer in pairs for row in it.used_rows]
        textures = textures or [buffer[0] for buffer in targets]
        target = framebuffer(tuple(textures), mask and mask.depths)
        with target.bind(), clean_state():
            gpu.state.viewport_set(*(rectangle or (0, 0, textures[0].width, textures[0].height)))
            gpu.state.blend_set("ADDITIVE_PREMULT" if adds else "NONE")
            if mask:
                gpu.state.depth_test_set("EQUAL" if textures else "ALWAYS")
                gpu.state.depth_mask_set(not textures)
            draw_fullscreen(bind(self.program, given))


def new_queue(record: Record, capacity: int) -> Buffer:
    return [new_texture(SLOT_WIDTH, room_for(queue_height(capacity))) for _ in range(record.rows)]


def new_image(record: Record, width: int, height: int, is_zero: bool = False) -> Buffer:
    image = [new_texture(width, height) for _ in range(record.used_rows[-1] + 1)]
    for texture in image if is_zero else ():
        texture.clear(format="FLOAT", value=(0.0, 0.0, 0.0, 0.0))
    return image


def queue_height(slots: int) -> int:
    return max(-(-slots // (2 * SLOT_WIDTH)), 1) * 2


def rectangle_of(stop: int, start: int = 0) -> Rectangle:
    """Around those slots."""
    bottom = start // (2 * SLOT_WIDTH) * 2
    return 0, bottom, min(SLOT_WIDTH, (stop + 1) // 2), queue_height(stop) - bottom


def upload_rows(*pieces: Array) -> Texture:
    """(n, 4) arrays of float32, one after the other. Their bits stay as they are."""
    count = sum(map(len, pieces))
    rows = np.zeros((room_for(-(-count // _TABLE_WIDTH)) * _TABLE_WIDTH, 4), np.float32)
    if pieces:
        np.concatenate(pieces, out=rows[:count], casting="no")
    return upload(rows.reshape(-1, _TABLE_WIDTH, 4))


@cache
def _shared_glsl() -> str:
    numbers = dict(layouts.CONSTANTS)
    for enum in layouts.ENUMS:
        prefix = snake_case(enum.__name__).upper()
        numbers |= {f"{prefix}_{it.name}": it.value for it in enum}
    defines = "".join(f"#define {name} ({number})\n" for name, number in numbers.items())
    return defines + include("tracing/tables.glsl") + "".join(it.glsl() for it in layouts.RECORDS)


def _reader(name: str, record: Record) -> str:
    value = record.unpacking(f"{name}_{{}}(texel)")
    return f"{record.name} {name}_at(ivec2 texel)\n{{\n  return {value};\n}}\n"


def _writers(records: Sequence[Record]) -> str:
    text, outputs = "", iter(range(MAX_TARGETS))
    for it in records:
        body = "".join(f"  out_{next(outputs)} = STORED({row});\n" for row in it.packing())
        text += f"void write_{it.stem}({it.name} it)\n{{\n{body}}}\n"
    return text
