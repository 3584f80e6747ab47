"""Photographs of a mirror ball, laid out as Blender's Environment Texture reads them.

The ball fills the image and is seen from -Y, so its centre shows -Y and its rim +Y. The point at
(x, z) on the unit disc has the normal (x, -sqrt(1 - x^2 - z^2), z). Equal areas of the disc
reflect equal solid angles.
"""

import math
from dataclasses import dataclass

import numpy as np

from ..common import Array, Progress, no_progress
from ..progress import finish
from .panorama import Panorama
from .reproject import reproject


@dataclass(frozen=True)
class MirrorBall:
    shape: tuple[int, int]

    @property
    def pitch(self) -> float:
        return 4 / max(self.shape)

    def directions(self, row: Array, column: Array, down: Array, across: Array) -> Array:
        x, z = self._disc(row + down, column + across)
        depth = np.sqrt(np.maximum(1 - x * x - z * z, 0))
        return np.stack([2 * depth * x, 1 - 2 * depth * depth, 2 * depth * z], axis=-1)

    def locate(self, directions: Array) -> tuple[Array, Array]:
        height, width = self.shape
        x, y, z = directions[..., 0], directions[..., 1], directions[..., 2]
        radius, angle = np.sqrt(np.maximum(1 + y, 0) / 2), np.arctan2(z, x)
        row = (1 - radius * np.sin(angle)) * (height / 2) - 0.5
        column = (1 + radius * np.cos(angle)) * (width / 2) - 0.5
        return row.clip(0, height - 1), column.clip(0, width - 1)

    def solid_angles(self, row: Array, column: Array) -> Array:
        x, z = self._disc(row, column)
        return np.where(np.hypot(x, z) <= 1, 16 / math.prod(self.shape), 0)

    def _disc(self, row: Array, column: Array) -> tuple[Array, Array]:
        return (column + 0.5) * (2 / self.shape[1]) - 1, 1 - (row + 0.5) * (2 / self.shape[0])


def unwrap(ball: Array, progress: Progress = no_progress) -> Array:
    """The equirectangular map of a mirror ball's image."""
    height = min(max(*ball.shape[:2], 32), 4096)
    target = Panorama((height, 2 * height))
    return finish(reproject(ball, MirrorBall(ball.shape[:2]), target), progress)
