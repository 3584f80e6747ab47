"""Spares a software driver the texels that a kernel would discard.

llvmpipe runs a whole shader for them, but skips those that fail a depth test. A mask changes no
result, and a graphics card gets none.
"""

from itertools import count

import numpy as np

from ..gpu.compat import is_software
from ..gpu.record import Record
from ..gpu.textures import cleared_depths, new_texture
from .kernel import Buffer, Kernel, Mask, Rectangle, Texture

_MARK = Kernel(
    "mask.frag", tables="source", constants=["vec4 lanes", "vec2 range", "int spacing"], outputs=0
)
_LABELS = 4096


class Masks:
    def __init__(self) -> None:
        self._depths: dict[tuple[int, int], Texture] = {}
        self._open: dict[tuple[int, int], Texture] = {}
        self._labels = count()

    def everywhere(self, queue: Buffer) -> Mask | None:
        """For a kernel that is masked elsewhere: without one, llvmpipe would compile it again."""
        if not is_software():
            return None
        if (size := (queue[0].width, queue[0].height)) not in self._open:
            self._open[size] = cleared_depths(*size, 0.5)  # where the label 0 lies
        return Mask(self._open[size], 0.0)

    def where(
        self,
        record: Record,
        field: str,
        source: Buffer,
        within: tuple[float, float],
        *,
        weights: float | tuple[float, ...] = 1.0,
        spacing: int = 1,
        rectangle: Rectangle | None = None,
    ) -> Mask | None:
        """Where the field's weighted sum is in a range. It lasts until the next of that size."""
        if not is_software():
            return None
        floats, lanes = record.floats_of(field), np.zeros(4)
        texture = source[floats[0] // 4]
        lanes[np.remainder(floats, 4)] = weights
        size = -(-texture.width // spacing), -(-texture.height // spacing)
        if size not in self._depths:
            self._depths[size] = new_texture(*size, "DEPTH_COMPONENT32F")
        mask = Mask(self._depths[size], (1 + next(self._labels) % (_LABELS - 1)) / _LABELS)
        inputs = {"source": texture, "lanes": lanes, "range": within, "spacing": spacing}
        _MARK.draw([], inputs | {"mask": mask}, rectangle or (0, 0, *size))
        return mask
