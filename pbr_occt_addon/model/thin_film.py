"""Interference in a film on a surface: the twin of `tracing/bsdf/thin_film.glsl`.

Let r12 and r23 be the amplitudes that the film's top and bottom reflect, and d the phase that a
round trip adds. Airy's sum of all round trips is r = (r12 + r23 e^id) / (1 + r12 r23 e^id). With
q = -r12 r23, the series of Poisson's kernel turns that into

    |r|^2 = 1 - T (1 + 2 sum over m of Re(q^m e^imd))
    T = (1 - |r12|^2) (1 - |r23|^2) / (1 - |q|^2)

d is 2 pi times the path difference times the wave number. So the mean of e^imd over a colour
channel is the Fourier transform of that channel's response (Belcour and Barla 2017). The responses
are fitted as sums of Gaussians, by `tools/fit_film.py`.
"""

from typing import Any

import numpy as np

from ..common import Array

ORDERS = 3
CENTRES = (1.6335, 1.7362, 2.2166, 1.816)
WIDTHS = (0.0698, 0.0977, 0.1115, 0.1319)
WEIGHTS = (
    (1.0145, 1.1733, 0.0681, -1.2559),
    (-0.3076, -0.1106, -0.1208, 1.539),
    (0.0214, -0.0654, 1.1486, -0.1046),
)

# The CIE 1931 observer after Wyman, Sloan and Shirley (2013): height, peak, and width to each side.
_OBSERVER = (
    ((1.056, 599.8, 37.9, 31.0), (0.362, 442.0, 16.0, 26.7), (-0.065, 501.1, 20.4, 26.2)),
    ((0.821, 568.8, 46.9, 40.5), (0.286, 530.9, 16.3, 31.1)),
    ((1.217, 437.0, 11.8, 36.0), (0.681, 459.0, 26.0, 13.8)),
)
_XYZ_TO_REC709 = ((3.2406, -1.5372, -0.4986), (-0.9689, 1.8758, 0.0415), (0.0557, -0.2040, 1.0570))


def eye_response(wave_numbers: Array) -> Array:
    """(n, 3): the share of red, green and blue at each of evenly spaced waves per micrometre."""
    length = 1000 / wave_numbers

    def hump(height: float, peak: float, below: float, above: float) -> Array:
        return height * np.exp(
            -0.5 * ((length - peak) / np.where(length < peak, below, above)) ** 2
        )

    xyz = np.array([sum(hump(*it) for it in humps) for humps in _OBSERVER]) * length**2
    rgb = np.array(_XYZ_TO_REC709) @ xyz
    return rgb.T / rgb.sum(axis=1)


def amplitudes(sin2: Any, near: Any, far: Any) -> tuple[Any, Any]:
    """Fresnel's, for s and p waves. `sin2` is of the angle in air, and `far` may be complex."""
    a, b = np.sqrt(near**2 - sin2 + 0j), np.sqrt(far**2 - sin2 + 0j)
    return (a - b) / (a + b), (far**2 * a - near**2 * b) / (far**2 * a + near**2 * b)


def film_reflectance(cosine: Any, thickness: float, film_ior: float, base_ior: complex) -> Array:
    """(..., 3), for a thickness in nanometres."""
    sin2 = 1 - np.asarray(cosine)[..., None] ** 2
    path = 2e-3 * thickness * np.sqrt(np.maximum(film_ior**2 - sin2, 0))
    lost: Any = 0
    tops, bottoms = amplitudes(sin2, 1, film_ior), amplitudes(sin2, film_ior, base_ior)
    for top, bottom in zip(tops, bottoms, strict=True):
        q = -top * bottom
        series = sum((q**m * _mean_phasor(m * path)).real for m in range(1, ORDERS + 1))
        through = (1 - abs(top) ** 2) * (1 - abs(bottom) ** 2) / np.maximum(1 - abs(q) ** 2, 1e-9)
        lost += through * (1 + 2 * series) / 2
    return np.clip(1 - lost, 0, 1)


def _mean_phasor(path: Array) -> Array:
    turn = 2 * np.pi * path
    return np.exp(1j * turn * CENTRES - 0.5 * (turn * WIDTHS) ** 2) @ np.transpose(WEIGHTS)
