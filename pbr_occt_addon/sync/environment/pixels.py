"""The steps from a file to an `Environment` that are the same for any decoder. No Blender here."""

import hashlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np

from ...common import Array, InputError, Progress, no_progress
from ...formats.headers import Header, UnknownFormatError, check_image
from ...formats.headers.meaning import Frame
from ...ibl.equirect import at_most, repair, resize, strips
from ...ibl.limits import MAX_RADIANCE, MAX_WIDTH
from ...scene.notice import Notice
from ...scene.world import Environment

WIDEST = 8192
STRIP_ROWS = 256  # whole blocks of every EXR compression
_SLOW_TO_CHECK = 1 << 24  # bytes. The check of a Radiance file reads all of it


@dataclass(frozen=True)
class Decoded:
    pixels: Array  # float32 (height, width, 3), top row first, finite and not negative
    warnings: tuple[str, ...] = ()


def check_file(path: Path) -> Header | None:
    """Refuse a missing, cut-off or oversized file. None for Blender's rarer formats."""
    if not path.is_file():
        raise InputError(f"{path}: {'is not a file' if path.exists() else 'no such file'}")
    try:
        status = path.stat()
        check = _check_version if status.st_size > _SLOW_TO_CHECK else _check_version.__wrapped__
        return check(path, (status.st_ino, status.st_size, status.st_mtime_ns))
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from error


@lru_cache(maxsize=8)
def _check_version(path: Path, _version: tuple[int, ...]) -> Header | None:
    with path.open("rb") as stream:
        return check_stream(stream, str(path))


def check_stream(stream: Any, name: str) -> Header | None:
    try:
        return check_image(stream, name)
    except UnknownFormatError:
        if Path(name).suffix.lower() in (".avif", ".bmp", ".cin", ".dpx", ".j2c", ".jp2", ".tga"):
            return None
        raise


def widest_stored(header: Header, widest: int = WIDEST) -> int:
    """Pixels that have yet to be placed in their frame must not be narrowed."""
    return MAX_WIDTH if header.meaning.frame else widest


def from_srgb(stored: Array) -> Array:
    # In doubles, so that white is 1 and the digest does not depend on numpy's version.
    curve = ((np.maximum(stored, 0, dtype=float) + 0.055) / 1.055) ** 2.4
    return np.where(stored <= 0.04045, stored / 12.92, curve.clip(0, 3e38).astype(np.float32))


def transform(pixels: Array, matrix: Array) -> Array:
    """Colours outside the new gamut lose their negative parts."""
    if np.array_equal(matrix, np.eye(3)):
        return pixels
    with np.errstate(invalid="ignore", over="ignore"):  # bad pixels stay bad, for the repair
        return np.maximum(pixels @ matrix.astype(np.float32), 0)


def assemble(
    parts: Iterable[Array],
    shape: tuple[int, int],
    progress: Progress,
    about: str = "",
) -> Decoded:
    pixels = np.empty((*shape, 3), np.float32)
    top = repaired = 0
    for strip in parts:
        progress(top / shape[0])
        clean = np.ascontiguousarray(strip)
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


def finished(
    decoded: Decoded, header: Header, matrix: Array, widest: int, is_srgb: bool
) -> Decoded:
    """Convert the colours by `matrix`, and place the pixels. `decoded` is used up."""
    pixels, frame = decoded.pixels, header.meaning.frame
    if not np.array_equal(matrix, np.eye(3)):
        for rows in strips(*pixels.shape[:2]):
            pixels[rows] = np.minimum(transform(pixels[rows], matrix), MAX_RADIANCE)
    if frame:
        shape = frame.height, min(frame.width, widest)
        pixels = assemble(_framed_strips(pixels, frame), shape, no_progress).pixels
    return Decoded(pixels, (*decoded.warnings, *_omissions(header, is_srgb)))


def _framed_strips(pixels: Array, frame: Frame) -> Iterator[Array]:
    """The whole picture, from the top. It is black where nothing is stored."""
    height, width = pixels.shape[:2]
    left, right = max(frame.left, 0), min(frame.left + width, frame.width)
    for top in range(0, frame.height, STRIP_ROWS):
        strip = np.zeros((min(STRIP_ROWS, frame.height - top), frame.width, 3), np.float32)
        first, last = max(frame.top, top), min(frame.top + height, top + len(strip))
        if first < last and left < right:
            rows = pixels[first - frame.top : last - frame.top]
            strip[first - top : last - top, left:right] = rows[
                :, left - frame.left : right - frame.left
            ]
        yield strip


def _omissions(header: Header, is_srgb: bool) -> Iterator[str]:
    if header.meaning.has_gain_map:
        yield "its HDR gain map was left out, so no light is above 1; convert it to EXR first"
    if (exposure := header.meaning.exposure) > 0 and abs(exposure - 1) > 0.01:
        yield (
            f"its header's EXPOSURE of {exposure:.4g} is not undone, as in Cycles; "
            f"for the light as it was measured, use a strength of {1 / exposure:.4g}"
        )
    if header.meaning.has_other_profile and is_srgb:
        yield "it was read as sRGB, which its colour profile is not; choose its colour space"


def make_environment(equirect: Array, notices: tuple[Notice, ...] = ()) -> Environment:
    """Wrap clean pixels, and reduce them by solid angle to at most 8192 x 4096."""
    pixels = np.ascontiguousarray(at_most(equirect, WIDEST // 2), np.float32)
    pixels.flags.writeable = False
    digest = hashlib.sha256(repr(pixels.shape).encode())
    digest.update(pixels.data)
    return Environment(pixels, digest.hexdigest(), notices)
