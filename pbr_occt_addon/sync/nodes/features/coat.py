"""A clear or tinted layer of varnish."""

from ..value import COLOR, FLOAT, NORMAL, ONE, VECTOR, ZERO, literal
from .feature import Feature, Input

FEATURE = Feature(
    "coat",
    (
        Input("coat", FLOAT, ZERO, "Coat Weight", neutral=0),
        Input("coat_roughness", FLOAT, ZERO, "Coat Roughness"),
        Input("coat_ior", FLOAT, literal(1.5), "Coat IOR"),
        Input("coat_tint", COLOR, ONE, "Coat Tint"),
        Input("coat_normal", VECTOR, NORMAL, "Coat Normal"),
    ),
)
