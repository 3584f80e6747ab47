"""Light that leaves the surface away from where it entered."""

from ..value import FLOAT, NORMAL, VECTOR, ZERO
from .feature import Feature, Input

FEATURE = Feature(
    "subsurface scattering",
    (
        Input("subsurface", FLOAT, ZERO, "Subsurface Weight", neutral=0),
        Input("subsurface_radius", VECTOR, ZERO),
        # The lobe's own normal becomes that of the place where the light leaves.
        Input("entry_normal", VECTOR, NORMAL),
    ),
)
