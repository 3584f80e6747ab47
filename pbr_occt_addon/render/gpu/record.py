"""A struct that is declared once, and from which its GLSL and its numpy side are derived."""

import math
import re
from copy import copy
from typing import Any, Self

import numpy as np

from ...common import Array

_SHAPES = {
    "float": (),
    "int": (),
    "bool": (),
    "vec2": (2,),
    "vec3": (3,),
    "vec4": (4,),
    "ivec2": (2,),
    "ivec3": (3,),
    "mat3": (3, 3),
    "mat4": (4, 4),
}


def snake_case(name: str) -> str:
    return re.sub(r"(?<=.)([A-Z])", r"_\1", name).lower()


class Record:
    """Its fields are floats, one after the other, in rows of four: a row is a texel.

    So whole numbers are exact up to 2 ** 24. A numpy matrix's rows are columns in GLSL.
    """

    def __init__(self, name: str, /, **types: str) -> None:
        self.name, self._types = name, types
        self.stem = snake_case(name)
        self._dtype: Any = np.dtype([(key, np.float32, _SHAPES[it]) for key, it in types.items()])
        self.rows = -(-self._dtype.itemsize // 16)
        self.used_rows = list(range(self.rows))

    def only(self, *fields: str) -> Self:
        """For a kernel that needs no others, as each row takes one of 16 samplers or 6 targets."""
        part = copy(self)
        part.used_rows = sorted({index // 4 for it in fields for index in self.floats_of(it)})
        return part

    def floats_of(self, field: str) -> range:
        kind, offset = self._dtype.fields[field]
        return range(offset // 4, (offset + kind.itemsize) // 4)

    def pack(self, count: int = 1, /, **fields: Any) -> Array:
        """(count * rows, 4). A field that is left out is zero."""
        floats = np.zeros((count, 4 * self.rows), np.float32)
        for name, value in fields.items():
            self.field(floats, name)[...] = value
        return floats.reshape(-1, 4)

    def field(self, floats: Array, name: str) -> Array:
        """A view into records that lie along the last axis."""
        span = self.floats_of(name)
        shape = (*floats.shape[:-1], *_SHAPES[self._types[name]])
        return floats[..., span.start : span.stop].reshape(shape)

    def struct(self) -> str:
        members = "".join(f"  {kind} {name};\n" for name, kind in self._types.items())
        return f"struct {self.name} {{\n{members}}};\n"

    def glsl(self) -> str:
        """The struct, `NAME_ROWS`, `unpack_name(row, ...)`, `load_name(table, row)`, and the zero
        `NO_NAME`."""
        rows = range(self.rows)
        reads = "".join(f"  it.{name} = {self._unpacked(name)};\n" for name in self._types)
        loads = ", ".join(f"ROW(table, (first) + {row})" for row in rows)
        return (
            f"{self.struct()}#define {self.stem.upper()}_ROWS {self.rows}\n"
            f"{self.name} unpack_{self.stem}({', '.join(f'vec4 row{row}' for row in rows)})\n"
            f"{{\n  {self.name} it;\n{reads}  return it;\n}}\n"
            f"#define load_{self.stem}(table, first) unpack_{self.stem}({loads})\n"
            f"#define NO_{self.stem.upper()} {self.unpacking('vec4(0.0)')}\n"
        )

    def unpacking(self, row: str) -> str:
        """An expression that makes one from its rows. `row` has `{}` for a row's index."""
        rows = (row.format(it) if it in self.used_rows else "vec4(0.0)" for it in range(self.rows))
        return f"unpack_{self.stem}({', '.join(rows)})"

    def packing(self) -> list[str]:
        """An expression for each row that is used, of a variable `it`."""
        floats = [
            f"float(it.{name}{''.join(f'[{at}]' for at in index)})"
            for name, kind in self._types.items()
            for index in np.ndindex(*_SHAPES[kind])
        ] + ["0.0"] * 3
        return [f"vec4({', '.join(floats[4 * row : 4 * row + 4])})" for row in self.used_rows]

    def _unpacked(self, name: str) -> str:
        kind = self._types[name]
        floats = [f"row{index // 4}.{'xyzw'[index % 4]}" for index in self.floats_of(name)]
        if kind == "bool":
            return f"{floats[0]} != 0.0"
        if kind.startswith("mat"):
            side = math.isqrt(len(floats))
            floats = [f"vec{side}({', '.join(it)})" for it in np.reshape(floats, (side, side))]
        return f"{kind}({', '.join(floats)})"
