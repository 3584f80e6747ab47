"""Prefix sums on the GPU, by which a queue is compacted or expanded (Ziegler and others 2006)."""

from typing import Any

from ..gpu.record import Record
from ..gpu.textures import read_texel
from .kernel import SLOT_WIDTH, Buffer, Kernel, Texture, new_image, new_queue
from .layouts import OVERFLOW, SPAN
from .limits import TOO_MANY_BOXES, PastLimit

SOURCES = "even_sums odd_sums"  # the tables of `scan/source.glsl`
_ADD_UP = Kernel("scan/add_up.frag", tables="counts", constants=["ivec4 source"])
_STARTS = Kernel("scan/starts.frag", tables=SOURCES, constants=["int levels"])
_PUT_ASIDE = Kernel("scan/put_aside.frag", tables=SOURCES, constants=["int levels"])


class Scan:
    """Each item of a queue makes some items of the next, in order.

    The sums form a tree in which node n has the children 4 n to 4 n + 3, and the root is 1. Its
    levels lie in two textures by turns, since a draw cannot read what it writes.
    """

    starts: Texture  # each item's first slot in the next queue, four to a texel

    def __init__(self, capacity: int) -> None:
        leaves = 4 ** (_levels(capacity) - 1)
        self._sums = [*new_queue(SPAN, leaves // 2 + 1), *new_queue(SPAN, 2 * leaves)]
        self.inputs: dict[str, Any] = dict(zip(SOURCES.split(), self._sums, strict=True))
        self._count = 0
        self._aside: Buffer = []

    def run(self, record: Record, field: str, queue: Buffer, length: int) -> None:
        """A field of several counts gives the queue once for each, one after the other."""
        floats = record.floats_of(field)
        self._count = length * len(floats)
        levels = self.inputs["levels"] = _levels(self._count)
        below, nodes = queue[floats[0] // 4], self._count + 1
        source = 0, self._count, length, floats[0] % 4
        for level in reversed(range(levels)):
            first, nodes, sums = 4**level, -(-nodes // 4), self._sums[level % 2]
            _ADD_UP.run([[sums]], first + nodes, {"counts": below, "source": source}, first)
            below, source = sums, (first, nodes, nodes, -1)
        (self.starts,) = new_queue(SPAN, self._count // 4 + 1)
        _STARTS.run([[self.starts]], self._count // 4 + 1, self.inputs)

    def total(self) -> int:
        """It waits for the GPU."""
        slot = self._count // 4
        x, y = slot // 2 % SLOT_WIDTH, slot // (2 * SLOT_WIDTH) * 2 + slot % 2
        return _checked(read_texel(self.starts, x, y)[self._count % 4])

    def put_aside(self) -> None:
        """In place of `total`, where only an overflow matters. `check_aside` must follow."""
        self._aside = self._aside or new_image(SPAN, 1, 1, is_zero=True)
        _PUT_ASIDE.draw([self._aside], self.inputs, adds=True)

    def check_aside(self) -> None:
        aside, self._aside = self._aside, []
        if aside:
            _checked(read_texel(aside[0], 0, 0)[0])


def _checked(total: float) -> int:
    if total >= OVERFLOW:
        raise PastLimit(TOO_MANY_BOXES)
    return int(total)


def _levels(count: int) -> int:
    """An even number, with room for the total after the last item."""
    return max(-(-count.bit_length() // 4), 1) * 2
