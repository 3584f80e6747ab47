"""Blender's images and image files as clean, scene-linear pixels of a bounded size.

Alpha is left out: nothing lies behind a world.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from ...common import Array, InputError, Progress, no_progress
from ...formats.headers import Header, UnknownFormatError, check_image, check_size
from ...ibl.equirect import repair, resize, strips
from ...ibl.limits import MAX_RADIANCE, MAX_WIDTH
from ..compat import scratch_data
from .color import DATA, LINEAR_REC709_NAMES, buffer_of, to_scene_linear, transform
from .meaning import correction, framed_strips, omissions
from .strips import STRIP_ROWS, read_strips, view_strips

WIDEST = 8192
_MOST_VALUES = 2**31 - 1  # in `Image.pixels`


@dataclass(frozen=True)
class Decoded:
    pixels: Array  # float32 (height, width, 3), top row first, finite and not negative
    warnings: tuple[str, ...] = ()


def check_file(path: Path) -> Header | None:
    """Refuse a missing, cut-off or oversized file. None for Blender's rarer formats."""
    if not path.is_file():
        raise InputError(f"{path}: {'is not a file' if path.exists() else 'no such file'}")
    try:
        with path.open("rb") as stream:
            return check_stream(stream, str(path))
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from error


def check_stream(stream: Any, name: str) -> Header | None:
    try:
        return check_image(stream, name)
    except UnknownFormatError:
        if Path(name).suffix.lower() in (".avif", ".bmp", ".cin", ".dpx", ".j2c", ".jp2", ".tga"):
            return None
        raise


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
            image = scratch.images.load(str(path.resolve()))
        except RuntimeError as error:
            raise InputError(f"{path}: Blender cannot open it") from error
        assumed = image.colorspace_settings.name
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
            found = _assemble(viewed, (header.height, most), None, progress)
        if found is None:
            if image.alpha_mode == "STRAIGHT" and header.suffix in (".png", ".tif"):
                image.alpha_mode = "CHANNEL_PACKED"  # or 16-bit colours are multiplied by alpha
            found = decode_buffer(image, str(path), most, progress, disposable=True)
    return as_header_says(found, header, colorspace, widest, is_raw)


def widest_stored(header: Header, widest: int = WIDEST) -> int:
    """Pixels that have yet to be placed in their frame must not be narrowed."""
    return MAX_WIDTH if header.meaning.frame else widest


def as_header_says(
    decoded: Decoded, header: Header, colorspace: str, widest: int = WIDEST, is_raw: bool = False
) -> Decoded:
    """Convert a file's primaries, and place its pixels. `decoded` is used up."""
    pixels, frame = decoded.pixels, header.meaning.frame
    matrix = correction(header, colorspace, is_raw)
    if not np.array_equal(matrix, np.eye(3)):
        for rows in strips(*pixels.shape[:2]):
            pixels[rows] = np.minimum(transform(pixels[rows], matrix), MAX_RADIANCE)
    if frame:
        shape = frame.height, min(frame.width, widest)
        pixels = _assemble(framed_strips(pixels, frame), shape, None, no_progress).pixels
    return Decoded(pixels, (*decoded.warnings, *omissions(header, colorspace)))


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
    return _assemble(parts, shape, colorspace, progress, "about " if narrowed else "")


def decode_strips(
    path: Path, header: Header, colorspace: str, widest: int, progress: Progress = no_progress
) -> Decoded | None:
    """Read a wide file a few rows at a time. None if it is not wide, or that cannot be done."""
    parts = read_strips(path, header, colorspace) if header.width > widest else None
    return _assemble(parts, (header.height, widest), None, progress) if parts else None


def _set_colorspace(image: Any, colorspace: str) -> None:
    settings = image.colorspace_settings
    if colorspace == settings.name:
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


def _assemble(
    parts: Iterable[Array],
    shape: tuple[int, int],
    colorspace: str | None,
    progress: Progress,
    about: str = "",
) -> Decoded:
    pixels = np.empty((*shape, 3), np.float32)
    top = repaired = 0
    for strip in parts:
        progress(top / shape[0])
        clean = np.ascontiguousarray(to_scene_linear(strip, colorspace) if colorspace else strip)
        repaired += repair(clean)
        rows = len(clean)
        pixels[top : top + rows] = (
            resize(clean, rows, shape[1]) if clean.shape[1] > shape[1] else clean
        )
        top += rows
    if not repaired:
        return Decoded(pixels)
    subject = "pixel was" if repaired == 1 else "pixels were"
    return Decoded(pixels, (f"{about}{repaired} NaN or infinite {subject} repaired",))
