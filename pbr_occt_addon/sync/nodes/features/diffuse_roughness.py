"""A porous surface, such as clay, which looks flatter than Lambert's."""

from ..value import FLOAT, ZERO
from .feature import Feature, Input

FEATURE = Feature(
    "diffuse roughness", (Input("diffuse_roughness", FLOAT, ZERO, "Diffuse Roughness", neutral=0),)
)
