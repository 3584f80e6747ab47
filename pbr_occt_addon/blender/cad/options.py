"""How a CAD file is brought into the scene."""

from dataclasses import dataclass

import numpy as np

from ...common import Array, InputError
from ...formats.cad.options import ReadOptions

# Where the file's X, Y and Z axes go, as signed numbers of the scene's.
_TURNS = {
    "Z": (1, 2, 3),
    "Y": (1, 3, -2),
    "X": (3, 2, -1),
    "-Z": (1, -2, -3),
    "-Y": (1, -3, 2),
    "-X": (-3, 2, 1),
}
UP_AXES = tuple(_TURNS)


@dataclass(frozen=True)
class CadOptions:
    fineness: str = "MEDIUM"
    up: str = "Z"
    use_finishes: bool = False
    separate_bodies: bool = False

    @property
    def reading(self) -> ReadOptions:
        return ReadOptions(self.fineness, self.separate_bodies, self.use_finishes)


def parse_up(text: str) -> str:
    if (axis := text.upper().removeprefix("+")) not in _TURNS:
        raise InputError(f"give one of {', '.join(UP_AXES).lower()}")
    return axis


def upright(up: str) -> Array:
    """The rotation that takes that axis to Z."""
    matrix = np.diag([0.0, 0, 0, 1])
    for column, axis in enumerate(_TURNS[up]):
        matrix[abs(axis) - 1, column] = np.sign(axis)
    return matrix
