"""GGX with Smith's height-correlated shadowing: the twin of `tracing/bsdf/microfacet.glsl`.

With s(w) = sqrt(1 + (ax^2 wx^2 + ay^2 wy^2) / wz^2), which is 1 + 2 Lambda, Heitz (2014) has
G1 = 2 / (1 + s(v)) and G2 = 2 / (s(v) + s(l)). A ray that is sent on by a visible facet carries
G2 / G1 of its light, times Fresnel's factor. The mean of that is the albedo of one bounce.
"""

from functools import cache
from typing import Any

import numpy as np

from ..common import Array
from .sampling import hammersley

_TABLE_SIZE, _TABLE_SLICES, _TABLE_SAMPLES = 16, 21, 256


def ggx_stretch(w: Array, alpha: Array) -> Array:
    """`alpha` has the roughness along X and Y in its last axis."""
    across = w[..., :2] * alpha
    return np.sqrt(1 + (across[..., 0] ** 2 + across[..., 1] ** 2) / (w[..., 2] ** 2 + 1e-12))


def ggx_visible_normals(v: Array, alpha: Array, points: Array) -> Array:
    """Drawn from a spherical cap (Dupuy and Benyoub 2023)."""
    scale = np.concatenate([alpha, np.ones_like(alpha[..., :1])], axis=-1)
    stretched = _unit(v * scale)
    z = (1 - points[..., 0]) * (1 + stretched[..., 2]) - stretched[..., 2]
    radius, turn = np.sqrt(np.maximum(1 - z * z, 0)), 2 * np.pi * points[..., 1]
    on_cap = np.stack([radius * np.cos(turn), radius * np.sin(turn), z], axis=-1)
    return _unit((stretched + on_cap) * scale)


def dielectric_fresnel(cosine: Any, eta: Any) -> Any:
    """Unpolarised light. `eta` is the far side's index over the near side's."""
    g = np.sqrt(np.maximum(eta * eta - 1 + cosine * cosine, 0))
    across = (g - cosine) / (g + cosine + 1e-12)
    along = (cosine * (g + cosine) - 1) / (cosine * (g - cosine) + 1 + 1e-12)
    return np.where(g > 0, np.minimum(across**2 * (1 + along**2) / 2, 1), 1)


@cache
def albedo_table() -> Array:
    """(index, roughness, view, 4), with the axes and channels of `ggx_albedos`."""
    steps = np.linspace(0, 1, _TABLE_SIZE, dtype=np.float32)
    NoV = np.maximum(steps**2, 1e-3)[:, None]
    v = np.stack([np.sqrt(1 - NoV**2), 0 * NoV, NoV], axis=-1)
    alpha = np.maximum(steps**2, 1e-4)[:, None, None, None] * np.ones(2, np.float32)
    h = ggx_visible_normals(v, alpha, hammersley(_TABLE_SAMPLES).astype(np.float32))
    cosine, seen = (v * h).sum(axis=-1), ggx_stretch(v, alpha)

    def carried(z: Array) -> Array:
        """G2 / G1 for a ray of this height, which is lost below 0."""
        slope2 = np.maximum(1 - z * z, 0) / (z * z + 1e-12)
        return (z > 0) * (1 + seen) / (seen + np.sqrt(1 + alpha[..., 0] ** 2 * slope2))

    reflected = carried(2 * cosine * h[..., 2] - NoV)
    table = np.empty((_TABLE_SLICES, _TABLE_SIZE, _TABLE_SIZE, 4), np.float32)
    table[..., 0] = mirror = reflected.mean(axis=-1)
    table[..., 1] = (mirror @ (steps**3 * np.r_[np.ones(_TABLE_SIZE - 1), 0.5]))[:, None]
    table[..., 1] /= table[0, 0, 0, 1]
    for index, root in enumerate(np.linspace(-0.9999, 0.9999, _TABLE_SLICES).tolist()):
        eta = (1 + root * abs(root)) / (1 - root * abs(root))
        F = dielectric_fresnel(cosine, eta)
        inner = np.sqrt(np.maximum(1 - (1 - cosine**2) / eta**2, 0))
        passed = carried(NoV / eta - (cosine / eta - inner) * h[..., 2])
        table[index, ..., 2] = (F * reflected).mean(axis=-1)
        table[index, ..., 3] = table[index, ..., 2] + ((1 - F) * passed).mean(axis=-1)
    return table


def _unit(vectors: Array) -> Array:
    return vectors / np.sqrt(np.einsum("...i,...i", vectors, vectors) + 1e-30)[..., None]
