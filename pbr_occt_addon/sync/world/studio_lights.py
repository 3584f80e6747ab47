"""The HDRI that a viewport shows while its Scene World switch is off."""

from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any, Literal

import numpy as np
from mathutils import Matrix

from ...common import Color
from ...scene.world import Environment, Sky
from ..environment.decode import decode_file
from ..environment.pixels import make_environment


@dataclass(frozen=True)
class StudioLight:
    path: Path
    rotation: float  # about Z
    strength: float
    opacity: float  # of the HDRI as a background, over `backdrop`
    backdrop: Color


def uses_scene(shading: Any, what: Literal["lights", "world"]) -> bool:
    """Material Preview and Rendered each have their own switches."""
    return getattr(shading, f"use_scene_{what}" + "_render" * (shading.type != "MATERIAL"))


def studio_light_of(shading: Any, world: Any) -> StudioLight | None:
    if shading.type not in ("MATERIAL", "RENDERED") or uses_scene(shading, "world"):
        return None
    return StudioLight(
        Path(shading.selected_studio_light.path),
        shading.studiolight_rotate_z,
        shading.studiolight_intensity,
        shading.studiolight_background_alpha,
        tuple(world.color) if world else (0, 0, 0),
    )


def studio_skies(studio: StudioLight) -> tuple[Sky, Sky]:
    """The light and the background, as Cycles has them. Raises `InputError` for a bad file."""
    rotation: Any = tuple(map(tuple, np.array(Matrix.Rotation(studio.rotation, 3, "Z")).tolist()))
    light = Sky((studio.strength,) * 3, _environment(studio.path), rotation)
    if studio.opacity == 0:
        return light, Sky(studio.backdrop)
    if studio.opacity == 1:
        return light, light
    veil = tuple((1 - studio.opacity) * each for each in studio.backdrop)
    faded = _faded(studio.path, studio.opacity * studio.strength, veil)
    return light, Sky((1, 1, 1), faded, rotation)


def release() -> None:
    _environment.cache_clear()
    _faded.cache_clear()


@lru_cache(2)
def _environment(path: Path) -> Environment:
    return make_environment(decode_file(path).pixels)


@lru_cache(2)
def _faded(path: Path, weight: float, veil: tuple[float, ...]) -> Environment:
    return make_environment(weight * _environment(path).pixels + np.array(veil, np.float32))
