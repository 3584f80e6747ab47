"""Sums over each pixel's samples.

Light is split into four signals: direct and indirect, for the diffuse and the specular part. Each
has a *guide*, which is noise-free and roughly what it would be with nothing in the way. A pixel is
its emission plus, for each signal, the guide's mean over all samples times the filtered ratio of
light to guide. So textures and edges stay sharp, and only some samples need follow a path.
"""

from enum import IntEnum

import numpy as np

from ...common import Array
from .rows import add_rows

SIGNALS = 4


class Sum(IntEnum):
    """The first six are the outputs of `guide.frag`."""

    # One for each signal. Their w: depth, difficulty, roughness, and the shadow catchers' share.
    GUIDE = 0
    EMISSION = 4  # with the background; w: alpha
    NORMAL = 5  # w: the surfaces' share, by which the other features are weighed
    LIGHT = 6  # for each signal; w: the guide's luminance, times the path's luck
    # For each signal, over the samples that followed a path; w: the light's square over LIGHT's w.
    LIT_GUIDE = 10
    # For the filter: how crisp a shadow is, and how near what a diffuse ray meets; a signature of
    # what is mirrored, and how crisp that is.
    HINTS = 14
    COUNTS = 15  # of diffuse and of specular paths; the depth's square; of samples
    # On shadow catchers: direct and bounced light, and the same with nothing in the way.
    CAUGHT = 16
    BEHIND = 17  # the background behind shadow catchers


class PixelSums:
    def __init__(self, count: int, has_catchers: bool) -> None:
        self.has_catchers = has_catchers
        self.rows = np.zeros((Sum.BEHIND + 1 if has_catchers else Sum.CAUGHT, count, 4), np.float32)

    def add(self, which: int, slots: Array, rows: Array) -> None:
        add_rows(self.rows[which], slots, rows)

    def absorb(self, batch: "PixelSums", pixels: Array) -> None:
        """`batch` holds one sample of all of `pixels`, then another of all, and so on."""
        for own, other in zip(self.rows, batch.rows, strict=True):
            each = other.reshape(-1, len(pixels), 4)
            add_rows(own, pixels, each[0] if len(each) == 1 else each.sum(axis=0))

    @property
    def samples(self) -> Array:
        return self.rows[Sum.COUNTS, :, 3]
