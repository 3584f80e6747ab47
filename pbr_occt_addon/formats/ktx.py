"""Encodes cube maps as KTX 1 and KTX 2. `levels` are cubes of radiance, the largest first."""

import struct
from collections.abc import Mapping, Sequence

import numpy as np

from ..common import Array
from ..progress import Steps, in_turn
from .encodings import R11G11B10, RGB9E5, RGBA_HALF, Encoding

_GL_RGB, _GL_R11F_G11F_B10F = 0x1907, 0x8C3A
_FLOAT, _SIGNED, _EXPONENT, _ALPHA = 0x80, 0x40, 0x20, 15
_MINUS_ONE, _ONE = 0xBF800000, 0x3F800000  # as float32

# Vulkan's format, then the descriptor's samples: first bit, bits, channel, lower, upper.
_KTX2_FORMATS = {
    RGBA_HALF: (
        97,
        [
            (16 * index, 16, channel | _FLOAT | _SIGNED, _MINUS_ONE, _ONE)
            for index, channel in enumerate((0, 1, 2, _ALPHA))
        ],
    ),
    RGB9E5: (
        123,
        [
            sample
            for channel in range(3)
            for sample in ((9 * channel, 9, channel, 0, 8448), (27, 5, channel | _EXPONENT, 15, 31))
        ],
    ),
}


def ktx1_steps(levels: Sequence[Array], metadata: Mapping[str, str]) -> Steps[bytes]:
    """R11G11B10F, as Filament reads it."""
    size, pairs = levels[0].shape[1], _key_values(metadata)
    # Filament wants the internal format where the standard has the type and the base format.
    formats = (_GL_R11F_G11F_B10F, 1, _GL_RGB, _GL_R11F_G11F_B10F, _GL_R11F_G11F_B10F)
    shape = (size, size, 0, 0, 6, len(levels))
    parts = [_identifier(11), struct.pack("<13I", 0x04030201, *formats, *shape, len(pairs)), pairs]
    for texels in (yield from in_turn([R11G11B10.cube_steps(level) for level in levels])):
        parts += [struct.pack("<I", texels[0].nbytes), texels.tobytes()]
    return b"".join(parts)


def ktx2_steps(levels: Sequence[Array], encoding: Encoding) -> Steps[bytes]:
    """Half floats or RGB9E5, with no supercompression."""
    vulkan_format, samples = _KTX2_FORMATS[encoding]
    texels = yield from in_turn([encoding.cube_steps(level) for level in levels])
    size, texel_bytes = levels[0].shape[1], texels[0][0, 0, 0].nbytes
    descriptor = _descriptor(texel_bytes, samples)
    pairs = _key_values({"KTXorientation": "rd", "KTXwriter": "pbr-occt"})
    descriptor_at = 80 + 24 * len(levels)
    pairs_at = descriptor_at + len(descriptor)
    padding = bytes(-(pairs_at + len(pairs)) % texel_bytes)
    # The smallest level is stored first.
    lengths = np.array([level.nbytes for level in texels], np.int64)
    starts = pairs_at + len(pairs) + len(padding) + lengths.sum() - lengths.cumsum()
    return b"".join(
        [
            _identifier(20),
            struct.pack("<2I", vulkan_format, texels[0].itemsize),
            struct.pack("<7I", size, size, 0, 0, 6, len(levels), 0),
            struct.pack("<4I16x", descriptor_at, len(descriptor), pairs_at, len(pairs)),
            np.stack([starts, lengths, lengths], axis=1).astype("<u8").tobytes(),
            descriptor,
            pairs,
            padding,
            *(level.tobytes() for level in reversed(texels)),
        ]
    )


def _identifier(version: int) -> bytes:
    return b"\xabKTX %d\xbb\r\n\x1a\n" % version


def _key_values(metadata: Mapping[str, str]) -> bytes:
    pairs = (f"{key}\0{value}\0".encode() for key, value in sorted(metadata.items()))
    return b"".join(struct.pack("<I", len(pair)) + pair + bytes(-len(pair) % 4) for pair in pairs)


def _descriptor(texel_bytes: int, samples: Sequence[tuple[int, ...]]) -> bytes:
    """One basic block, of version 2: RGBA, Rec. 709 primaries, linear."""
    length = 24 + 16 * len(samples)
    block = struct.pack("<I4xHH4B4xB7x", 4 + length, 2, length, 1, 1, 1, 0, texel_bytes)
    return block + b"".join(
        struct.pack("<HBB4xII", first, bits - 1, channel, lower, upper)
        for first, bits, channel, lower, upper in samples
    )
