"""WebP: a RIFF file that states its own length, and whose first chunk gives the size."""

from .meaning import Meaning, is_other_profile
from .reader import Damaged, Reader

SIGNATURES = (b"RIFF",)
SUFFIX = ".webp"
_FOURTEEN_BITS = 0x3FFF


def read_size(reader: Reader) -> tuple[int, int]:
    (kind,) = reader.unpack("<8x8s4x")
    if kind == b"WEBPVP8 ":  # lossy
        width, height = reader.unpack("<6xHH")
        return width & _FOURTEEN_BITS, height & _FOURTEEN_BITS
    if kind == b"WEBPVP8L":  # lossless
        (bits,) = reader.unpack("<xI")
        return (bits & _FOURTEEN_BITS) + 1, (bits >> 14 & _FOURTEEN_BITS) + 1
    if kind == b"WEBPVP8X":  # extended
        width, height = (int.from_bytes(field, "little") for field in reader.unpack("<4x3s3s"))
        return width + 1, height + 1
    raise Damaged("it is a RIFF file, but not a WebP image")


def check_whole(reader: Reader) -> None:
    reader.skip(reader.unpack("<4xI")[0])


def read_meaning(reader: Reader) -> Meaning:
    start = reader.peek(1 << 16)  # a profile is the second chunk, after one of a fixed size
    return Meaning(has_other_profile=start[30:34] == b"ICCP" and is_other_profile(start[38:]))
