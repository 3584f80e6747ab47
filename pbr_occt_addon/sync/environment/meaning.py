"""Applies what a file's header says, and Blender ignores, to the pixels that Blender decoded."""

import numpy as np

from ...common import Array
from ...formats.headers import Header
from ...formats.primaries import to_rec709
from .color import LINEAR_REC709_NAMES, rec709_to_scene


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
