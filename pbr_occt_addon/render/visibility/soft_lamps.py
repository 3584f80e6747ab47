"""Chooses the lamps whose shadows are soft."""

from collections.abc import Sequence

import numpy as np

from ...common import Array
from ...scene.lamp import Lamp, LampKind
from ..geometry.boxes import Boxes
from ..lights.lamps import soft_radius

MAX_SOFT_LAMPS = 4  # the channels of a texture
_SHARPEST = 0.01  # radians of radius, as the subject sees a lamp. The real sun has 0.005


def large_lamps(lamps: Sequence[Lamp], subject: Boxes) -> list[Lamp]:
    """The brightest first."""
    centre = subject.centres[0]
    large = [it for it in lamps if soft_radius(it) > _SHARPEST * _distance(it, centre)]
    return sorted(large, key=lambda it: -max(it.color) / _distance(it, centre) ** 2)


def is_outside(lamp: Lamp, subject: Boxes) -> bool:
    return lamp.kind is LampKind.SUN or bool(subject.distances(np.array(lamp.position))[0] > 0)


def irradiance_from_above(lamp: Lamp, place: Array) -> Array:
    """Roughly, and never 0 for a lamp that shines."""
    distance = _distance(lamp, place)
    is_sun = lamp.kind is LampKind.SUN
    cosine = lamp.axes[2][2] if is_sun else (lamp.position[2] - place[2]) / distance
    return np.maximum(lamp.color, 0) * max(cosine, 0.1) / distance**2


def _distance(lamp: Lamp, place: Array) -> float:
    if lamp.kind is LampKind.SUN:
        return 1.0
    return max(float(np.linalg.norm(lamp.position - place)), 1e-9)
