"""Reflections from facets: the twins of `anisotropy`, `specular_tint`, `coat`, `thin_wall` and
`distribution` in `tracing/bsdf/`. Each function takes one view and any number of lights.

One bounce is f = F D G2 / (4 NoV NoL) (Walter and others 2007), which is reciprocal. The gain for
further bounces and the dimming of lower layers follow the view alone, as in Cycles. They keep the
energy, and give up exact reciprocity.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from ..common import Array
from .microfacet import dielectric_fresnel, ggx_stretch

_EDGE = 1 / 7  # the cosine of about 82 degrees, where a metal lies furthest below Schlick's curve


def grain_alpha(roughness: float, anisotropy: float) -> Array:
    """Along and across the tangent. Their product stays the same (Burley 2012)."""
    aspect = np.sqrt(1 - 0.9 * anisotropy)
    return np.minimum(roughness**2 * np.array([1 / aspect, aspect]), 1)


def ggx_brdf(v: Array, light: Array, alpha: Array, fresnel: Callable[[Array], Any]) -> Array:
    h = _half(v, light)
    density = 1 / (
        np.pi * alpha.prod() * (((h[..., :2] / alpha) ** 2).sum(-1) + h[..., 2] ** 2) ** 2
    )
    unshadowed = 2 / (ggx_stretch(v, alpha) + ggx_stretch(light, alpha))
    return fresnel(h @ v) * density * unshadowed / (4 * v[2] * light[..., 2])


def beckmann_brdf(v: Array, light: Array, alpha: Array) -> Array:
    """Gaussian slopes, with the rational fit of Lambda by Walter and others (2007)."""

    def hidden(w: Array) -> Array:
        a = np.minimum(w[..., 2] / (np.linalg.norm(w[..., :2] * alpha, axis=-1) + 1e-12), 1.6)
        return np.maximum(1 - 1.259 * a + 0.396 * a * a, 0) / (3.535 * a + 2.181 * a * a)

    h = _half(v, light)
    slope2 = ((h[..., :2] / alpha) ** 2).sum(axis=-1) / h[..., 2] ** 2
    density = np.exp(-slope2) / (np.pi * alpha.prod() * h[..., 2] ** 4)
    return density / ((1 + hidden(v) + hidden(light)) * 4 * v[2] * light[..., 2])


def metal_fresnel(cosine: Any, F0: float, edge_tint: float) -> Any:
    """Schlick's curve, less a dip that multiplies it by the tint at 82 degrees (Kutz and others
    2021). The dip has the shape cos (1 - cos)^6, whose peak lies there."""
    depth = (F0 + (1 - F0) * (1 - _EDGE) ** 5) * (1 - edge_tint) / (_EDGE * (1 - _EDGE) ** 6)
    return np.clip(F0 + (1 - F0) * (1 - cosine) ** 5 - depth * cosine * (1 - cosine) ** 6, 0, 1)


def tinted_fresnel(cosine: Any, eta: float, tint: float) -> Any:
    """A dielectric's curve, stretched to run from the tinted F0 to 1."""
    F0 = ((eta - 1) / (eta + 1)) ** 2
    rise = np.clip((dielectric_fresnel(cosine, eta) - F0) / (1 - F0), 0, 1)
    return min(F0 * tint, 1) * (1 - rise) + rise


def through_slab(cosine: Any, eta: float, tint: float) -> Any:
    """Beer's law along the refracted ray, in a layer that lets `tint` through head on."""
    return tint ** (1 / np.sqrt(1 - (1 - cosine**2) / eta**2))


def coated_brdf(
    v: Array, light: Array, below: Array, alpha: float, eta: float, tint: float, albedo: float
) -> Array:
    """A varnish, which reflects `albedo` from this view, over a surface whose BRDF is `below`."""
    top = ggx_brdf(v, light, np.full(2, alpha), lambda cosine: dielectric_fresnel(cosine, eta))
    return top + (1 - albedo) * through_slab(v[2], eta, tint) * below


def thin_wall(cosine: Any, eta: float, color: float) -> tuple[Any, Any]:
    """What a sheet of glass reflects and lets through: the geometric series of the bounces between
    its faces (Stokes 1862), each of which reflects F, with c left after each crossing."""
    F, c = dielectric_fresnel(cosine, eta), through_slab(cosine, eta, color)
    passed = c * (1 - F) ** 2 / (1 - (F * c) ** 2)
    return F * (1 + c * passed), passed


def _half(v: Array, light: Array) -> Array:
    return (v + light) / np.linalg.norm(v + light, axis=-1, keepdims=True)
