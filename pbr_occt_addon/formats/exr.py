"""Encodes OpenEXR images: RGB, 32-bit float, ZIP-compressed scan lines."""

import struct
import zlib

import numpy as np

from ..common import Array
from ..progress import Steps, blocking

MAGIC = b"v/1\x01"
_VERSION = 2
_FLOAT = 2
_ZIP = 3
_ROWS_PER_BLOCK = 16


def exr_steps(pixels: Array) -> Steps[bytes]:
    """The file of (height, width, 3) linear pixels, top row first."""
    height, width = pixels.shape[:2]
    head = MAGIC + struct.pack("<i", _VERSION) + _header(width, height)
    blocks = []
    for top in range(0, height, _ROWS_PER_BLOCK):
        blocks.append(_block(top, pixels[top : top + _ROWS_PER_BLOCK]))
        yield top / height
    offsets = np.cumsum([len(head) + 8 * len(blocks), *map(len, blocks[:-1])], dtype=np.int64)
    return b"".join([head, offsets.astype("<u8").tobytes(), *blocks])


encode_exr = blocking(exr_steps)


def _header(width: int, height: int) -> bytes:
    channel = struct.pack("<xi4xii", _FLOAT, 1, 1)
    window = struct.pack("<4i", 0, 0, width - 1, height - 1)
    attributes = (
        (b"channels", b"chlist", b"".join(name + channel for name in (b"B", b"G", b"R")) + b"\0"),
        (b"compression", b"compression", bytes([_ZIP])),
        (b"dataWindow", b"box2i", window),
        (b"displayWindow", b"box2i", window),
        (b"lineOrder", b"lineOrder", b"\0"),
        (b"pixelAspectRatio", b"float", struct.pack("<f", 1)),
        (b"screenWindowCenter", b"v2f", struct.pack("<2f", 0, 0)),
        (b"screenWindowWidth", b"float", struct.pack("<f", 1)),
    )
    fields = (
        b"\0".join([name, kind, struct.pack("<i", len(value)) + value])
        for name, kind, value in attributes
    )
    return b"".join(fields) + b"\0"


def _block(top: int, rows: Array) -> bytes:
    # Each row holds its channels one after another, in alphabetical order.
    raw = np.ascontiguousarray(rows[..., ::-1].swapaxes(1, 2), "<f4").view(np.uint8).ravel()
    # ZIP's predictor: the even bytes, then the odd ones, each as a step from the one before.
    steps = np.concatenate([raw[0::2], raw[1::2]])
    steps[1:] = np.diff(steps) + np.uint8(128)
    data = min(raw.tobytes(), zlib.compress(steps.tobytes(), 1), key=len)
    return struct.pack("<ii", top, len(data)) + data
