"""Linear RGB of any primaries, as Rec. 709."""

import numpy as np

from ..common import Array

Primaries = tuple[float, ...]  # the CIE (x, y) of red, green, blue and white

_D65, _ACES_WHITE = (0.3127, 0.329), (0.32168, 0.33767)
REC709 = (0.64, 0.33, 0.3, 0.6, 0.15, 0.06, *_D65)
# By the Color Interop Forum's names, which an EXR may give in place of numbers.
LINEAR_SPACES: dict[str, Primaries] = {
    "lin_rec709_scene": REC709,
    "lin_p3d65_scene": (0.68, 0.32, 0.265, 0.69, 0.15, 0.06, *_D65),
    "lin_rec2020_scene": (0.708, 0.292, 0.17, 0.797, 0.131, 0.046, *_D65),
    "lin_adobergb_scene": (0.64, 0.33, 0.21, 0.71, 0.15, 0.06, *_D65),
    "lin_ap1_scene": (0.713, 0.293, 0.165, 0.83, 0.128, 0.044, *_ACES_WHITE),
    "lin_ap0_scene": (0.7347, 0.2653, 0.0, 1.0, 0.0001, -0.077, *_ACES_WHITE),
}
_BRADFORD = np.array(
    [(0.8951, 0.2664, -0.1614), (-0.7502, 1.7135, 0.0367), (0.0389, -0.0685, 1.0296)]
)


def are_usable(primaries: Primaries) -> bool:
    """Some writers fill the field with zeros."""
    if len(primaries) != 8 or not np.isfinite(primaries).all() or primaries[7] <= 0:
        return False
    corners, white = _points(primaries)
    return bool(abs(np.linalg.det(corners)) > 1e-3 and (np.linalg.solve(corners, white) > 0).all())


def to_rec709(primaries: Primaries) -> Array:
    """The matrix for row vectors. White stays white, by Bradford's adaptation."""
    if np.allclose(primaries, REC709, atol=1e-3):
        return np.eye(3)
    return np.linalg.solve(_to_cones(REC709), _to_cones(primaries)).T


def _points(primaries: Primaries) -> tuple[Array, Array]:
    """The (x, y, z) of the three primaries, as columns, and of white."""
    x, y = np.reshape(primaries, (4, 2)).T
    points = np.array([x, y, 1 - x - y])
    return points[:, :3], points[:, 3]


def _to_cones(primaries: Primaries) -> Array:
    """From RGB to cone responses, as shares of the response to white."""
    corners, white = _points(primaries)
    return _BRADFORD @ (corners * np.linalg.solve(corners, white)) / (_BRADFORD @ white)[:, None]
