"""The whole filter and its derivative, through the compiled twin."""

import ctypes
import subprocess
import zlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from pbr_occt_addon.common import Array
from pbr_occt_addon.render.tracing.filter_network import LEVELS

from . import twin
from .derivatives import Scalar, bodies
from .examples import FOLDER, Example

_LAYER_SIZES = [16 * (inputs + 1) for inputs in twin.LAYERS.values()]
SHARED, OWN = sum(_LAYER_SIZES), sum(twin.OF_A_LEVEL.values())  # weights of all levels, and of one


def layers_of(flat: Array) -> dict[str, Array]:
    pieces = np.split(flat[:SHARED], np.cumsum(_LAYER_SIZES)[:-1])
    return {name: it.reshape(16, -1) for name, it in zip(twin.LAYERS, pieces, strict=True)}


def level_of(flat: Array, index: int) -> dict[str, Array]:
    pieces = np.split(flat[_own(index)], np.cumsum([*twin.OF_A_LEVEL.values()])[:-1])
    return dict(zip(twin.OF_A_LEVEL, pieces, strict=True))


def picture(weights: Array, example: Example) -> tuple[Array, Callable[[Array], Array]]:
    """(height, width, 3), and a function from its slopes to those of the weights."""
    size = example["truth"].shape[-1]
    plans, features = _plans(size), _features(example)
    states = np.zeros((plans[-1][1].stop + 1, twin.STATE), np.float32)  # the last lies outside
    signals = np.stack([example[f"signal_{index}"] for index in range(4)], axis=1)
    start = [signals.reshape(16, size, size), np.log2(example["noises"]), example["hints"]]
    states[: size**2] = np.concatenate(start).reshape(twin.STATE, -1).T

    def run(index: int, results: Array, *slopes: Array | None) -> None:
        own = np.r_[weights[:SHARED], weights[_own(index)], LEVELS[index].stride].astype(np.float32)
        arrays = plans[index][0], states, features, own, results[plans[index][1]], *slopes
        _library().level(len(arrays[0]), *(None if it is None else it.ctypes for it in arrays))

    def backward(picture_slopes: Array) -> Array:
        slopes, found = np.zeros_like(states), np.zeros_like(weights)
        slopes[plans[-1][1], :12] = (picture_slopes.reshape(-1, 3, 1) * guides).reshape(-1, 12)
        for index in reversed(range(len(LEVELS))):
            run(index, slopes, slopes, own := np.zeros(SHARED + OWN, np.float32))
            found[:SHARED] += own[:SHARED]
            found[_own(index)] = own[SHARED:]
        return found

    for index in range(len(LEVELS)):
        run(index, states, None, None)
    colors = example["colors"].reshape(5, 3, -1).T
    guides, ratios = colors[..., :4], states[plans[-1][1], :12].reshape(-1, 3, 4)
    lit = np.einsum("pcs,pcs->pc", guides, ratios) + colors[..., 4]
    return lit.reshape(size, size, 3), backward


def _own(index: int) -> slice:
    return slice(SHARED + OWN * index, SHARED + OWN * (index + 1))


def _features(example: Example) -> Array:
    window, depths = example["window"], example["geometries"][2]
    y, x = np.indices(depths.shape, np.float32)
    planes = [*example["geometries"], (x * window[0] + window[2]) * depths]
    planes += [(y * window[1] + window[3]) * depths, -depths, np.ones_like(x)]
    planes += [*example["guides"], *example["traits"], *example["paths"], abs(window[0] * depths)]
    rows = np.zeros((depths.size + 1, twin.FEATURES), np.float32)
    rows[:-1, : len(planes)] = np.reshape(planes, (len(planes), -1)).T
    return rows


@cache
def _plans(size: int) -> list[tuple[Array, slice]]:
    """For each level, the rows that each of its pixels reads, and those of its results."""
    starts, end, plans = {1: 0}, size**2, []
    for level in LEVELS:
        y, x = np.mgrid[: size : level.spacing, : size : level.spacing].reshape(2, -1, 1)
        rounding = level.tap_spacing - 1
        right, up = (twin.OFFSETS * level.stride + rounding * (twin.OFFSETS > 0)).T
        x, y = np.c_[x, x + right & ~rounding], np.c_[y, y + up & ~rounding]
        spacings = np.array([level.own_spacing, *[level.tap_spacing] * 8])
        rows = [starts[it] for it in spacings] + y // spacings * (size // spacings) + x // spacings
        is_inside = (np.minimum(x, y) >= 0) & (np.maximum(x, y) < size)
        plans.append((rows, y * size + x, is_inside, slice(end, end + len(x))))
        starts[level.spacing], end = end, end + len(x)
    return [
        (
            np.c_[np.where(inside, rows, end), np.where(inside, places, size**2)].astype(np.int32),
            own,
        )
        for rows, places, inside, own in plans
    ]


@cache
def _library() -> Any:
    tape: list[Scalar] = []

    def inputs(count: int, code: str, slope: str = "") -> Array:
        return np.array([Scalar(tape, code.format(i), slope.format(i)) for i in range(count)])

    states = inputs(9 * twin.STATE, "state[{}]", "state_slope[{}]").reshape(9, -1, 4)
    features = inputs(9 * twin.FEATURES, "fixed[{}]").reshape(9, -1, 4)
    weights = inputs(SHARED + OWN, "all(weight[{}])", "weight_slope[{}]")
    stride = Scalar(tape, f"all(weight[{SHARED + OWN}])")
    outputs = twin.blur(states, features, layers_of(weights) | level_of(weights, 0), stride)
    forward, backward = bodies(outputs.ravel().tolist())
    library = FOLDER / f"level_{zlib.crc32(backward.encode())}.so"
    if not library.exists():
        (FOLDER / "forward.inc").write_text(forward)
        (FOLDER / "backward.inc").write_text(backward)
        sizes = {name: getattr(twin, name) for name in ("STATE", "FEATURES", "TAP_FEATURES")}
        defines = [f"-D{name}={it}" for name, it in (sizes | {"WEIGHTS": SHARED + OWN}).items()]
        command = ["clang++", "-std=c++17", "-O2", "-march=native", "-ffp-contract=fast", *defines]
        command += ["-fno-math-errno", "-shared", "-fPIC", f"-I{FOLDER}", "-o", str(library)]
        subprocess.run([*command, Path(__file__).with_name("level.cpp")], check=True)
    return ctypes.CDLL(str(library))
