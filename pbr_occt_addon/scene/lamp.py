"""A lamp, with its shape."""

import math
from dataclasses import dataclass
from enum import IntEnum

from ..common import Color

MAX_LAMPS = 128


class LampKind(IntEnum):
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
    half_angle: float = math.pi  # of a spot's cone, or of an area lamp's spread
    blend: float = 0.0
    radius: float = 0.0  # a sun's is the sine of half its angle
    has_soft_falloff: bool = True  # a disc that faces the surface, and not a sphere
    half_sides: tuple[float, float] = (0.0, 0.0)  # of an area lamp
    is_round: bool = False
    rays: int = 0b1110  # the kinds that see it, as `Ray` has them
    casts_shadow: bool = True
    range: float = 0.0  # where its light has faded away; 0 if it never does

    @property
    def area(self) -> float:
        return math.prod(self.half_sides) * (math.pi if self.is_round else 4)
