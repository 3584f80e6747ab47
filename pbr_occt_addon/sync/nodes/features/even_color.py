"""The colour multiplies all that the facets scatter, as in Glossy, Glass and Refraction."""

from ..value import FLOAT, ZERO
from .feature import Feature, Input

FEATURE = Feature("even color", (Input("even_color", FLOAT, ZERO),))
