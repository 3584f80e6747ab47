"""Glass whose two faces are one surface, so that it bends no ray."""

from ..value import FLOAT, ZERO
from .feature import Feature, Input

FEATURE = Feature("thin wall", (Input("thin_wall", FLOAT, ZERO),))
