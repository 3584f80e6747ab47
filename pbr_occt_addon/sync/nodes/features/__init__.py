"""A material's inputs, each declared once, in a module for its feature.

From these follow the `Lobe` of Python and of GLSL, the reading of Principled BSDF, the notices of
a look that lacks a feature, and what the check says that OCCT will lose.
"""

import importlib
import pkgutil

from . import base
from .feature import Feature, Input

BASE = base.FEATURE
EXTRAS: tuple[Feature, ...] = tuple(
    importlib.import_module(f"{__name__}.{module.name}").FEATURE
    for module in pkgutil.iter_modules(__path__)
    if module.name not in ("base", "feature")
)
INPUTS: dict[str, Input] = {it.name: it for feature in (BASE, *EXTRAS) for it in feature.inputs}
