"""Encodes 8-bit PNG images. They carry no colour space, so browsers leave the values alone."""

import struct
import zlib

import numpy as np

from ..common import Array
from ..ibl.equirect import strips
from ..progress import Steps, blocking

SIGNATURE = b"\x89PNG\r\n\x1a\n"
_COLOR_TYPES = {3: 2, 4: 6}
_FROM_ABOVE = 2  # the filter that stores each byte as a step from the one above it


def png_steps(pixels: Array) -> Steps[bytes]:
    """The file of uint8 (height, width, 3 or 4) pixels, top row first."""
    height, width, channels = pixels.shape
    lines = np.full((height, 1 + width * channels), _FROM_ABOVE, np.uint8)
    lines[:, 1:] = np.diff(pixels.reshape(height, -1), axis=0, prepend=np.uint8(0))
    header = struct.pack(">IIBB3x", width, height, 8, _COLOR_TYPES[channels])
    compressor, parts = zlib.compressobj(), []
    for strip in strips(height, width, 1 << 15):
        parts.append(compressor.compress(lines[strip].tobytes()))
        yield strip.stop / height
    data = b"".join([*parts, compressor.flush()])
    return SIGNATURE + _chunk(b"IHDR", header) + _chunk(b"IDAT", data) + _chunk(b"IEND", b"")


encode_png = blocking(png_steps)


def _chunk(kind: bytes, data: bytes) -> bytes:
    return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))
