"""Uniform buffers, and the sizes that Python and lib/blocks.glsl agree on."""

from typing import Any, Literal

import gpu
import numpy as np

from ...common import Array
from ...ibl.ladder import RUNGS
from ...scene.lamp import MAX_LAMPS, LampKind
from ...scene.view import View
from .record import Record

INSTANCES_PER_PAGE = 200  # of 80 bytes, in the 16 kB that every driver offers
MAX_LEVELS = len(RUNGS)  # more than `bake_levels` can be, which tells shaders that it is the ladder
SIZES = {"INSTANCES_PER_PAGE": INSTANCES_PER_PAGE, "MAX_LEVELS": MAX_LEVELS, "MAX_LAMPS": MAX_LAMPS}
FLOAT_CEILING = 1e30  # leaves room to add up samples
HALF_CEILING = 65504.0


def block_defines(value_count: int = 1) -> dict[str, Any]:
    kinds = {f"LAMP_KIND_{it.name}": it.value for it in LampKind}
    return SIZES | kinds | {"VALUE_COUNT": max(value_count, 1)}


def uniform_buffer(values: Array, size: int = 4) -> gpu.types.GPUUniformBuf:
    """A buffer of at least `size` floats, since it must be as large as the block it backs."""
    padded: Any = np.zeros(max(size, values.size), np.float32)
    padded[: values.size] = values.ravel()
    return gpu.types.GPUUniformBuf(padded)


class Block:
    """A record of vec4s and mat4s only, which a uniform block lays out as it is."""

    def __init__(self, name: str, **fields: Literal["vec4", "mat4"]) -> None:
        self._record = Record(name, **fields)
        self.glsl = self._record.struct()

    def table(self, count: int, **values: Any) -> Array:
        """(count, floats). A field that is not given is 0."""
        return self._record.pack(count, **values).reshape(count, -1)

    def buffer(self, **values: Any) -> gpu.types.GPUUniformBuf:
        return uniform_buffer(self.table(1, **values))


def mat4(matrix: Array) -> Array:
    """A 3 x 3 or 4 x 4 matrix as GLSL stores a mat4."""
    columns = np.eye(4)
    columns[: len(matrix), : len(matrix)] = np.transpose(matrix)
    return columns


def pack_frame(view: View, ceiling: float = FLOAT_CEILING) -> gpu.types.GPUUniformBuf:
    rows = [view.window, (*view.eye, view.is_perspective), (*view.rotation[2], ceiling)]
    return uniform_buffer(np.vstack([mat4(view.view_projection), mat4(view.rotation), rows]))
