"""The metallic-roughness model, which every lobe has. The defaults are a matte surface."""

from ..value import COLOR, FLOAT, NORMAL, ONE, VECTOR, ZERO, literal
from .feature import Feature, Input

FEATURE = Feature(
    "base",
    (
        Input("color", COLOR, ZERO, "Base Color"),
        Input("metallic", FLOAT, ZERO, "Metallic"),
        Input("roughness", FLOAT, ONE, "Roughness"),
        Input("ior", FLOAT, literal(1.5), "IOR", neutral=1.5),
        # Scales a non-metal's reflection: 1 is the model, and twice Blender's level.
        Input("specular", FLOAT, ZERO, "Specular IOR Level", neutral=0.5),
        Input("transmission", FLOAT, ZERO, "Transmission Weight", neutral=0),
        Input("normal", VECTOR, NORMAL, "Normal"),
    ),
)
