"""Light that leaves the surface away from where it entered."""

from ..value import FLOAT, ZERO
from .feature import Feature, Input

FEATURE = Feature(
    "subsurface scattering", (Input("subsurface", FLOAT, ZERO, "Subsurface Weight", neutral=0),)
)
