"""Everything in front of the camera."""

from dataclasses import dataclass, field
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from ..common import Array
from .lamp import Lamp
from .material import Material
from .mesh import Mesh
from .notice import Notice

# Five vec4s, as `Instance` in lib/blocks.glsl: three matrix rows, a colour, and info.
INSTANCE_SHAPE = (5, 4)


class Ray(IntEnum):
    """The kinds of ray, as bits."""

    CAMERA = 1
    DIFFUSE = 2
    GLOSSY = 4
    TRANSMISSION = 8
    SHADOW = 16


ALL_RAYS = sum(Ray)


class Model(NamedTuple):
    """What instances must share to be drawn together."""

    mesh: Mesh
    materials: tuple[int, ...]  # keys of `Scene.materials`, one for each of `mesh.parts`
    rays: int = ALL_RAYS  # the kinds that meet it
    holdout: bool = False
    is_catcher: bool = False  # only the shadows on it show
    is_uncut: bool = False  # by sections

    @property
    def visible(self) -> bool:
        return bool(self.rays & Ray.CAMERA) and not self.is_catcher

    @property
    def casts_shadow(self) -> bool:
        return bool(self.rays & Ray.SHADOW)


class Group(NamedTuple):
    """A model at `Scene.instances[start:stop]`."""

    model: Model
    mirrored: bool
    start: int
    stop: int


@dataclass(frozen=True, eq=False)
class Scene:
    groups: tuple[Group, ...] = ()
    instances: Array = field(default_factory=lambda: np.empty((0, *INSTANCE_SHAPE), np.float32))
    materials: dict[int, Material] = field(default_factory=dict)
    lamps: tuple[Lamp, ...] = ()
    further_lamps: tuple[Lamp, ...] = ()  # past `MAX_LAMPS`, for which only rays have room
    notices: tuple[Notice, ...] = ()
    image_revision: int = 0  # differs when the pixels of any texture may
    # Each instance's place in the dependency graph's order, which is also the exported order.
    ranks: Array = field(default_factory=lambda: np.empty(0, int))
