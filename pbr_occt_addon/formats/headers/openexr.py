"""OpenEXR: a header for each part, a table of offsets, then the blocks that it points to."""

import re
import struct

import numpy as np

from ..exr import MAGIC
from ..primaries import LINEAR_SPACES, REC709, Primaries, are_usable
from .meaning import Frame, Meaning
from .reader import CUT_SHORT, Damaged, Reader

SIGNATURES = (MAGIC,)
SUFFIX = ".exr"
_TILED, _DEEP, _MULTIPART = 0x200, 0x800, 0x1000
_MOST_BLOCKS = 1 << 22
_BLOCK_ROWS = dict(enumerate((1, 1, 1, 16, 32, 16, 32, 32, 32, 256, 256, 32)))  # by compression

Attributes = dict[bytes, bytes]


def read_size(reader: Reader) -> tuple[int, int]:
    _, parts = _read_headers(reader)
    return _size(parts[0])


def check_whole(reader: Reader) -> None:
    flags, parts = _read_headers(reader)
    if not any(reader.peek(8)) and not flags & (_TILED | _MULTIPART):
        _walk_blocks(reader, parts[0])
        return
    reader.seek(_last_block(reader))
    tiled = bool(flags & _TILED)
    if flags & _MULTIPART:
        (part,) = reader.unpack("<I")
        tiled = part < len(parts) and parts[part].get(b"type") == b"tiledimage"
    reader.skip(16 if tiled else 4)
    reader.skip(reader.unpack("<I")[0])


def read_meaning(reader: Reader) -> Meaning:
    _, parts = _read_headers(reader)
    part = parts[0]
    stored, whole = _window(part, b"dataWindow"), _window(part, b"displayWindow")
    frame = Frame(*whole[2:], stored[0] - whole[0], stored[1] - whole[1])
    return Meaning(
        _primaries(part),
        None if stored == whole else frame,
        sum(len({name.rpartition(b".")[0] for name in _channels(each)}) for each in parts),
        is_plain_rgb=len(parts) == 1 and _channels(part) - {b"A"} == {b"R", b"G", b"B"},
    )


def _channels(part: Attributes) -> set[bytes]:
    """Each is a name such as "layer.R", then 16 bytes."""
    return set(re.findall(rb"([^\0]+)\0.{16}", part.get(b"channels", b""), re.DOTALL))


def _primaries(part: Attributes) -> Primaries | None:
    """None for a named space that is not linear RGB, which is left to Blender."""
    name = part.get(b"colorInteropID", b"unknown").decode(errors="replace")
    if name != "unknown":
        return LINEAR_SPACES.get(name)
    given = part.get(b"chromaticities", b"")
    primaries = struct.unpack("<8f", given) if len(given) == 32 else ()
    return primaries if are_usable(primaries) else REC709


def _window(part: Attributes, name: bytes) -> tuple[int, int, int, int]:
    """Left, top, width and height."""
    window = part.get(name, b"")
    if len(window) != 16:
        raise Damaged("its header is damaged")
    left, top, right, bottom = struct.unpack("<4i", window)
    return left, top, right - left + 1, bottom - top + 1


def _size(part: Attributes) -> tuple[int, int]:
    return _window(part, b"dataWindow")[2:]


def _walk_blocks(reader: Reader, part: Attributes) -> None:
    """For a file whose table was never filled in. Blender 5 packs images so, and they are whole."""
    rows = _BLOCK_ROWS.get(int.from_bytes(part.get(b"compression", b""), "little"))
    if rows is None:
        raise Damaged("its header is damaged")
    count = -(-_size(part)[1] // rows)
    reader.skip(8 * count)
    for _ in range(count):
        (length,) = reader.unpack("<4xI")
        if not length:
            raise Damaged(CUT_SHORT)
        reader.skip(length)


def _read_headers(reader: Reader) -> tuple[int, list[Attributes]]:
    (flags,) = reader.unpack("<4xI")
    if flags & _DEEP:
        raise Damaged("it is a deep EXR; save it as a flat one")
    parts = [_read_attributes(reader)]
    while flags & _MULTIPART and (part := _read_attributes(reader)):
        parts.append(part)
    return flags, parts


def _read_attributes(reader: Reader) -> Attributes:
    attributes = {}
    while name := reader.until(b"\0", 256):
        reader.until(b"\0", 256)
        attributes[name] = reader.take(reader.unpack("<I")[0])
    return attributes


def _last_block(reader: Reader) -> int:
    start = reader.position
    (first,) = reader.unpack("<Q")
    reader.require(first)
    if first < start + 8:  # a writer fills the table in last
        raise Damaged(CUT_SHORT)
    reader.seek(start)
    table = np.frombuffer(reader.take(8 * min((first - start) // 8, _MOST_BLOCKS)), "<u8")
    # The table ends where its earliest block begins, whatever the compression and the tiling.
    ends = start + 8 * np.arange(1, len(table) + 1, dtype=np.uint64)
    count = 1 + np.count_nonzero(np.minimum.accumulate(table) > ends)
    if table[:count].min() < start:
        raise Damaged(CUT_SHORT)
    return int(table[:count].max())
