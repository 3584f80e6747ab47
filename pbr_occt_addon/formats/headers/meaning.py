"""What a header says of its pixels, beyond their number. Blender's decoders ignore most of it."""

import struct
from dataclasses import dataclass

from ..primaries import Primaries

_SRGB_RED_X, _SRGB_GREEN_X = 0.4361, 0.3851  # as an ICC profile holds them, under D50


@dataclass(frozen=True)
class Frame:
    """The whole picture, and where in it the stored pixels begin."""

    width: int
    height: int
    left: int
    top: int


@dataclass(frozen=True)
class Meaning:
    primaries: Primaries | None = None  # given if the values are linear
    frame: Frame | None = None  # None if the stored pixels are the whole picture
    layer_count: int = 1
    is_plain_rgb: bool = False  # an EXR of one part, with no channels but R, G, B and A
    has_gain_map: bool = False
    has_other_profile: bool = False  # than sRGB
    exposure: float = 1.0  # by which the light was multiplied before it was stored


def is_other_profile(profile: bytes) -> bool:
    """Whether an ICC profile's colorants are not those of sRGB."""
    for tag, expected in (b"rXYZ", _SRGB_RED_X), (b"gXYZ", _SRGB_GREEN_X):
        entry = profile.find(tag, 132)  # in the table of tags, where an offset follows
        at = int.from_bytes(profile[entry + 4 : entry + 8], "big") + 8
        if entry >= 0 and at + 4 <= len(profile):
            (x,) = struct.unpack_from(">i", profile, at)
            if abs(x / 65536 - expected) > 0.01:
                return True
    return False
