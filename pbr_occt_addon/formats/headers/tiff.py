"""TIFF and BigTIFF: a directory of tags, some of which locate the strips or tiles."""

import struct

import numpy as np

from ...common import Array
from ..primaries import REC709
from .meaning import Meaning
from .reader import Damaged, Reader

SIGNATURES = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
SUFFIX = ".tif"
_WIDTH, _HEIGHT, _SAMPLE_FORMAT = 256, 257, 339
_FLOAT = 3
_OFFSETS_AND_LENGTHS = ((273, 279), (324, 325))  # of strips, and of tiles
_INTEGERS = {3: "u2", 4: "u4", 16: "u8"}
_TYPE_BYTES = {3: 2, 4: 4, 5: 8, 8: 2, 9: 4, 10: 8, 11: 4, 12: 8, 13: 4, 16: 8, 17: 8, 18: 8}


def read_size(reader: Reader) -> tuple[int, int]:
    tags = _read_tags(reader)
    if _WIDTH not in tags or _HEIGHT not in tags:
        raise Damaged("its header is damaged")
    return int(tags[_WIDTH][0]), int(tags[_HEIGHT][0])


def check_whole(reader: Reader) -> None:
    tags = _read_tags(reader)
    for offsets, lengths in _OFFSETS_AND_LENGTHS:
        if offsets in tags and len(tags[offsets]) == len(tags.get(lengths, ())):
            reader.require(int((tags[offsets].astype(float) + tags[lengths]).max()))
            return
    raise Damaged("its header is damaged")


def read_meaning(reader: Reader) -> Meaning:
    return Meaning(REC709 if _is_float(reader) else None)


def _is_float(reader: Reader) -> bool:
    return _FLOAT in _read_tags(reader).get(_SAMPLE_FORMAT, ())


def _read_tags(reader: Reader) -> dict[int, Array]:
    """The first image's size, type and place. Every other tag is only checked to be in the file."""
    start = reader.take(4)
    order = "<" if start.startswith(b"II") else ">"
    big = b"+" in start
    word, word_bytes = ("Q", 8) if big else ("I", 4)
    reader.skip(4 if big else 0)
    reader.seek(reader.unpack(order + word)[0])
    (count,) = reader.unpack(order + ("Q" if big else "H"))
    entry = struct.Struct(f"{order}HH{word}{word_bytes}s")
    entries = reader.take(count * entry.size)
    reader.skip(word_bytes)
    wanted = {_WIDTH, _HEIGHT, _SAMPLE_FORMAT}.union(*_OFFSETS_AND_LENGTHS)
    tags = {}
    for tag, kind, values, field in entry.iter_unpack(entries):
        length = values * _TYPE_BYTES.get(kind, 1)
        if length > word_bytes:
            reader.seek(struct.unpack(order + word, field)[0])
            reader.require(reader.position + length)
        if tag in wanted and kind in _INTEGERS and values:
            data = reader.take(length) if length > word_bytes else field[:length]
            tags[tag] = np.frombuffer(data, order + _INTEGERS[kind])
    return tags
