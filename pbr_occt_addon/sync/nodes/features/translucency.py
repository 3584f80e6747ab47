"""The share of the diffuse light that leaves by the other side."""

from ..value import FLOAT, ZERO
from .feature import Feature, Input

FEATURE = Feature("translucency", (Input("translucency", FLOAT, ZERO),))
