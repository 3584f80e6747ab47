"""Fibres on a surface: the twin of `tracing/bsdf/sheen.glsl`.

Zeltner, Burley and Chiang (2022) describe light that bounces in a layer of fibres by a linearly
transformed cosine (Heitz and others 2016). With the view in the XZ plane, the matrix
M = [[a, 0, b], [0, a, 0], [0, 0, 1]] takes a direction l to one of density cos / pi. Its Jacobian
is a^2 / |M l|^3, so

    f cos = albedo(v) lz a^2 / (pi |M l|^4)

which integrates to the albedo. a, b and the albedo depend on the view, and so the lobe is only
roughly reciprocal. `tools/fit_sheen.py` fits them.
"""

from functools import cache
from pathlib import Path

import numpy as np

from ..common import Array

TABLE_FILE, TABLE_SIZE = Path(__file__).with_suffix(".csv"), 16


@cache
def sheen_table() -> Array:
    """(roughness, view, 3): a, b and the albedo. Both axes are even in the square root."""
    return np.loadtxt(TABLE_FILE, np.float32, delimiter=",").reshape(TABLE_SIZE, TABLE_SIZE, 3)


def sheen_shape(NoV: float, roughness: float) -> Array:
    steps = np.arange(TABLE_SIZE)
    across, up = (np.maximum(1 - abs(steps - it**0.5 * steps[-1]), 0) for it in (NoV, roughness))
    return np.einsum("r,v,rvc", up, across, sheen_table())


def sheen_brdf(v: Array, light: Array, roughness: float) -> Array:
    """For one view, and any number of lights."""
    a, b, albedo = sheen_shape(v[2], roughness)
    towards = v[:2] / (np.hypot(*v[:2]) + 1e-12)
    z = light[..., 2]
    length2 = a * a * (1 - z * z) + 2 * a * b * (light[..., :2] @ towards) * z + (1 + b * b) * z * z
    return albedo * (a / length2) ** 2 / np.pi


def velvet_brdf(v: Array, light: Array, roughness: float) -> Array:
    """Facets that stand on end (Ashikhmin, Premoze and Shirley 2000), in V-shaped grooves.

    Their density is Beckmann's with the cotangent in place of the tangent.
    """
    h = (v + light) / np.linalg.norm(v + light, axis=-1, keepdims=True)
    sin2, spread = np.maximum(1 - h[..., 2] ** 2, 1e-5), max(roughness, 0.01) ** 2
    density = np.exp((1 - 1 / sin2) / spread) / (np.pi * spread * sin2**2)
    unshadowed = np.minimum(2 * h[..., 2] * np.minimum(v[2], light[..., 2]) / (h @ v), 1)
    return density * unshadowed / (4 * v[2] * light[..., 2])
