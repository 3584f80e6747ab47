"""The volume inside the surface: how much of each colour it takes, per unit of length."""

from ..value import COLOR, ZERO
from .feature import Feature, Input

FEATURE = Feature("absorption", (Input("absorption", COLOR, ZERO),))
