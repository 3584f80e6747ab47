"""A porous matte surface: the twin of `tracing/bsdf/rough_diffuse.glsl`.

This is the energy-preserving Oren-Nayar model of Portsmouth, Kutz and Hill (2024). One bounce is
Fujii's form, f = c A (1 + r s / t) / pi, where s = LoV - NoL NoV, t = max(NoL, NoV) if s > 0 and
otherwise 1, and A = 1 / (1 + r (1/2 - 2 / (3 pi))). Its albedo E has a closed form. Further bounces
return the rest in the reciprocal shape (1 - E(v)) (1 - E(l)), tinted once for each (Kulla and
Conty 2017).
"""

from typing import Any

import numpy as np

from ..common import Array

_GRAZING, _MEAN = 1 / 2 - 2 / (3 * np.pi), 2 / 3 - 28 / (15 * np.pi)


def one_bounce_albedo(cosine: Any, roughness: float) -> Any:
    sine = np.sqrt(1 - cosine**2)
    # (1 - sine^3) / cosine, in a form that holds at grazing angles.
    tail = cosine * (1 + sine + sine**2) / (1 + sine)
    gain = sine * (np.arccos(cosine) - sine * cosine + 2 / 3 * (tail - 1)) / np.pi
    return (1 + roughness * gain) / (1 + roughness * _GRAZING)


def rough_diffuse_brdf(v: Array, light: Array, roughness: float, color: float = 1) -> Array:
    NoV, NoL, scale = v[2], light[..., 2], 1 / (1 + roughness * _GRAZING)
    s = light @ v - NoL * NoV
    first = scale * (1 + roughness * np.where(s > 0, s / np.maximum(NoL, NoV), s))
    mean = scale * (1 + roughness * _MEAN)
    # As in Cycles, the paper's tint is multiplied by the colour once more.
    tint = color**2 * mean / (1 - color * (1 - mean))
    lost = (1 - one_bounce_albedo(NoV, roughness)) * (1 - one_bounce_albedo(NoL, roughness))
    return color * (first + tint * lost / max(1 - mean, 1e-7)) / np.pi
