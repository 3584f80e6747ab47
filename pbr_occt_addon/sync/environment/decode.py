"""Blender's images and image files as clean, scene-linear pixels of a bounded size.

Alpha is left out: nothing lies behind a world.
"""

from collections.abc import Generator
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ...common import Array, InputError, Progress, no_progress
from ...formats.headers import Header, check_size
from ...formats.primaries import to_rec709
from .. import compat
from ..compat import blender_path, scratch_data
from .color import (
    DATA,
    LINEAR_REC709_NAMES,
    SRGB_NAMES,
    buffer_of,
    colorspace_of,
    rec709_to_scene,
    to_scene_linear,
)
from .open_image_io import damaged, stored_strips
from .pixels import STRIP_ROWS, WIDEST, Decoded, assemble, check_file, finished, widest_stored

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
        if image.alpha_mode == "STRAIGHT" and header.suffix in (".png", ".tif"):
            image.alpha_mode = "CHANNEL_PACKED"  # or 16-bit colours are multiplied by alpha
        own = _Own(is_raw, may_view=colorspace == assumed)
        return decode_image(image, str(path), header, path, colorspace, widest, progress, own)


class _Own(NamedTuple):
    """Of an image that is not the user's, and so may be changed."""

    is_raw: bool  # its values are not converted at all
    may_view: bool  # its colour space is the one that Blender assumes


def decode_image(
    image: Any,
    name: str,
    header: Header,
    path: Path | None,
    colorspace: str,
    widest: int = WIDEST,
    progress: Progress = no_progress,
    own: _Own | None = None,
) -> Decoded:
    """Every file's way. It is read in strips if it needs them, and else from Blender's buffer."""
    most, parts = widest_stored(header, widest), None
    if path and needs_strips(header, most):
        oiio = None if header.suffix == ".hdr" else compat.open_image_io()
        if stored := stored_strips(path, header, oiio):
            parts = (to_scene_linear(strip, colorspace) for strip in stored)
        elif own and own.may_view and header.suffix == ".exr" and compat.viewable_imbuf():
            parts = _viewed_strips(path)
    if parts:
        decoded = assemble(parts, (header.height, min(header.width, most)), progress)
    else:
        decoded = decode_buffer(image, name, most, progress, disposable=own is not None)
    matrix = _correction(header, colorspace, bool(own and own.is_raw))
    return finished(decoded, header, matrix, widest, colorspace in SRGB_NAMES)


def needs_strips(header: Header, widest: int = WIDEST) -> bool:
    return header.width > widest or header.suffix == ".hdr"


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


def _viewed_strips(path: Path) -> Generator[Array, None, None]:
    """Of an EXR in its own colour space, from the decoder's one buffer."""
    try:
        decoded = compat.viewable_imbuf().load(str(path))
    except ValueError as error:
        raise damaged(path, "Blender cannot decode it as a plain EXR") from error
    width, height = decoded.size
    for top in range(height, 0, -STRIP_ROWS):  # its rows run upwards
        with decoded.with_buffer(region=((0, max(top - STRIP_ROWS, 0)), (width, top))) as view:
            strip = np.array(view)
        yield strip[::-1, :, :3]
    decoded.free()


def _correction(header: Header, colorspace: str, is_raw: bool) -> Array:
    """The matrix for the file's primaries. Any colour space but the assumed one overrules them."""
    primaries, to_scene = header.meaning.primaries, rec709_to_scene()
    if primaries is None or not (is_raw or colorspace in LINEAR_REC709_NAMES):
        return np.eye(3)
    matrix = to_rec709(primaries) @ to_scene
    matrix = matrix if is_raw else np.linalg.solve(to_scene, matrix)
    return np.eye(3) if np.allclose(matrix, np.eye(3), atol=1e-5) else matrix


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
