"""The radiance of a surface point. Directions are unit vectors of shape (n, 3) or (3,)."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..common import Array
from . import brdf

LUMINANCE = np.array([0.2126, 0.7152, 0.0722])  # of Rec. 709


@dataclass(frozen=True)
class Surface:
    color: Any = (1.0, 1.0, 1.0)
    metallic: float = 0.0
    roughness: float = 0.5
    ior: float = 1.5

    @property
    def F0(self) -> Array:
        return brdf.F0_of(np.asarray(self.color), self.metallic, self.ior)

    @property
    def albedo(self) -> Array:
        return (1 - self.metallic) * np.asarray(self.color)


def _dot(a: Array, b: Array) -> Array:
    return np.sum(np.multiply(a, b), axis=-1, keepdims=True)


def _cosine(a: Array, b: Array) -> Array:
    return np.clip(_dot(a, b), 0, 1)


def reflectance(surface: Surface, normal: Array, view: Array, light: Array) -> Array:
    """f_d + f_s, as lamps see it. `view` and `light` point away from the surface."""
    half = np.add(view, light)
    half = half / np.maximum(np.linalg.norm(half, axis=-1, keepdims=True), 1e-12)
    roughness = max(surface.roughness, brdf.MIN_LAMP_ROUGHNESS)
    D = brdf.D_GGX(_cosine(normal, half), roughness**2)
    V = brdf.V_Schlick(_cosine(normal, light), _cosine(normal, view), brdf.k_lamp(roughness))
    F = brdf.F_Schlick(surface.F0, _cosine(view, half))
    return (1 - F) * surface.albedo / np.pi + D * V * F


def lamp_term(surface: Surface, normal: Array, view: Array, light: Array, E: Any) -> Array:
    """The light of one lamp, whose irradiance at normal incidence is `E`."""
    return reflectance(surface, normal, view, light) * E * _cosine(normal, light)


def look_up(lut: Array, NoV: Any, roughness: Any) -> Array:
    """(scale, bias) on a last axis, read as a GPU does: bilinearly, with clamped edges."""
    size = len(lut)
    y, x = (np.clip(np.asarray(value) * size - 0.5, 0, size - 1) for value in (roughness, NoV))
    row, column = np.minimum(y.astype(int), size - 2), np.minimum(x.astype(int), size - 2)
    down, right = (y - row)[..., None], (x - column)[..., None]
    upper, lower = (
        lut[r, column] * (1 - right) + lut[r, column + 1] * right for r in (row, row + 1)
    )
    return upper * (1 - down) + lower * down


def environment_term(
    surface: Surface,
    normal: Array,
    view: Array,
    lut: Array,
    specular: Callable[[Array, float], Array],
    irradiance: Callable[[Array], Array],
) -> Array:
    """Split-sum specular plus diffuse, from `SpecularMap.sample` and `Harmonics.irradiance`."""
    normal, view = np.broadcast_arrays(np.atleast_2d(normal), np.atleast_2d(view))
    NoV = _cosine(normal, view)
    scale, bias = np.moveaxis(look_up(lut, NoV, surface.roughness), -1, 0)
    mirrored = 2 * _dot(normal, view) * normal - view
    reflected = specular(mirrored, surface.roughness) * (surface.F0 * scale + bias)
    F_ss = brdf.F_screen_space(surface.F0, NoV, surface.roughness)
    return reflected + (1 - F_ss) * surface.albedo / np.pi * irradiance(normal)
