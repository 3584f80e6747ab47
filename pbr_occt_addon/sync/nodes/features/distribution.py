"""Facets other than GGX with multiple scattering."""

from ..value import FLOAT, ZERO, literal
from .feature import Feature, Input

FEATURE = Feature("distribution", (Input("distribution", FLOAT, ZERO),))
# As in `tracing/bsdf/distribution.glsl`.
CODES = {"GGX": literal(1), "BECKMANN": literal(2), "ASHIKHMIN_SHIRLEY": literal(2)}
