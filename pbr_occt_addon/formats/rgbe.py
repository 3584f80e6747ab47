"""Decodes Radiance files, a few rows at a time.

Blender's decoder needs three times the memory of the float pixels, and knows one scan order.
"""

import io
import re
from collections.abc import Iterator

import numpy as np

from ..common import Array, InputError
from .headers.radiance import read_layout
from .headers.reader import Reader

_SCALES = np.r_[0, np.ldexp(1.0, np.arange(1, 256) - 136)].astype(np.float32)  # by exponent
_FROM_XYZ = np.array(
    [(3.24097, -0.96924, 0.05563), (-1.53738, 1.87597, -0.20398), (-0.49861, 0.04156, 1.05697)],
    np.float32,
)


def radiance_strips(data: Array, name: str, rows: int) -> Iterator[Array]:
    """Float RGB from the top, of the bytes of a file that has passed `check_image`."""
    reader = Reader(io.BytesIO(data[: 1 << 17].tobytes()))
    layout = read_layout(reader)
    scanlines = _Scanlines(data[reader.position :], layout.scanlines, layout.length, name)
    height = layout.length if layout.by_columns else layout.scanlines
    whole = scanlines.take(0, layout.scanlines).swapaxes(0, 1) if layout.by_columns else None
    for top in range(0, height, rows):
        bottom = min(top + rows, height)
        first, last = (height - bottom, height - top) if layout.upwards else (top, bottom)
        rgbe = scanlines.take(first, last) if whole is None else whole[first:last]
        rgbe = rgbe[:: -1 if layout.upwards else 1, :: -1 if layout.leftwards else 1]
        strip, scale = np.empty((*rgbe.shape[:2], 3), np.float32), _SCALES.take(rgbe[..., 3])
        for channel in range(3):
            np.multiply(rgbe[..., channel], scale, out=strip[..., channel])
        with np.errstate(over="ignore", invalid="ignore"):  # such pixels are repaired later
            strip = strip @ _FROM_XYZ if layout.is_xyz else strip
        yield strip


class _Scanlines:
    def __init__(self, data: Array, count: int, length: int, name: str) -> None:
        self._data, self._length = np.asarray(data), length
        self._repeats: Array | None = None
        marker = b"\2\2" + (length % 65536).to_bytes(2, "big")
        if not 8 <= length < 32768 or data[:4].tobytes() != marker:
            self._starts = [4 * length * index for index in range(count + 1)]
            return
        # Pixels can pass for a marker. A true one lies where the scanline before it ends.
        found = [match.start() for match in re.finditer(re.escape(marker), data.data)]
        ends = dict(zip(found, self._walk(np.array(found)).tolist(), strict=True))
        self._starts = [0]
        for _ in range(count):
            self._starts.append(ends.get(self._starts[-1], -1))
        if self._starts[-1] < 0:
            raise InputError(f"{name}: the file is damaged or cut short")
        if len(found) > count:
            self._walk(np.array(self._starts[:-1]))

    def take(self, first: int, last: int) -> Array:
        """uint8 (scanlines, length, 4)."""
        span = slice(self._starts[first], self._starts[last])
        if self._repeats is None:
            return self._data[span].reshape(-1, self._length, 4)
        planes = self._data[span].repeat(self._repeats[span])
        return planes.reshape(-1, 4, self._length).swapaxes(1, 2)

    def _walk(self, markers: Array) -> Array:
        """Steps through the runs of all scanlines at once, and notes how often each byte counts.

        Returns where each ends, or -1 if its runs make no whole scanline.
        """
        data, ends = self._data, np.full(len(markers), -1)
        self._repeats = repeats = np.ones(len(data) + 1, np.uint8)
        repeats[markers[:, None] + np.arange(4)] = 0
        live, at = np.arange(len(markers)), markers + 4
        missing = np.full(len(live), 4 * self._length)
        while len(live):
            if not (going := (missing > 0) & (at < len(data))).all():
                is_whole = (missing == 0) & (at <= len(data))
                ends[live[is_whole]] = at[is_whole]
                live, at, missing = live[going], at[going], missing[going]
            code = data[at].astype(int)
            is_run = code > 128
            repeats[at], repeats[at + 1] = 0, np.where(is_run, code - 128, 1)
            missing = np.where(code, missing - code + 128 * is_run, -1)
            at = at + np.where(is_run, 2, 1 + code)
        return ends
