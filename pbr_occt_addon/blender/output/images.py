"""Pictures that are made of rendered ones."""

import math
from pathlib import Path
from typing import Any

import bpy
import numpy as np

from ...common import Array, Color
from ...sync.compat import blender_path
from ...sync.environment.color import buffer_of
from .names import FORMATS, is_linear


def read_pixels(path: Path) -> Array:
    """RGBA as the file holds it, top row first."""
    image: Any = bpy.data.images.load(str(blender_path(path)))
    try:
        if not is_linear(path):  # or Blender would convert 16 bits, and premultiply them
            image.colorspace_settings.is_data = True
        return buffer_of(image)
    finally:
        bpy.data.images.remove(image)


def write_pixels(pixels: Array, path: Path) -> None:
    height, width = pixels.shape[:2]
    has_alpha = bool((pixels[..., 3] < 1).any())
    image: Any = bpy.data.images.new(
        "Picture", width, height, alpha=has_alpha, float_buffer=is_linear(path)
    )
    try:
        image.pixels.foreach_set(pixels[::-1].ravel())
        image.file_format = FORMATS[path.suffix.lower()]
        image.save(filepath=str(path), quality=90)
    finally:
        bpy.data.images.remove(image)


def laid_over(pixels: Array, srgb: Color) -> Array:
    """After the view transform, through which no light would come out as pure white."""
    alpha = pixels[..., 3:]
    return np.dstack([pixels[..., :3] * alpha + srgb * (1 - alpha), alpha * 0 + 1]).astype("f4")


def sheet_of(cells: list[Array]) -> Array:
    """In rows, as near to a square as may be. A spare cell has the first one's backdrop."""
    across = math.ceil(len(cells) ** 0.5) if len(cells) > 3 else len(cells)
    cells = cells + [np.broadcast_to(cells[0][0, 0], cells[0].shape)] * (-len(cells) % across)
    return np.vstack([np.hstack(cells[at : at + across]) for at in range(0, len(cells), across)])
