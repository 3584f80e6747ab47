"""Axis-aligned boxes, many at a time."""

import itertools
from dataclasses import dataclass

import numpy as np

from ...common import Array
from ...scene.view import View

_CORNER_SIGNS = np.array(list(itertools.product((-1, 1), repeat=3)))


@dataclass(frozen=True)
class Boxes:
    centres: Array  # (n, 3)
    extents: Array  # half the edges

    @classmethod
    def between(cls, low: Array, high: Array) -> "Boxes":
        return cls((low + high) / 2, (high - low) / 2)

    def __len__(self) -> int:
        return len(self.centres)

    def __getitem__(self, index: Array | slice) -> "Boxes":
        return Boxes(self.centres[index], self.extents[index])

    def transformed(self, rows: Array) -> "Boxes":
        """The boxes around each box under its own (3, 4) matrix."""
        linear = rows[:, :, :3]
        centres = np.einsum("nij,nj->ni", linear, self.centres) + rows[:, :, 3]
        return Boxes(centres, np.einsum("nij,nj->ni", abs(linear), self.extents))

    def merged(self, starts: Array) -> "Boxes":
        """The boxes around the ranges that begin at `starts`."""
        if len(starts) == len(self):
            return self
        low = np.minimum.reduceat(self.centres - self.extents, starts)
        return self.between(low, np.maximum.reduceat(self.centres + self.extents, starts))

    def spans(self, origin: Array, axes: Array) -> tuple[Array, Array]:
        """How far each box reaches along each of the (k, 3) axes: two (n, k) arrays."""
        middle, reach = (self.centres - origin) @ axes.T, self.extents @ abs(axes).T
        return middle - reach, middle + reach

    def depths(self, view: View) -> tuple[Array, Array]:
        low, high = self.spans(view.eye, -view.rotation[2:])
        return low[:, 0], high[:, 0]

    def distances(self, point: Array) -> Array:
        return np.linalg.norm(np.maximum(abs(self.centres - point) - self.extents, 0), axis=1)

    def seen_by(self, view: View) -> Array:
        matrix = view.view_projection
        planes = np.vstack([matrix[3] + matrix[:3], matrix[3] - matrix[:3]])
        return (self.spans(view.eye, planes[:, :3])[1] + planes[:, 3] >= 0).all(axis=1)

    def rectangles(self, view: View) -> Array:
        """In clip space, with a pixel to spare, around boxes that lie before the camera."""
        corners = (self.centres - view.eye)[:, None] + self.extents[:, None] * _CORNER_SIGNS
        clip = corners @ view.view_projection[:, :3].T + view.view_projection[:, 3]
        points, pixel = clip[..., :2] / clip[..., 3:], 2 / np.array([view.width, view.height])
        return np.hstack([points.min(axis=1) - pixel, points.max(axis=1) + pixel]).clip(-1, 1)

    def depth_range(self, view: View) -> tuple[float, float]:
        """The depths between which the view can see any of these boxes."""
        low, high = self.depths(view)
        if view.is_perspective:
            # A floor reaches behind the camera, yet is seen no nearer than its distance allows.
            slopes = (1 + abs(view.projection[:2, 2])) / abs(view.projection.diagonal()[:2])
            low = np.maximum(low, self.distances(view.eye) / np.sqrt(1 + slopes @ slopes))
        return float(low.min()), float(high.max())
