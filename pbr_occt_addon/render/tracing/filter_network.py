"""The fitted weights of `filter/blur.frag`, which `tools/fit_filter` makes, as GLSL."""

import json
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ...common import Array

WEIGHTS_FILE = Path(__file__).with_name("filter_network.json")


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
REACH = sum(it.stride for it in LEVELS) + 1  # pixels


@cache
def weights() -> dict[str, Any]:
    """`layers` has 16 rows for each, with a bias at the end; `levels` has each one's uniforms."""
    return json.loads(WEIGHTS_FILE.read_text())


def layers_glsl() -> str:
    return "".join(_layer(name, np.array(rows)) for name, rows in weights()["layers"].items())


def _layer(name: str, rows: Array) -> str:
    inputs = range(rows.shape[1] // 4)
    columns = (
        " + ".join(
            [_vec4(four[:, -1])]
            + [f"x{i} * mat4({', '.join(map(_vec4, four[:, 4 * i : 4 * i + 4]))})" for i in inputs]
        )
        for four in np.split(rows, 4)
    )
    arguments = ", ".join(f"vec4 x{i}" for i in inputs)
    return f"mat4 {name}({arguments})\n{{\n  return mat4({', '.join(columns)});\n}}\n"


def _vec4(numbers: Array) -> str:
    return f"vec4{tuple(numbers.astype(float).tolist())}"
