"""Interference in a film, whose thickness is in nanometres."""

from ..value import FLOAT, ZERO, literal
from .feature import Feature, Input

FEATURE = Feature(
    "thin film",
    (
        Input("film_thickness", FLOAT, ZERO, "Thin Film Thickness", neutral=0),
        Input("film_ior", FLOAT, literal(1.33), "Thin Film IOR"),
    ),
)
