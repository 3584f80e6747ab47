"""Diffuse lighting, as nine spherical-harmonic coefficients."""

from dataclasses import dataclass

import numpy as np

from ..common import Array, Progress, no_progress
from ..model.harmonics import basis, clamped_cosine
from ..model.sampling import hammersley, uniform_sphere
from ..progress import Steps, between, finish
from . import equirect as maps
from . import limits

_BANDS = np.array([0, 1, 1, 1, 2, 2, 2, 2, 2])
_ORDERS = np.array([0, -1, 0, 1, -2, -1, 0, 1, 2])
_COSINE_LOBE = np.array([clamped_cosine(int(band)) for band in _BANDS])
_COARSEST_ROWS = 64


@dataclass(frozen=True, eq=False)
class Harmonics:
    coefficients: Array  # (9, 3), of radiance, for (l, m) = (0, 0), (1, -1), (1, 0) ... (2, 2)

    @property
    def irradiance_coefficients(self) -> Array:
        """(9, 3): the coefficients after the convolution with the clamped cosine."""
        return self.coefficients * _COSINE_LOBE[:, None]

    def irradiance(self, normals: Array) -> Array:
        """(n, 3). Nine coefficients ring under a strong sun, so this is clamped at 0."""
        return np.maximum(basis(normals) @ self.irradiance_coefficients, 0)


def _texel_integrals(height: int, width: int) -> tuple[Array, Array]:
    """(height, 9) and (width, 9) factors, whose product is the basis integrated over a texel."""
    nodes, weights = np.polynomial.legendre.leggauss(3)
    theta = maps.colatitudes(height)[:, None] + nodes * np.pi / (2 * height)
    meridian = np.stack([np.sin(theta), np.zeros_like(theta), np.cos(theta)], axis=-1)
    profiles = basis(meridian)[..., _BANDS * (_BANDS + 1) + abs(_ORDERS)]
    rows = np.einsum("rnk,rn->rk", profiles, np.sin(theta) * weights * np.pi / (2 * height))
    angles = maps.longitudes(width)[:, None] * abs(_ORDERS)
    waves = np.where(_ORDERS < 0, np.sin(angles), np.cos(angles))
    return rows, waves * np.sinc(_ORDERS / width) * 2 * np.pi / width


def prepare_projection(equirect: Array, method: str, samples: int) -> Steps[Array]:
    """Check the settings, and give the pixels that either back end projects."""
    limits.check_choice("method", method, ("exact", "sampled"))
    limits.SH_SAMPLES.check(samples)
    pixels = yield from between(0, 0.5, maps.checked_steps(equirect))
    return (yield from between(0.5, 1, maps.at_least_steps(pixels, _COARSEST_ROWS)))


def bake_sh(
    equirect: Array,
    method: str = "exact",
    samples: int = limits.SH_SAMPLES.default,
    *,
    progress: Progress = no_progress,
) -> Harmonics:
    """Project a map: "exact" sums every texel, and "sampled" reads `samples` directions."""
    return finish(sh_steps(equirect, method, samples), progress)


def sh_steps(
    equirect: Array, method: str = "exact", samples: int = limits.SH_SAMPLES.default
) -> Steps[Harmonics]:
    pixels = yield from between(0, 0, prepare_projection(equirect, method, samples))
    total = np.zeros((9, 3))
    if method == "sampled":
        towards = uniform_sphere(hammersley(samples))
        for run in maps.strips(samples, 4):
            total += np.einsum("nk,nc->kc", basis(towards[run]), maps.sample(pixels, towards[run]))
            yield run.stop / samples
        return Harmonics(total * 4 * np.pi / samples)
    height, width = pixels.shape[:2]
    rows, columns = _texel_integrals(height, width)
    for strip in maps.strips(height, width):
        total += np.einsum("rk,rkc->kc", rows[strip], columns.T @ pixels[strip].astype(np.float64))
        yield strip.stop / height
    return Harmonics(total)
