"""The roughnesses that look-ups blend between, and how they blend.

Away from its peak, a lamp's reflection grows as r^4, so even steps of roughness are far too wide
near 0. Each rung is up to a quarter rougher than the last, and a blend is linear in `climb`. That
grows almost as the tail does, and levels off as the lobe fills the hemisphere. Its two constants
were fitted to brute force on real HDRIs. The rungs share the maps of the default levels.

shaders/lib/ladder.glsl is the twin of this file.
"""

from typing import Any

import numpy as np

from ..common import Array

RUNGS = (
    *(0.0, 0.07, 0.1, 0.125, 0.16, 0.2, 0.23, 0.265, 0.3, 0.33, 0.365),
    *(0.4, 0.45, 0.5, 0.55, 0.6, 0.65, 0.72, 0.8, 0.9, 1.0),
)
_MOST_ROWS, _FEWEST_ROWS = 512, 128


def _climb(roughness: Any) -> Array:
    tail = np.asarray(roughness, np.float64) ** 3.5
    return tail / (tail + 0.35)


def rank(roughness: Array) -> Array:
    """The index of the rung below, plus the share of the one above."""
    return np.interp(_climb(roughness), _climb(RUNGS), np.arange(len(RUNGS)))


def rung_rows(roughness: float) -> int:
    """Enough for the lobe. There are few sizes, since maps of one size share most of their work."""
    return int(np.clip(2 ** np.ceil(np.log2(5 / roughness**2)), _FEWEST_ROWS, _MOST_ROWS))
