"""Cube maps. One is an array (6, size, size, 3), with the top row of each face first.

Its `Frames` say where the faces look: (6, 3, 3), each face's forward, right and up in Blender's
axes. Every engine's convention, and any rotation, is a choice of frames.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..common import Array, Progress, no_progress
from ..progress import Steps, between, finish
from .equirect import at_most_steps, sample, strips
from .panorama import Panorama
from .reproject import reproject

Frames = Array

_X, _Y, _Z = np.eye(3)
# +X, -X, +Y, -Y, +Z, -Z in the cube's own axes, as OpenGL, Vulkan and Direct3D all address them.
_STANDARD = np.array(
    [(_X, -_Z, _Y), (-_X, _Z, _Y), (_Y, _X, -_Z), (-_Y, _X, _Z), (_Z, _X, _Y), (-_Z, -_X, _Y)]
)


def frames_for(x: ArrayLike, y: ArrayLike, z: ArrayLike) -> Frames:
    """The frames of a standard cube whose own axes point along `x`, `y` and `z` in Blender."""
    return _STANDARD @ np.array([x, y, z], float)


def turned(frames: Frames, rotation: ArrayLike) -> Frames:
    """Frames that look along `rotation @ d` where `frames` look along d."""
    return frames @ np.asarray(rotation, float).T


OCCT_FRAMES = frames_for(_Y, _Z, _X)
# A sky box as seen from inside, whose front is the middle of an equirectangular map. It is the
# mirror image of OCCT's cube.
SKYBOX_FRAMES = frames_for(-_Y, _Z, _X)


@dataclass(frozen=True, eq=False)
class Cube:
    """The six faces as one `Projection`, each under the last."""

    size: int
    frames: Frames

    @property
    def shape(self) -> tuple[int, int]:
        return 6 * self.size, self.size

    @property
    def pitch(self) -> float:
        return 2 / self.size

    def directions(self, row: Array, column: Array, down: Array, across: Array) -> Array:
        face, row = np.divmod(row, self.size)
        forward, right, up = np.moveaxis(self.frames.astype(np.float32)[face], -2, 0)
        x = (column.astype(np.float32) + 0.5 + across) * self.pitch - 1
        y = 1 - (row.astype(np.float32) + 0.5 + down) * self.pitch
        scale = 1 / np.sqrt(1 + x * x + y * y)
        middle = forward + up * y[..., None]
        return np.stack([(middle[..., i] + right[..., i] * x) * scale for i in range(3)], axis=-1)

    def locate(self, directions: Array) -> tuple[Array, Array]:
        frames = self.frames.astype(np.float32)
        face = (directions @ frames[:, 0].T).argmax(axis=-1)
        depth, x, y = np.einsum("...ij,...j->i...", frames[face], directions)
        row = ((1 - y / depth) / self.pitch - 0.5).clip(0, self.size - 1)
        column = ((1 + x / depth) / self.pitch - 0.5).clip(0, self.size - 1)
        return row + (face * self.size).astype(np.float32), column

    def solid_angles(self, row: Array, column: Array) -> Array:
        def corner(x: Array, y: Array) -> Array:  # of the rectangle from a face's centre to (x, y)
            return np.arctan2(x * y, np.sqrt(1 + x * x + y * y))

        left, top = column * self.pitch - 1, row % self.size * self.pitch - 1
        right, bottom = left + self.pitch, top + self.pitch
        return corner(right, bottom) - corner(left, bottom) - corner(right, top) + corner(left, top)


def texel_directions(size: int, frames: Frames) -> Array:
    """(6, size, size, 3): where each texel's centre looks."""
    centre = np.zeros((), np.float32)
    rows, columns = np.arange(6 * size)[:, None], np.arange(size)
    return Cube(size, frames).directions(rows, columns, centre, centre).reshape(6, size, size, 3)


def energy(cube: Array) -> float:
    """The integral over the sphere of the channels' mean."""
    weights = _face_solid_angles(cube.shape[1])
    return float((cube.sum(axis=0, dtype=float).mean(axis=-1) * weights).sum())


def point_sampled(equirect: Array, size: int, frames: Frames) -> Steps[Array]:
    """The cube of what each texel's centre sees."""
    grid, centre = Cube(size, frames), np.zeros((), np.float32)
    texels = np.empty((6 * size, size, 3), np.float32)
    for strip in strips(6 * size, size, 1 << 15):
        rows = np.arange(strip.start, strip.stop)[:, None]
        texels[strip] = sample(equirect, grid.directions(rows, np.arange(size), centre, centre))
        yield strip.stop / len(texels)
    return texels.reshape(6, size, size, 3)


def from_equirect(equirect: Array, size: int, frames: Frames) -> Steps[Array]:
    # More detail than two samples across a texel can see is averaged away first.
    equirect = yield from between(0, 0.1, at_most_steps(equirect, 3 * size))
    work = reproject(equirect, Panorama(equirect.shape[:2]), Cube(size, frames))
    return (yield from between(0.1, 1, work)).reshape(6, size, size, 3)


def to_equirect(
    cube: Array, frames: Frames, height: int | None = None, progress: Progress = no_progress
) -> Array:
    """By default as fine as the faces, and at most 8192 wide."""
    height = height or min(max(2 * cube.shape[1], 32), 4096)
    while cube.shape[1] >= height and cube.shape[1] % 2 == 0:
        cube = _halved(cube)
    size = cube.shape[1]
    target = Panorama((height, 2 * height))
    return finish(reproject(cube.reshape(-1, size, 3), Cube(size, frames), target), progress)


def _face_solid_angles(size: int) -> Array:
    return Cube(size, _STANDARD).solid_angles(np.arange(size)[:, None], np.arange(size))


def _halved(cube: Array) -> Array:
    weights = _face_solid_angles(cube.shape[1]).astype(np.float32)[..., None]
    corners = [np.s_[..., row::2, column::2, :] for row, column in np.ndindex(2, 2)]
    total = sum(weights[corner] for corner in corners)
    return np.asarray(sum(cube[corner] * (weights[corner] / total) for corner in corners))
