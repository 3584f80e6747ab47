"""Gradient descent on a smooth stand-in for FLIP."""

from collections.abc import Iterator
from functools import cache

import numpy as np

from pbr_occt_addon.common import Array
from pbr_occt_addon.render.tracing.filter_network import LEVELS

from . import native
from .examples import Example

CROP = 96
_RATE, _LONGEST_SLOPE = 0.01, 0.05


def first_guess() -> Array:
    """A plain edge-avoiding filter, with networks that say little."""
    random, weights = np.random.default_rng(0), np.zeros(native.SHARED + native.OWN * len(LEVELS))
    layers = native.layers_of(weights)
    for name, rows in layers.items():
        spread = (1.0 if name.startswith("read") else 0.1) / rows.shape[1] ** 0.5
        rows[:, :-1] = random.normal(0, spread, rows[:, :-1].shape)
    layers["choose_strictness"][:, -1] = [*[-1] * 4, 2, 5, 7, 7, 1, -2, 1, -1, *[-1] * 4]
    layers["choose_shape"][:12, -1] = [*[-1] * 4, *[-3] * 8]
    layers["choose_result"][:, -1] = np.repeat([2, 0, -0.7, 0], 4)
    for index, level in enumerate(LEVELS):
        own = native.level_of(weights, index)
        own["first_biases"][:], own["second_biases"][:] = random.normal(0.2, 0.2, (2, 16))
        own["gain_bias"][:] = 2 * (level.tap_spacing > level.spacing) - (level.stride > 4)
    return weights


def descend(weights: Array, examples: list[Example], steps: int) -> Iterator[float]:
    """Changes the weights, and yields the error of each step."""
    random = np.random.default_rng(1)
    movers = [_Soap(it) for it in _matrices(weights)]
    for step in range(steps):
        example = _cropped(examples[random.integers(len(examples))], random)
        ours, backward = native.picture(weights, example)
        size, slopes = error(ours, example["truth"].transpose(1, 2, 0))
        slope = np.nan_to_num(backward(slopes), posinf=0, neginf=0)
        slope *= _LONGEST_SLOPE / max(float(np.linalg.norm(slope)), _LONGEST_SLOPE)
        rate = _RATE * min((step + 1) / 100, 1) * (1 - step / steps)
        for mover, own in zip(movers, _matrices(slope), strict=True):
            mover.move(own, rate, step)
        yield size


def _matrices(flat: Array) -> list[Array]:
    return [*native.layers_of(flat).values(), flat[native.SHARED :].reshape(len(LEVELS), -1)]


class _Soap:
    """Adam, along the principal axes of the slopes' rows and columns (Vyas and others 2024)."""

    def __init__(self, matrix: Array) -> None:
        self._matrix = matrix
        self._mean, self._square = np.zeros((2, *matrix.shape))
        self._spreads = [np.zeros((side, side)) for side in matrix.shape]

    def move(self, slope: Array, rate: float, step: int) -> None:
        for spread, side in zip(self._spreads, (slope, slope.T), strict=True):
            spread += 0.005 * (side @ side.T - spread)
        if step % 10 == 0:
            self._axes = [np.linalg.eigh(it)[1] for it in self._spreads]
        left, right = self._axes
        self._mean += 0.05 * (slope - self._mean)
        self._square += max(0.01, 1 / (step + 1)) * ((left.T @ slope @ right) ** 2 - self._square)
        turned = left.T @ self._mean @ right / (np.sqrt(self._square) + 1e-9)
        self._matrix -= rate * left @ turned @ right.T


def error(ours: Array, truth: Array) -> tuple[float, Array]:
    """And its slopes. As FLIP, it forgives the finest grain, and weighs small errors heavily."""
    exposure = 0.25 / (np.sqrt(np.maximum(truth, 0)).mean() ** 2 + 1e-6)
    shown, steepness = _displayed(ours * exposure)
    apart = shown - _displayed(truth * exposure)[0]
    size, slopes = 0.0, np.zeros_like(apart)
    for share, kernel in _views(len(apart)):
        seen = _blurred(apart, kernel)
        squares = (seen**2).mean(axis=-1, keepdims=True) + 1e-6
        size += share * float((squares**0.4).mean())
        slopes += _blurred(seen * squares**-0.6, kernel) * (0.8 * share / apart.size)
    return size, slopes * steepness * exposure


def _cropped(example: Example, random: np.random.Generator) -> Example:
    x, y = random.integers(example["truth"].shape[-1] - CROP + 1, size=2)
    step, start = example["window"].reshape(2, 2)
    images = {
        key: it[..., y : y + CROP, x : x + CROP] for key, it in example.items() if it.ndim > 1
    }
    return images | {"window": np.array([*step, *(start + step * (x, y))], np.float32)}


def _displayed(light: Array) -> tuple[Array, Array]:
    """About as AgX; and the slope."""
    light = np.maximum(light, 0) + 1e-3
    shown = 1 / (1 + 0.3 * light**-0.75)
    return shown, 0.75 * shown * (1 - shown) / light


@cache
def _views(size: int) -> list[tuple[float, list[Array]]]:
    """Grain, blotches, what FLIP sees, and bias. Each is a Gaussian blur, or two's difference."""
    places = np.arange(size, dtype=np.float32)

    def gaussian(sigma: float) -> Array:
        kernel = np.exp(-0.5 * np.minimum(((places - places[:, None]) / sigma) ** 2, 60))
        return kernel / kernel.sum(axis=1).max()

    sigmas = (0.15, [0.2]), (1.6, [0.6, 2.5]), (1, [1.1]), (0.3, [5])
    return [(share, [gaussian(it) for it in each]) for share, each in sigmas]


def _blurred(image: Array, kernels: list[Array]) -> Array:
    """It is its own transpose."""
    planes = np.ascontiguousarray(image.transpose(2, 0, 1), np.float32)
    first, *rest = (it @ planes @ it for it in kernels)
    return (first - sum(rest)).transpose(1, 2, 0)
