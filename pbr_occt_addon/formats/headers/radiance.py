"""Radiance .hdr: text lines, a size line, then rows of RGBE, plain or run-length encoded."""

import math
import re
from typing import NamedTuple

from ..primaries import REC709, are_usable
from .meaning import Meaning
from .reader import CUT_SHORT, Damaged, Reader

SIGNATURES = (b"#?",)
SUFFIX = ".hdr"


class Layout(NamedTuple):
    scanlines: int
    length: int  # of each
    by_columns: bool
    upwards: bool
    leftwards: bool
    is_xyz: bool


def read_size(reader: Reader) -> tuple[int, int]:
    count, length, by_columns, *_ = read_layout(reader)
    return (count, length) if by_columns else (length, count)


def read_layout(reader: Reader) -> Layout:
    blank_line = re.search(rb"\n\n|\n\r\n|\r\r", reader.peek(1 << 16))
    if blank_line and b"\r" in blank_line[0]:
        raise Damaged(
            "its header's lines end in CR LF or CR, which Blender cannot read; "
            "copy it again as binary, not as text, or save it again"
        )
    is_xyz = b"FORMAT=32-bit_rle_xyze" in reader.until(b"\n\n", 1 << 16)
    line = reader.until(b"\n", 100)
    size = re.fullmatch(rb"[-+]([XY]) +(\d+) +[-+](?!\1)[XY] +(\d+)\s*", line)
    if not size:
        raise Damaged("its header is damaged")
    return Layout(int(size[2]), int(size[3]), size[1] == b"X", b"+Y" in line, b"-X" in line, is_xyz)


def check_whole(reader: Reader) -> None:
    height, width, *_ = read_layout(reader)
    row_marker = b"\2\2" + width.to_bytes(2, "big")
    if not 8 <= width < 32768 or reader.peek(4) != row_marker:
        reader.require(reader.position + 4 * width * height)
        return
    # Walking every row would take too long. Pixels can pass for a marker, so this misses the
    # odd cut between two rows, which the decoder then refuses.
    rows, last = reader.search(row_marker)
    longest_row = 4 + 8 * width
    reader.seek(max(last - longest_row, 0))
    tail = reader.peek(2 * longest_row + 4)
    starts = [match.end() for match in re.finditer(re.escape(row_marker), tail)]
    final_marker = last - reader.position
    if rows < height or not any(
        final_marker < _row_end(tail, start, width) <= len(tail) for start in starts
    ):
        raise Damaged(CUT_SHORT)


def read_meaning(reader: Reader) -> Meaning:
    pattern = rb"^PRIMARIES=[ \t]*((?:-?\d*\.?\d+(?:[ \t]+|$)){8})"
    header = reader.until(b"\n\n", 1 << 16)
    given = [] if b"rle_xyze" in header else re.findall(pattern, header, re.MULTILINE)
    primaries = tuple(map(float, given[-1].split())) if given else ()
    factors = re.findall(rb"(?m)^EXPOSURE=[ \t]*\+?(\d*\.?\d+(?:\.?[eE][-+]?\d+)?)", header)
    exposure = math.prod(map(float, factors))
    return Meaning(primaries if are_usable(primaries) else REC709, exposure=exposure)


def _row_end(data: bytes, at: int, width: int) -> int:
    """Where the row whose runs start at `at` ends, or -1 if they make no whole row."""
    missing = 4 * width
    while missing > 0 and at < len(data):
        count = data[at]
        missing -= count - 128 if count > 128 else count
        at += 2 if count > 128 else 1 + count
    return at if missing == 0 else -1
