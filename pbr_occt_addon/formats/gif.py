"""Encodes a looping GIF. Blender cannot."""

import struct
from collections.abc import Callable

import numpy as np

from ..common import Array
from ..progress import Steps

_CLEAR, _END, _FIRST_FREE = 256, 257, 258
_CHUNK = 4096 - _FIRST_FREE  # pixels, for which LZW's table has room whatever they are
_SLOTS = 8191  # of each chunk's hash table
_SAMPLES = 20_000
_BITS = 6  # of a channel, in the table of nearest colours


def gif_steps(frame: Callable[[int], Array], count: int, rate: int) -> Steps[bytes]:
    """`frame` gives uint8 (height, width, 3), top row first. All share one palette."""
    looked_at = np.stack([frame(index) for index in range(0, count, -(-count // 4))])
    height, width = looked_at.shape[1:3]
    palette = _palette(looked_at.reshape(-1, 3))
    nearest = _nearest_table(palette)
    parts = [
        struct.pack("<6sHHBxx", b"GIF89a", width, height, 0xF7) + palette.tobytes(),
        b"!\xff\x0bNETSCAPE2.0\3\1\0\0\0",  # loops for ever
    ]
    head = struct.pack("<4sHxx", b"!\xf9\4\4", round(100 / rate))
    head += struct.pack("<c4xHHxB", b",", width, height, 8)
    for index in range(count):
        pixels = frame(index).reshape(-1, 3)
        indices = nearest[tuple((pixels >> (8 - _BITS)).T)]
        indices[(pixels == palette[0]).all(axis=1)] = 0
        data = _compressed(indices)
        blocks = (data[at : at + 255] for at in range(0, len(data), 255))
        parts += [head, *(bytes([len(block)]) + block for block in blocks), b"\0"]
        yield (index + 1) / count
    return b"".join([*parts, b";"])


def _palette(pixels: Array) -> Array:
    """By median cut. The commonest colour, which is the backdrop's, comes first and is exact."""
    packed = pixels[:: max(len(pixels) // (20 * _SAMPLES), 1)].astype(int) @ (65536, 256, 1)
    colors, counts = np.unique(packed, return_counts=True)
    common = colors[counts.argmax()]
    others = packed[packed != common] if len(colors) > 1 else packed
    boxes = [others[:: max(len(others) // _SAMPLES, 1), None] >> (16, 8, 0) & 255]
    errors = [boxes[0].var(axis=0) * len(boxes[0])]
    while len(boxes) < 255 and np.max(errors) > 0:
        worst, axis = divmod(int(np.argmax(errors)), 3)
        box, _ = boxes.pop(worst), errors.pop(worst)
        is_low = box[:, axis] <= box[:, axis].mean()
        boxes += [box[is_low], box[~is_low]]
        errors += [it.var(axis=0) * len(it) for it in boxes[-2:]]
    means = [common >> np.array([16, 8, 0]) & 255, *(box.mean(axis=0) for box in boxes)]
    return np.resize(np.rint(means), (256, 3)).astype(np.uint8)


def _nearest_table(palette: Array) -> Array:
    side, colors = 1 << _BITS, palette.astype(np.float32)
    centres = (np.indices((side,) * 3, np.float32).reshape(3, side, -1).T + 0.5) * 256 / side - 0.5
    rows = [
        ((colors**2).sum(axis=1) - 2 * it @ colors.T).argmin(axis=1)
        for it in centres.swapaxes(0, 1)
    ]
    return np.reshape(rows, (side,) * 3).astype(np.uint8)


def _compressed(indices: Array) -> bytes:
    """LZW, on all chunks at once. A string that a collision has lost is simply added again."""
    count = -(-len(indices) // _CHUNK)
    length = -(-len(indices) // count)
    spare = count * length - len(indices)
    columns = np.r_[indices, np.full(spare, -1)].reshape(count, length).T.astype(np.int32)
    tables = np.arange(count) * _SLOTS
    keys, values = np.full((2, count * _SLOTS), -1, np.int32)
    codes = np.full((length + 1, count), -1, np.int32)
    string, free = columns[0], np.full(count, _FIRST_FREE, np.int32)
    for step in range(1, length):
        pixel = columns[step]
        key = string << 8 | pixel  # negative past the end
        slot = tables + key % _SLOTS
        is_known = (keys[slot] == key) & (key >= 0)
        codes[step - 1] = np.where(is_known, -1, string)
        keys[slot], values[slot] = key, np.where(is_known, values[slot], free)
        string, free = np.where(is_known, values[slot], pixel), free + ~is_known
    codes[-2], codes[-1], codes[-1, -1] = string, _CLEAR, _END
    is_code = codes.T >= 0
    widths = np.r_[9, np.frexp(_END - 1 + is_code.cumsum(axis=1)[is_code])[1]]
    bits = np.r_[_CLEAR, codes.T[is_code]][:, None] >> np.arange(12) & 1
    return np.packbits(bits[np.arange(12) < widths[:, None]], bitorder="little").tobytes()
