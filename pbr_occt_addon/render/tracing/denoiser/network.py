"""The levels of `denoiser/level.frag`, and the weights that `tools/fit_denoiser` makes for it."""

import json
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ....common import Array
from ..layouts import LEVEL_WEIGHTS
from .creases import CREASE_REACH

WEIGHTS_FILE = Path(__file__).with_name("weights.json")
CONSTANTS = {
    "TINY": 1e-12,
    "TINT_WEIGHT": 0.15,  # of red against blue, beside the luminance, in telling pixels apart
    "LEAST_GUIDE": 1e-19,  # below it, a pixel shows no surface
    "LEAST_EXPONENT": -24.0,  # a pixel without a path of its own always finds some neighbour
    "REFUSED": 8.0,  # halvings of its weight, at which a tap counts as missing
    # Whatever the networks say, more paths end the blur.
    "PATHS_TO_CONVERGE": 1000.0,  # for each so many, a tap one pixel away weighs half
    "PLENTY_OF_PATHS": 400.0,  # with so many, at most half of a level's result is taken
}


class Level(NamedTuple):
    """Spacings are 1 for every pixel, and 2 for every second one."""

    spacing: int
    own_spacing: int  # of the level that each pixel starts from
    tap_spacing: int
    stride: int


# The wide levels run on a quarter of the pixels, and the last brings their result back.
LEVELS = (
    Level(1, 1, 1, 1),
    Level(2, 1, 1, 2),
    Level(2, 2, 2, 4),
    Level(2, 2, 2, 8),
    Level(2, 2, 2, 16),
    Level(1, 1, 2, 1),
    Level(1, 1, 1, 1),
)
CATCHER_SMOOTHING = 8  # pixels, over which the light on a shadow catcher is averaged
REACH = sum(it.stride for it in LEVELS) + 3 + CREASE_REACH + 1  # pixels


@cache
def weights() -> dict[str, Any]:
    """`layers` has each one's rows, with a bias at the end; `levels` has each one's uniforms."""
    stored = json.loads(WEIGHTS_FILE.read_text())
    layers, *levels = (
        {name: np.array(it, np.float32) for name, it in group.items()}
        for group in (stored["layers"], *stored["levels"])
    )
    return {"layers": layers, "levels": levels}


def packed(level: dict[str, Array]) -> Array:
    shaped = {name: it.reshape(-1, 4).squeeze() for name, it in level.items()}
    return LEVEL_WEIGHTS.pack(**shaped)


def layers_glsl() -> str:
    return "".join(_layer(name, rows) for name, rows in weights()["layers"].items())


def _layer(name: str, rows: Array) -> str:
    inputs = range(rows.shape[1] // 4)
    columns = (
        " + ".join(
            [_vec4(four[:, -1])]
            + [f"x{i} * mat4({', '.join(map(_vec4, four[:, 4 * i : 4 * i + 4]))})" for i in inputs]
        )
        for four in np.split(rows, len(rows) // 4)
    )
    arguments = ", ".join(f"vec4 x{i}" for i in inputs)
    kind = "mat4" if len(rows) > 4 else "vec4"
    return f"{kind} {name}({arguments})\n{{\n  return {kind}({', '.join(columns)});\n}}\n"


def _vec4(numbers: Array) -> str:
    return f"vec4{tuple(numbers.astype(float).round(6).tolist())}"
