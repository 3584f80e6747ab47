"""Facets other than GGX with multiple scattering."""

from ....scene.material import Distribution
from ..value import FLOAT, ZERO, literal
from .feature import Feature, Input

FEATURE = Feature("distribution", (Input("distribution", FLOAT, ZERO),))
CODES = {it.name: literal(it.value) for it in Distribution}
CODES["ASHIKHMIN_SHIRLEY"] = CODES["BECKMANN"]
