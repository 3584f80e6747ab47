"""Applies what a file's header says, and Blender ignores, to the pixels that Blender decoded."""

from collections.abc import Iterator

import numpy as np

from ...common import Array
from ...formats.headers import Header
from ...formats.headers.meaning import Frame
from ...formats.primaries import to_rec709
from .color import LINEAR_REC709_NAMES, SRGB_NAMES, rec709_to_scene
from .strips import STRIP_ROWS


def correction(header: Header, colorspace: str, is_raw: bool) -> Array:
    """The matrix from the decoded values to scene-linear ones.

    `is_raw` values were not converted at all. Otherwise, the file's primaries count only while
    `colorspace` is the one that Blender assumes: any other is the user's choice.
    """
    primaries, to_scene = header.meaning.primaries, rec709_to_scene()
    if primaries is None or not (is_raw or colorspace in LINEAR_REC709_NAMES):
        return np.eye(3)
    matrix = to_rec709(primaries) @ to_scene
    matrix = matrix if is_raw else np.linalg.solve(to_scene, matrix)
    return np.eye(3) if np.allclose(matrix, np.eye(3), atol=1e-5) else matrix


def framed_strips(pixels: Array, frame: Frame) -> Iterator[Array]:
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


def omissions(header: Header, colorspace: str) -> Iterator[str]:
    if header.meaning.has_gain_map:
        yield "its HDR gain map was left out, so no light is above 1; convert it to EXR first"
    if header.meaning.has_other_profile and colorspace in SRGB_NAMES:
        yield "it was read as sRGB, which its colour profile is not; choose its colour space"
