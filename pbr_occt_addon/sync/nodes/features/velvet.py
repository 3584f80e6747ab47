"""The Sheen node's Ashikhmin mode, in place of the diffuse base. The number is its roughness."""

from ..value import FLOAT, ZERO
from .feature import Feature, Input

FEATURE = Feature("velvet", (Input("velvet", FLOAT, ZERO),))
