"""The equirectangular map as a `Projection`, and turning one."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..common import Array
from ..progress import Steps
from .equirect import coordinates, solid_angles
from .reproject import reproject


@dataclass(frozen=True, eq=False)
class Panorama:
    shape: tuple[int, int]
    rotation: Array | None = None  # a texel looks along `rotation @` its usual direction

    @property
    def pitch(self) -> float:
        return min(math.pi / self.shape[0], math.tau / self.shape[1])

    def directions(self, row: Array, column: Array, down: Array, across: Array) -> Array:
        height, width = self.shape
        polar = (row.astype(np.float32) + 0.5 + down) * (math.pi / height)
        azimuth = math.pi - (column.astype(np.float32) + 0.5 + across) * (math.tau / width)
        radius = np.sin(polar)
        parts = np.broadcast_arrays(
            radius * np.cos(azimuth), radius * np.sin(azimuth), np.cos(polar)
        )
        rays = np.stack(parts, axis=-1)
        return rays if self.rotation is None else rays @ self.rotation.T

    def locate(self, directions: Array) -> tuple[Array, Array]:
        height, width = self.shape
        rays = directions if self.rotation is None else directions @ self.rotation
        u, v = coordinates(*np.moveaxis(rays, -1, 0))
        return (v * height - 0.5).clip(0, height - 1), u * width - 0.5

    def solid_angles(self, row: Array, column: Array) -> Array:
        return solid_angles(*self.shape)[row]


def turn_steps(equirect: Array, rotation: ArrayLike) -> Steps[Array]:
    """The map whose radiance along d is `equirect`'s along `rotation @ d`."""
    matrix = np.asarray(rotation, np.float32)
    if np.array_equal(matrix, np.eye(3)):
        return equirect
    # Square texels, so that a tilt loses no detail.
    height = max(equirect.shape[0], equirect.shape[1] // 2)
    target = Panorama((height, 2 * height), matrix)
    return (yield from reproject(equirect, Panorama(equirect.shape[:2]), target))


def about_z(angle: float) -> Array:
    """The rotation of a Mapping node with `angle` radians in Rotation Z."""
    cos, sin = math.cos(angle), math.sin(angle)
    return np.array([[cos, -sin, 0], [sin, cos, 0], [0, 0, 1]])
