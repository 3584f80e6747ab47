"""JPEG: marked segments, then the scans, then an end marker that no scan can hold."""

from collections.abc import Container

from .meaning import Meaning, is_other_profile
from .reader import CUT_SHORT, Damaged, Reader

SIGNATURES = (b"\xff\xd8\xff",)
SUFFIX = ".jpg"
_FRAMES = set(range(0xC0, 0xD0)) - {0xC4, 0xC8, 0xCC}
_SCAN = 0xDA
_PROFILE = b"ICC_PROFILE\0\1"  # its first part; the number of parts follows
# Adobe's and Google's, ISO 21496's, and Apple's, which only the second picture carries.
_GAIN_MAPS = (b"ns.adobe.com/hdr-gain-map", b"urn:iso:std:iso:ts:21496", b"apple.com/HDRGainMap")


def read_size(reader: Reader) -> tuple[int, int]:
    _find_segment(reader, _FRAMES)
    height, width = reader.unpack(">3xHH")
    return width, height


def check_whole(reader: Reader) -> None:
    # From the first scan on, since a thumbnail before it has an end marker of its own.
    _find_segment(reader, {_SCAN})
    ends, _ = reader.search(b"\xff\xd9")
    if not ends:
        raise Damaged(CUT_SHORT)


def read_meaning(reader: Reader) -> Meaning:
    _find_segment(reader, {_SCAN})
    length = reader.position
    reader.seek(0)
    profile = reader.peek(length).partition(_PROFILE)[2][1:]
    has_gain_map = False
    for mark in _GAIN_MAPS:
        reader.seek(0)
        has_gain_map |= reader.search(mark)[0] > 0
    return Meaning(has_gain_map=has_gain_map, has_other_profile=is_other_profile(profile))


def _find_segment(reader: Reader, wanted: Container[int]) -> None:
    reader.skip(2)
    while True:
        reader.until(b"\xff", 64)  # some cameras leave a few bytes between segments
        while (marker := reader.take(1)[0]) == 0xFF:
            continue
        if marker in wanted:
            return
        (length,) = reader.unpack(">H")
        if length < 2:
            raise Damaged("its header is damaged")
        reader.skip(length - 2)
