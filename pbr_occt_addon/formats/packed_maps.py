"""Light as 16-bit floats that are compressed: within 0.05%, over 64 stops below the brightest."""

import zlib

import numpy as np

from ..common import Array

_DROPPED = 13  # of float32's 23 bits of mantissa


def pack_map(pixels: Array) -> bytes:
    """Of (rows, columns, 3) values that are finite and not negative."""
    bits = (np.abs(pixels, dtype="<f4").view("<i4") + (1 << _DROPPED - 1)) >> _DROPPED
    base = max(int(bits.max()) - 0xFFFF, 0)
    steps = (bits - base).clip(0).astype("<u2")
    for axis in range(3):  # a smooth map then holds little but zeros
        steps = np.diff(steps, axis=axis, prepend=np.uint16(0))
    planes = (steps + np.uint16(128)).view(np.uint8).reshape(-1, 2).T
    return base.to_bytes(4, "little") + zlib.compress(planes.tobytes(), 1)


def unpack_map(data: bytes, shape: list[int]) -> tuple[Array, bytes]:
    """The map with which `data` begins, and the rest of `data`."""
    stream = zlib.decompressobj()
    low, high = np.frombuffer(stream.decompress(data[4:]), np.uint8).reshape(2, *shape)
    codes = (high.astype(np.uint16) << 8 | low) - np.uint16(128)
    for axis in range(3):
        codes = codes.cumsum(axis, np.uint16)
    bits = (codes.astype("<u4") + int.from_bytes(data[:4], "little")) * (codes > 0) << _DROPPED
    return bits.astype("<u4").view("<f4"), stream.unused_data
