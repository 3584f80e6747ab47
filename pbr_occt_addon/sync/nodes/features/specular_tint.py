"""The colour of a non-metal's reflection head on, and of a metal's near grazing."""

from ..value import COLOR, ONE
from .feature import Feature, Input

FEATURE = Feature(
    "specular tint", (Input("specular_tint", COLOR, ONE, "Specular Tint", neutral=(1, 1, 1)),)
)
