"""Blender's images and image files as clean, scene-linear pixels of a bounded size.

Alpha is left out: nothing lies behind a world.
"""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ...common import Array, InputError, Progress, no_progress
from ...formats.headers import Header, check_size
from ..compat import blender_path, scratch_data
from .color import DATA, LINEAR_REC709_NAMES, SRGB_NAMES, buffer_of, colorspace_of, to_scene_linear
from .meaning import correction
from .pixels import STRIP_ROWS, WIDEST, Decoded, assemble, check_file, finished, widest_stored
from .strips import read_strips, view_strips

_MOST_VALUES = 2**31 - 1  # in `Image.pixels`


def decode_file(
    path: Path,
    colorspace: str | None = None,
    widest: int = WIDEST,
    progress: Progress = no_progress,
) -> Decoded:
    """Read a file without adding it to the user's data. The height stays as it is."""
    header = check_file(path)
    with scratch_data() as scratch:
        try:
            image = scratch.images.load(str(blender_path(path)))
        except RuntimeError as error:
            raise InputError(f"{path}: Blender cannot open it") from error
        assumed = colorspace_of(image)
        # Blender takes a TIFF for sRGB, and under ACES an untagged EXR for ACES2065-1.
        is_linear = colorspace is None and header is not None and bool(header.meaning.primaries)
        is_raw = is_linear and assumed not in LINEAR_REC709_NAMES
        colorspace = DATA if is_raw else colorspace or assumed
        _set_colorspace(image, colorspace)
        if header is None:
            decoded = decode_buffer(image, str(path), widest, progress, disposable=True)
            advice = "files of this format are not checked for a missing end; prefer EXR or PNG"
            return replace(decoded, warnings=(*decoded.warnings, advice))
        most = widest_stored(header, widest)
        found = decode_strips(path, header, colorspace, most, progress)
        may_view = found is None and header.width > most and colorspace == assumed
        if may_view and (viewed := view_strips(path, header)):
            found = assemble(viewed, (header.height, most), progress)
        if found is None:
            if image.alpha_mode == "STRAIGHT" and header.suffix in (".png", ".tif"):
                image.alpha_mode = "CHANNEL_PACKED"  # or 16-bit colours are multiplied by alpha
            found = decode_buffer(image, str(path), most, progress, disposable=True)
    return as_header_says(found, header, colorspace, widest, is_raw)


def as_header_says(
    decoded: Decoded, header: Header, colorspace: str, widest: int = WIDEST, is_raw: bool = False
) -> Decoded:
    """Convert a file's primaries, and place its pixels. `decoded` is used up."""
    matrix = correction(header, colorspace, is_raw)
    return finished(decoded, header, matrix, widest, colorspace in SRGB_NAMES)


def decode_buffer(
    image: Any,
    name: str,
    widest: int = WIDEST,
    progress: Progress = no_progress,
    disposable: bool = False,
) -> Decoded:
    """Read what Blender holds of an image. A `disposable` one may be changed, to save memory."""
    width, height = image.size
    if image.type == "MULTILAYER":
        raise InputError(f"{name}: it is a multilayer EXR; save one layer as a plain EXR")
    if not width:
        raise InputError(f"{name}: Blender cannot decode it: it is damaged, or memory ran out")
    check_size(width, height, name)
    fits = 4 * width * height <= _MOST_VALUES
    narrowed = disposable and width > widest and (image.is_float or not fits)
    if narrowed:
        # A whole copy would double the memory. Along a row, a plain mean is one by solid angle.
        image.scale(widest, height)
    elif not fits:
        raise InputError(f"{name}: at {width} x {height} pixels, it has to be saved as a file")
    colorspace = None if image.is_float else image.colorspace_settings.name
    multiplied = image.is_float and image.source == "FILE" and image.alpha_mode == "STRAIGHT"
    pixels = buffer_of(image)
    if disposable:
        image.buffers_free()
    parts = (
        _colors(pixels[top : top + STRIP_ROWS], multiplied) for top in range(0, height, STRIP_ROWS)
    )
    shape = (height, min(width, widest))
    linear = (to_scene_linear(part, colorspace) if colorspace else part for part in parts)
    return assemble(linear, shape, progress, "about " if narrowed else "")


def decode_strips(
    path: Path, header: Header, colorspace: str, widest: int, progress: Progress = no_progress
) -> Decoded | None:
    """Read a wide file a few rows at a time. None if it is not wide, or that cannot be done."""
    is_wanted = header.width > widest or header.suffix == ".hdr"
    parts = read_strips(path, header, colorspace) if is_wanted else None
    return assemble(parts, (header.height, min(header.width, widest)), progress) if parts else None


def _set_colorspace(image: Any, colorspace: str) -> None:
    settings = image.colorspace_settings
    if colorspace == colorspace_of(image):
        return
    if colorspace == DATA:
        settings.is_data = True
        return
    names = [item.identifier for item in settings.bl_rna.properties["name"].enum_items]
    if colorspace not in names:
        raise InputError(f"there is no colour space {colorspace!r}; use one of {', '.join(names)}")
    settings.name = colorspace


def _colors(strip: Array, multiplied: bool) -> Array:
    if strip.shape[2] < 3:
        return strip[..., :1].repeat(3, axis=2)
    if multiplied and strip.shape[2] == 4:
        return strip[..., :3] / np.where(strip[..., 3:] > 0, strip[..., 3:], 1)
    return strip[..., :3]
