"""The finishes' thumbnails, cut from the one picture that `tools/finish_sheet.py` renders."""

import struct
import zlib
from functools import cache
from pathlib import Path
from typing import Any

import bpy.utils.previews
import numpy as np

from ....common import Array
from .catalogue import FINISHES

SHEET = Path(__file__).with_name("thumbnails.png")
SIDE, COLUMNS = 72, 8


def read_sheet() -> Array:
    """As `encode_png` writes it: one chunk, with each row as a step from the one above.

    Blender's own reader makes an image in the user's file, which a panel may not do.
    """
    data = SHEET.read_bytes()
    width, height = struct.unpack_from(">II", data, 16)
    lines = np.frombuffer(zlib.decompressobj().decompress(data[41:]), np.uint8).reshape(height, -1)
    return lines[:, 1:].cumsum(axis=0, dtype=np.uint8).reshape(height, width, 3)


@cache
def thumbnails() -> Any:
    """A preview for each finish, by its name."""
    previews, sheet = bpy.utils.previews.new(), read_sheet()
    for index, name in enumerate(FINISHES):
        top, left = (SIDE * it for it in divmod(index, COLUMNS))
        rgb = sheet[top : top + SIDE, left : left + SIDE][::-1] / 255
        rgba = np.dstack([rgb, np.ones((SIDE, SIDE))]).astype(np.float32)
        preview: Any = previews.new(name)
        preview.image_size, preview.icon_size = (SIDE, SIDE), (SIDE // 3, SIDE // 3)
        preview.image_pixels_float.foreach_set(rgba.ravel())
        preview.icon_pixels_float.foreach_set(rgba[1::3, 1::3].ravel())
    return previews


def release() -> None:
    if thumbnails.cache_info().currsize:
        bpy.utils.previews.remove(thumbnails())
        thumbnails.cache_clear()
