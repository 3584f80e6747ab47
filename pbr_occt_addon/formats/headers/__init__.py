"""Checks an image file before any decoder sees it: its format, its size, and that it is whole.

Decoders allocate whatever a header claims, and several fill a missing end with grey or black.
"""

from dataclasses import dataclass
from typing import BinaryIO

from ...common import InputError
from ...ibl.limits import check_pixels
from . import jpeg, openexr, png, radiance, tiff, webp
from .meaning import Meaning
from .reader import Damaged, Reader

SUFFIXES = (".hdr", ".exr", ".png", ".jpg", ".jpeg", ".tif", ".tiff", ".webp")
_FORMATS = (radiance, openexr, png, jpeg, tiff, webp)


@dataclass(frozen=True)
class Header:
    width: int
    height: int
    suffix: str  # the usual one of the format that the file really has
    meaning: Meaning

    @property
    def picture_shape(self) -> tuple[int, int]:
        """Height and width, of which an EXR may store more or less."""
        whole = self.meaning.frame or self
        return whole.height, whole.width


class UnknownFormatError(InputError):
    """The file starts like none of the formats that are checked here."""


def check_size(width: int, height: int, name: str) -> None:
    if width < 1 or height < 1:
        raise InputError(f"{name}: the image has no pixels ({width} x {height})")
    check_pixels(width, height, name)


def check_image(stream: BinaryIO, name: str) -> Header:
    """Raise `InputError`, naming `name`, unless the stream is a whole image within the limit."""
    reader = Reader(stream)
    if not reader.length:
        raise InputError(f"{name}: the file is empty")
    start = reader.peek(16)
    kind = next((kind for kind in _FORMATS if start.startswith(kind.SIGNATURES)), None)
    if kind is None:
        raise UnknownFormatError(f"{name}: not a Radiance HDR, EXR, PNG, JPEG, TIFF or WebP image")
    try:
        width, height = kind.read_size(reader)
        check_size(width, height, name)
        reader.seek(0)
        kind.check_whole(reader)
        reader.seek(0)
        meaning = kind.read_meaning(reader)
        if meaning.frame:
            check_size(meaning.frame.width, meaning.frame.height, name)
        return Header(width, height, kind.SUFFIX, meaning)
    except Damaged as error:
        raise InputError(f"{name}: {error}") from error
