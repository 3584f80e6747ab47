"""A lamp, as a point or a direction."""

import math
from dataclasses import dataclass
from enum import IntEnum

from ..common import Color

MAX_LAMPS = 128


class LampKind(IntEnum):  # as in lighting/direct.glsl
    SUN = 0
    POINT = 1
    SPOT = 2
    AREA = 3


@dataclass(frozen=True)
class Lamp:
    kind: LampKind
    color: Color  # irradiance on the axis: a sun's anywhere, the others' at a distance of 1
    position: Color
    axes: tuple[Color, Color, Color]  # world to lamp space; it shines down -Z
    half_angle: float = math.pi
    blend: float = 0.0
    area: float = 0.0
    casts_shadow: bool = True
    range: float = 0.0  # where its light has faded away; 0 if it never does
