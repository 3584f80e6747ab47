"""A grain, as of brushed metal."""

from ..value import FLOAT, VECTOR, ZERO
from .feature import Feature, Input

FEATURE = Feature(
    "anisotropy",
    (
        Input("anisotropy", FLOAT, ZERO, "Anisotropic", neutral=0),
        Input("anisotropy_rotation", FLOAT, ZERO, "Anisotropic Rotation"),
        Input("tangent", VECTOR, ZERO, "Tangent"),
    ),
)
