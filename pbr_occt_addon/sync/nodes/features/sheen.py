"""Fibres that stand on the surface, as on velvet."""

from ..value import COLOR, FLOAT, HALF, ONE, ZERO
from .feature import Feature, Input

FEATURE = Feature(
    "sheen",
    (
        Input("sheen", FLOAT, ZERO, "Sheen Weight", neutral=0),
        Input("sheen_roughness", FLOAT, HALF, "Sheen Roughness"),
        Input("sheen_tint", COLOR, ONE, "Sheen Tint"),
    ),
)
