"""Colour conversions of whole arrays, with the result that Blender's colour management gives."""

from typing import Any

import numpy as np
from mathutils import Color

from ...common import Array
from ...formats.exr import encode_exr
from ..compat import scratch_data
from .pixels import from_srgb, transform

DATA = "Non-Color"
# As Blender's own configuration and those of ACES name them.
LINEAR_REC709_NAMES = ("Linear Rec.709", "Linear Rec.709 (sRGB)", "Utility - Linear - sRGB")
SRGB_NAMES = ("sRGB", "sRGB - Texture", "sRGB Encoded Rec.709 (sRGB)", "Utility - sRGB - Texture")


def rec709_to_scene() -> Array:
    """The matrix for row vectors. Not the identity in a file with a wider working space."""
    rows = np.array(
        [Color(axis.tolist()).from_rec709_linear_to_scene_linear() for axis in np.eye(3)]
    )
    identity = np.eye(3, dtype=np.float32)
    return identity if np.allclose(rows, identity, atol=1e-3) else rows.astype(np.float32)


def scene_to_rec709() -> Array:
    """Other engines expect Rec. 709 primaries."""
    return np.linalg.inv(rec709_to_scene())


def is_rec709() -> bool:
    """Whether that is the working space."""
    return np.array_equal(rec709_to_scene(), np.eye(3))


def luminance_weights() -> Array:
    """Of the working space's red, green and blue."""
    return scene_to_rec709() @ (0.2126, 0.7152, 0.0722)


def colorspace_of(image: Any) -> str:
    """Blender gives none to a Radiance file whose scan order it cannot read."""
    return image.colorspace_settings.name or LINEAR_REC709_NAMES[0]


def to_scene_linear(stored: Array, colorspace: str) -> Array:
    """(height, width, 3) values as a file holds them, converted."""
    if colorspace == DATA:
        return stored
    if colorspace in SRGB_NAMES:
        stored = from_srgb(stored)
    elif colorspace not in LINEAR_REC709_NAMES:
        # Python can reach no other colour space, but Blender converts each float file it loads.
        return decode_in_blender(encode_exr(stored), colorspace)
    return transform(stored, rec709_to_scene())


def buffer_of(image: Any) -> Array:
    """A copy of an image's pixels: (height, width, channels), top row first."""
    pixels = np.empty((image.size[1], image.size[0], image.channels), np.float32)
    image.pixels.foreach_get(pixels.ravel())
    return pixels[::-1]


def decode_in_blender(data: bytes, colorspace: str) -> Array:
    """The scene-linear RGB of a float image file in memory. None of the user's data changes."""
    with scratch_data() as scratch:
        image = scratch.images.new("Conversion", 1, 1)
        image.pack(data=data, data_len=len(data))
        image.source = "FILE"
        if colorspace == DATA:  # whatever the configuration calls it
            image.colorspace_settings.is_data = True
        else:
            image.colorspace_settings.name = colorspace
        return buffer_of(image)[..., :3]
