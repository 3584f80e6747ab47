"""Gradient descent on a smooth stand-in for FLIP."""

from collections.abc import Iterator
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
import optax

from . import twin
from .examples import Example

Weights = dict[str, Any]  # as in the weights' file, with arrays for its lists
_RATE, _LONGEST_GRADIENT = 0.003, 0.05
_CROP = 64  # pixels
# Grain, blotches, what FLIP sees, and bias: each has a share, and is a Gaussian blur or the
# difference of two.
_BANDS = (0.15, [0.2]), (1.2, [0.6, 2.5]), (1, [1.1]), (1.2, [2.5, 8]), (0.3, [5])


def descend(
    weights: Weights, examples: list[Example], steps: int
) -> Iterator[tuple[Weights, float]]:
    """Yields the weights after each step, and the error before it."""
    rate = optax.warmup_cosine_decay_schedule(0, _RATE, steps // 20, steps)
    optimiser = optax.chain(
        optax.zero_nans(), optax.clip_by_global_norm(_LONGEST_GRADIENT), optax.adam(rate, b2=0.99)
    )

    @jax.jit
    def step(weights: Weights, state: Any, example: Example) -> tuple[Weights, Any, Any]:
        size, gradient = jax.value_and_grad(error)(weights, example)
        updates, state = optimiser.update(gradient, state)
        return optax.apply_updates(weights, updates), state, size

    state, random = optimiser.init(weights), np.random.default_rng(0)
    for _ in range(steps):
        weights, state, size = step(weights, state, _crop(examples, random))
        yield weights, float(size)


def _crop(examples: list[Example], random: np.random.Generator) -> Example:
    """Many small steps learn more than few large ones, and each stays in the CPU's cache."""
    while True:
        whole = examples[random.integers(len(examples))]
        size = len(whole["judged"])
        y, x = 2 * random.integers((size - _CROP) // 2 + 1, size=2)
        part = {
            key: it[y : y + _CROP, x : x + _CROP] if it.ndim > 1 else it
            for key, it in whole.items()
        }
        if part["judged"].mean() > 0.1:
            scale, shift, pixel = whole["camera"].reshape(3, 2)
            shift = shift + scale * ((2 * np.array([x, y]) + _CROP) / size - 1)
            return part | {"camera": np.r_[scale * _CROP / size, shift, pixel].astype(np.float32)}


def error(weights: Weights, example: Example) -> Any:
    """As FLIP, it forgives the finest grain, and weighs small errors heavily."""
    ours, truth = twin.picture(jnp, weights, example), example["truth"].transpose(2, 0, 1)
    exposure = 0.25 / (jnp.sqrt(jnp.maximum(truth, 0)).mean() ** 2 + 1e-6)
    apart = (_displayed(ours * exposure) - _displayed(truth * exposure)) * example["judged"]
    size = 0.0
    for share, sigmas in _BANDS:
        first, *rest = (it @ apart @ it for it in (_gaussian(len(apart[0]), s) for s in sigmas))
        size += share * ((((first - sum(rest)) ** 2).mean(axis=0) + 1e-6) ** 0.4).mean()
    return size


def _displayed(light: Any) -> Any:
    """About as AgX."""
    return 1 / (1 + 0.3 * (jnp.maximum(light, 0) + 1e-3) ** -0.75)


def _gaussian(size: int, sigma: float) -> Any:
    places = np.arange(size, dtype=np.float32)
    kernel = np.exp(-0.5 * np.minimum(((places - places[:, None]) / sigma) ** 2, 60))
    return kernel / kernel.sum(axis=1).max()
