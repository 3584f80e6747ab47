"""Brings survey coordinates to the origin, before Blender rounds them to single precision."""

import numpy as np

from ...common import Array

_FAR = 1000  # times the model's size; there, a float's step is 1/10,000 of that size


def far_centre(points: Array) -> Array | None:
    """The middle of the points, if they lie too far out for floats."""
    points = points if np.isfinite(points).all() else points[np.isfinite(points).all(axis=1)]
    if not len(points):
        return None
    low, high = points.min(axis=0).astype(float), points.max(axis=0).astype(float)
    centre = (low + high) / 2
    return centre if abs(centre).max() > _FAR * (high - low).max() > 0 else None


def moved_warning(centre: Array) -> str:
    place = ", ".join(f"{value:.12g}" for value in centre)
    return f"lies too far out for single precision, so it is moved from ({place}) to the origin"


def near_origin(points: Array, warnings: list[str]) -> Array:
    """The same array if it need not move."""
    if not (abs(points) <= np.finfo(np.float32).max).all():
        warnings.append("has coordinates that are NaN or infinite; their faces are not drawn right")
    centre = far_centre(points)
    if centre is None:
        return points
    warnings.append(moved_warning(centre))
    return points - centre
