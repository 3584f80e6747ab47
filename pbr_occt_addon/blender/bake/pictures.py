"""Small pictures of the bakes, for the panels."""

import math
from typing import Any

import numpy as np

from ...common import Array
from ...ibl import Harmonics, SpecularMap
from ...ibl import equirect as maps
from ...model.pixel import look_up

_SIDE = 256


def _opaque(colors: Array) -> Array:
    return np.concatenate([colors, np.ones_like(colors[..., :1])], axis=-1)


def _displayed(radiance: Array) -> Array:
    return _opaque((radiance / (radiance + 0.6)) ** (1 / 2.2))


def _levels(specular: SpecularMap) -> Array:
    columns = math.ceil(math.sqrt(len(specular.levels) / 2))
    rows = _SIDE // columns // 2
    sheet = np.zeros((math.ceil(len(specular.levels) / columns), columns, rows, 2 * rows, 4))
    for index, level in enumerate(specular.levels):
        sheet[divmod(index, columns)] = _displayed(maps.resize(level, rows))
    return sheet.transpose(0, 2, 1, 3, 4).reshape(-1, columns * 2 * rows, 4)


def picture_at(specular: SpecularMap, roughness: float) -> Array:
    return _displayed(specular.sample(maps.directions(_SIDE // 2), roughness))


def picture_of(result: Any) -> Array:
    """RGBA for display, top row first."""
    if isinstance(result, SpecularMap):
        return _levels(result)
    if isinstance(result, Harmonics):
        return _displayed(result.irradiance(maps.directions(_SIDE // 2)) / np.pi)
    centres = (np.arange(_SIDE) + 0.5) / _SIDE
    scale_and_bias = look_up(result, *np.meshgrid(centres, centres))  # as in the files
    return _opaque(np.pad(scale_and_bias, ((0, 0), (0, 0), (0, 1))))
