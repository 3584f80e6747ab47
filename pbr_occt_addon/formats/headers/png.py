"""PNG: chunks, from IHDR to IEND."""

import zlib

from ..png import SIGNATURE
from .meaning import Meaning, is_other_profile
from .reader import Damaged, Reader

SIGNATURES = (SIGNATURE,)
SUFFIX = ".png"


def read_size(reader: Reader) -> tuple[int, int]:
    kind, width, height = reader.unpack(">12x4sII")
    if kind != b"IHDR":
        raise Damaged("its header is damaged")
    return width, height


def check_whole(reader: Reader) -> None:
    reader.skip(8)
    kind = b""
    while kind != b"IEND":
        length, kind = reader.unpack(">I4s")
        if not kind.isalpha():
            raise Damaged("the file is damaged")
        reader.skip(length + 4)


def read_meaning(reader: Reader) -> Meaning:
    reader.skip(8)
    kind, is_other = b"", False
    while kind not in (b"IDAT", b"IEND"):
        length, kind = reader.unpack(">I4s")
        if kind == b"cICP":  # overrules a profile. Rec. 709's primaries are 1, and sRGB's curve 13
            return Meaning(has_other_profile=reader.peek(2) != bytes([1, 13]))
        if kind == b"iCCP":
            packed = reader.peek(length).partition(b"\0")[2][1:]
            try:
                is_other = is_other_profile(zlib.decompressobj().decompress(packed, 1 << 20))
            except zlib.error:
                is_other = True  # nothing says that it is sRGB
        reader.skip(length + 4)
    return Meaning(has_other_profile=is_other)
