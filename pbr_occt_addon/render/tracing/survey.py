"""Finds, after the first samples, the edges of a picture and the places where noise would show."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...common import Array
from ...scene.view import View
from .pixels import SIGNALS, PixelSums, Sum
from .rows import box_blurred, luminance

_CONTRAST = 0.06  # between neighbours, on a scale like a display's from 0 to 1
_CREASE = 0.9  # the cosine between neighbours' normals
_DEPTH_JUMP = 4  # how far the depth may bend, in pixels' widths
_DIFFUSE_NOISE = 0.4  # counts for less, as it can be blurred more widely
_OUTLINE_NOISE = 0.05  # an outline has few neighbours to share with


class Survey(NamedTuple):
    need: Array  # for more paths
    is_edge: Array
    difficulty: Array  # of the material, as in `bsdf/guide.glsl`


def survey(sums: PixelSums, view: View) -> Survey:
    taken, width, height = int(sums.samples[0]), view.width, view.height
    rows = sums.rows.reshape(len(sums.rows), height, width, 4)
    surface = np.maximum(rows[Sum.NORMAL, ..., 3], 1e-9)
    guides = [luminance(rows[index]) / taken for index in range(SIGNALS)]
    glow = luminance(rows[Sum.EMISSION]) / taken
    is_outline = _outlines(rows, surface, view.pixel_size)
    is_edge = (
        _steepest(_displayed(glow + guides[0] + guides[2] + 0.3 * guides[1]), _bend) > _CONTRAST
    )
    is_edge |= is_outline | (_steepest(rows[Sum.EMISSION, ..., 3] / taken, _step) > 0.01)

    noise = _noise(rows, guides, glow) + (_catchers_noise(rows) if sums.has_catchers else 0)
    need = (noise + _OUTLINE_NOISE * is_outline) * _detail(rows, surface)
    return Survey(need, is_edge, _widened(rows[1, ..., 3] / surface))


def _noise(rows: Array, guides: list[Array], glow: Array) -> Array:
    """About how far neighbours differ on a display, where the filter cannot simply blur."""
    lights = [
        guide * _ratio(luminance(rows[Sum.LIGHT + index]), luminance(rows[Sum.LIT_GUIDE + index]))
        for index, guide in enumerate(guides)
    ]
    direct, indirect, specular = lights[0], lights[1], lights[2] + lights[3]
    has_specular = rows[Sum.COUNTS, ..., 1] > 0
    means = [box_blurred(it, 2) for it in (direct, indirect, specular)]
    means[2] /= np.maximum(box_blurred(has_specular.astype(np.float32), 2), 0.1)
    specular = np.where(has_specular, specular, means[2])
    level = glow + sum(means)
    shown = _displayed(level)
    noise = abs(_displayed(level + specular - means[2]) - shown)
    noise += _DIFFUSE_NOISE * abs(
        _displayed(level + direct + indirect - means[0] - means[1]) - shown
    )
    return box_blurred(noise, 3) * (rows[Sum.NORMAL, ..., 3] > 0)


def _catchers_noise(rows: Array) -> Array:
    caught = rows[Sum.CAUGHT]
    arriving = caught[..., 2] + caught[..., 3]
    lost = _ratio(arriving - caught[..., 0] - caught[..., 1], box_blurred(arriving, 2))
    return _DIFFUSE_NOISE * box_blurred(abs(lost - box_blurred(lost, 2)), 3)


def _detail(rows: Array, surface: Array) -> Array:
    """High where the filter finds few neighbours alike: on curves, and near other things."""
    paths, hints = np.maximum(rows[Sum.COUNTS, ..., :2], 1), rows[Sum.HINTS]
    detail = (0.5 * hints[..., 0] + hints[..., 1]) / paths[..., 0] + hints[..., 3] / paths[..., 1]
    for axis in range(3):
        detail += 10 * _steepest(rows[Sum.NORMAL, ..., axis] / surface, _step)
    return 0.3 + 2 * box_blurred(np.minimum(detail, 1), 2)


def _ratio(light: Array, guide: Array) -> Array:
    return light / np.maximum(guide, 1e-20)


def _displayed(light: Array) -> Array:
    light = np.maximum(light, 0)
    return np.sqrt(light / (light + 0.5))


def _shifted(image: Array) -> list[tuple[Array, Array]]:
    """The neighbours on either side, across and up."""
    padded = np.pad(image, [(1, 1), (1, 1)] + [(0, 0)] * (image.ndim - 2), mode="edge")
    return [(padded[1:-1, :-2], padded[1:-1, 2:]), (padded[:-2, 1:-1], padded[2:, 1:-1])]


def _step(image: Array, before: Array, after: Array) -> Array:
    return np.maximum(abs(before - image), abs(after - image))


def _bend(image: Array, before: Array, after: Array) -> Array:
    """A smooth slope needs no more samples."""
    return abs(before + after - 2 * image)


def _steepest(image: Array, measure: Callable[[Array, Array, Array], Array]) -> Array:
    return np.maximum(*(measure(image, *pair) for pair in _shifted(image)))


def _widened(image: Array) -> Array:
    return np.maximum.reduce([image, *(it for pair in _shifted(image) for it in pair)])


def _outlines(rows: Array, surface: Array, pixel_size: tuple[float, float]) -> Array:
    depths = rows[0, ..., 3] / surface
    is_outline = _steepest(depths, _bend) > _DEPTH_JUMP * (
        pixel_size[0] + pixel_size[1] * abs(depths)
    )
    for axis in range(3):
        is_outline |= _steepest(rows[Sum.NORMAL, ..., axis] / surface, _step) > np.sqrt(
            2 - 2 * _CREASE
        )
    return is_outline
