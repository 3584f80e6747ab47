"""The split sum's second factor: the (scale, bias) of F0, by roughness and NoV.

A GGX half vector has tan(theta) = a tan(psi), where sin(psi)^2 is the uniform number u, and it
weighs G VoH / (NoV NoH). At each azimuth the reflection sinks below the horizon at a known
theta. Up to there the integrand is smooth in psi, so Gauss-Legendre nodes need far fewer
samples than Hammersley points do, above all at grazing angles.
"""

import math

import numpy as np

from ..common import Array, Progress, no_progress
from ..model.brdf import V_Schlick, k_environment
from ..progress import Steps, finish
from . import limits
from .equirect import strips


def lut_nodes(size: int, samples: int) -> Array:
    """Check the settings, and give the (node, weight) rows of a rule on [0, 1] for each axis."""
    limits.LUT_SIZE.check(size)
    limits.LUT_SAMPLES.check(samples)
    nodes, weights = np.polynomial.legendre.leggauss(math.isqrt(samples) // 2 * 2)
    return np.stack([(nodes + 1) / 2, weights / 2], axis=-1).astype(np.float32)


def azimuth_nodes(nodes: Array) -> Array:
    """(cosine, weight) rows. Two rules meet at 90 degrees, where a grazing horizon jumps."""
    half, weights = np.polynomial.legendre.leggauss(len(nodes) // 2)
    cosines = np.cos((half + 1) * np.pi / 4)
    return np.stack([np.r_[cosines, -cosines], np.tile(weights / 4, 2)], -1).astype(np.float32)


def bake_lut(
    size: int = limits.LUT_SIZE.default,
    samples: int = limits.LUT_SAMPLES.default,
    *,
    progress: Progress = no_progress,
) -> Array:
    """(size, size, 2): [roughness, NoV] at texel centres -> (scale, bias)."""
    return finish(lut_steps(size, samples), progress)


def lut_steps(
    size: int = limits.LUT_SIZE.default, samples: int = limits.LUT_SAMPLES.default
) -> Steps[Array]:
    nodes = lut_nodes(size, samples)
    azimuths = azimuth_nodes(nodes)
    centres = (np.arange(size, dtype=np.float32) + 0.5) / size
    # Axes: roughness, elevation node, azimuth node, NoV.
    NoV = centres
    towards = np.sqrt(1 - NoV * NoV) * azimuths[:, :1]
    horizon = np.tan(np.arctan2(towards, NoV) / 2 + np.float32(np.pi / 4))
    lut = np.empty((size, size, 2), np.float32)
    for rows in strips(size, size * len(nodes) ** 2, 1 << 15):
        roughness = centres[rows, None, None, None]
        last_psi = np.arctan(horizon / roughness**2)
        psi = last_psi * nodes[:, 0, None, None]
        sine, cosine = np.sin(psi), np.cos(psi)
        tangent = roughness**2 * sine / cosine
        NoH = 1 / np.sqrt(1 + tangent * tangent)
        slope = NoV + towards * tangent  # VoH / NoH
        VoH = slope * NoH
        NoL = np.maximum(2 * VoH * NoH - NoV, 0)
        du = sine * cosine * (2 * last_psi * azimuths[:, 1:]) * nodes[:, 1, None, None]
        weight = 4 * NoL * V_Schlick(NoL, NoV, k_environment(roughness)) * slope * du
        grazing = 1 - VoH
        bias = (weight * grazing * np.square(np.square(grazing))).sum(axis=(1, 2))
        lut[rows] = np.stack([weight.sum(axis=(1, 2)) - bias, bias], axis=-1)
        yield rows.stop / size
    return lut.clip(0, 1)
