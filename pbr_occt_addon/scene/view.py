"""A camera and the pixels that it fills."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from ..common import Array

FADE_MARGIN = 0.12  # of the picture's width and height: a catcher's shadow may fade over it


@dataclass(frozen=True, eq=False)
class View:
    eye: Array
    rotation: Array  # (3, 3), world to camera, which looks down -Z
    projection: Array  # (4, 4), OpenGL's convention
    width: int
    height: int
    window: tuple[float, float, float, float] = (
        0.5,
        0.5,
        0.5,
        0.5,
    )  # see `Frame` in lib/blocks.glsl
    aperture: tuple[float, float] = (0.0, 0.0)  # its radius across and up
    focus: float = 1.0  # the depth that is sharp

    @property
    def is_perspective(self) -> bool:
        return bool(self.projection[3, 2])

    @property
    def clip_range(self) -> tuple[float, float]:
        a, b = self.projection[2, 2:]
        if self.is_perspective:
            return b / (a - 1), b / min(a + 1, -1e-30)
        return (b + 1) / a, (b - 1) / a

    @property
    def view_projection(self) -> Array:
        """For positions relative to the eye."""
        turn = np.eye(4)
        turn[:3, :3] = self.rotation
        return self.projection @ turn

    @property
    def rays(self) -> Array:
        """Takes (x, y, 1) of clip space to a ray's direction in the camera's space."""
        if not self.is_perspective:
            return np.diag([0.0, 0.0, -1.0])
        (a, _, x), (_, b, y) = self.projection[:2, :3]
        return np.array([[1 / a, 0, x / a], [0, 1 / b, y / b], [0, 0, -1]])

    @property
    def plane_window(self) -> tuple[float, ...]:
        """Scale and offset from clip space to the camera's, at depth 1."""
        scale = 1 / self.projection.diagonal()[:2]
        shift = self.projection[:2, 2] if self.is_perspective else -self.projection[:2, 3]
        return (*scale.tolist(), *(shift * scale).tolist())

    @property
    def pixel_size(self) -> tuple[float, float]:
        """Its width at the eye, and how that grows with the depth."""
        width = 2 * abs(self.plane_window[0]) / self.width
        return (0.0, width) if self.is_perspective else (width, 0.0)

    @property
    def pixel_depth(self) -> Array:
        """A pixel's width as a step in the depth buffer: a constant, and a factor of the value."""
        slope, (at_eye, growth) = self.projection[2, 2], self.pixel_size
        return np.array([growth * (1 - slope) + at_eye * abs(slope), -2 * growth])

    @property
    def whole_size(self) -> tuple[int, int]:
        """Of the camera's picture, of which this view may be a part."""
        return round(self.width / 2 / self.window[0]), round(self.height / 2 / self.window[1])

    @property
    def corner(self) -> tuple[int, int]:
        """This view's lower left pixel in that picture."""
        (across, up), (x, y, middle_x, middle_y) = self.whole_size, self.window
        return round((middle_x - x) * across), round((middle_y - y) * up)

    def corners(self, depths: Sequence[float]) -> Array:
        """The picture's four corners at each depth, in world space."""
        ndc = np.tile([(-1, -1), (1, -1), (-1, 1), (1, 1)], (len(depths), 1))
        z = -np.repeat(depths, 4)[:, None]
        matrix = self.projection
        w = z * matrix[3, 2] + matrix[3, 3]
        xy = (ndc * w - z * matrix[:2, 2] - matrix[:2, 3]) / matrix.diagonal()[:2]
        return np.hstack([xy, z]) @ self.rotation + self.eye

    def same_as(self, other: "View") -> bool:
        return all(np.array_equal(mine, vars(other)[name]) for name, mine in vars(self).items())

    def cropped(self, x: float, y: float, width: int, height: int) -> Self:
        """The view of a rectangle of this one's pixels, counted from the lower left."""
        scale = np.array([width / self.width, height / self.height])
        centre = np.array([(2 * x + width) / self.width, (2 * y + height) / self.height]) - 1
        projection = self.projection.copy()
        projection[:2] = (projection[:2] - np.outer(centre, projection[3])) / scale[:, None]
        stretch, offset = np.reshape(self.window, (2, 2))
        window = (*(stretch * scale), *(offset + stretch * centre))
        return replace(self, projection=projection, width=width, height=height, window=window)

    def nearer_by(self, pixels: float) -> Self:
        """It gives everything the depth that it would have so many pixels' widths nearer."""
        step, factor = pixels * self.pixel_depth
        projection = self.projection.copy()
        projection[2] = (1 - factor) * projection[2] - (2 * step + factor) * projection[3]
        return replace(self, projection=projection)

    def clipped(self, near: float, far: float) -> Self:
        projection = self.projection.copy()
        projection[2] = depth_row(near, far, self.is_perspective)
        return replace(self, projection=projection)


def depth_row(near: float, far: float, perspective: bool) -> Array:
    """The third row of a projection matrix."""
    terms = (far + near, 2 * far * near) if perspective else (2, far + near)
    return np.array([0, 0, *terms]) / (near - far)
