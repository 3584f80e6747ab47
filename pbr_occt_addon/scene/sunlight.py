"""Tells when the picture visibly lacks the shadow of a sun that is part of the world."""

from weakref import WeakKeyDictionary

import numpy as np

from .notice import NEEDS_WORLD_SHADOWS, Notice
from .scene import Scene
from .world import Environment, World

_SUN_CONTRAST = 30  # times the mean radiance
_SUN_SHARE = 0.1  # of all the light
_FLATNESS = 0.5  # a floor's height, over its shorter side
_NO_SHADOW = "its sun casts no shadow, and its light is softened, without World Shadows"
_sunny: WeakKeyDictionary[Environment, bool] = WeakKeyDictionary()


def sunlight_notices(scene: Scene, world: World) -> list[Notice]:
    environment = world.light.environment
    if environment is None or not any(world.light.color) or not _stands_on_floor(scene):
        return []
    if environment not in _sunny:
        _sunny[environment] = _has_sun(environment)
    notice = Notice("World", _NO_SHADOW, needs_rays=True, kind=NEEDS_WORLD_SHADOWS)
    return [notice] if _sunny[environment] else []


def _has_sun(environment: Environment) -> bool:
    green = environment.pixels[..., 1]
    areas = np.sin((np.arange(len(green)) + 0.5) * np.pi / len(green))
    total = green.sum(axis=1) @ areas
    is_sun = green > _SUN_CONTRAST * total / (areas.sum() * green.shape[1])
    return bool(green.sum(axis=1, where=is_sun) @ areas > _SUN_SHARE * total)


def _stands_on_floor(scene: Scene) -> bool:
    """Whether anything rises over the broadest flat object."""
    if len(scene.instances) < 2:
        return False
    counts = [group.stop - group.start for group in scene.groups]
    bounds = np.repeat([group.model.mesh.bounds for group in scene.groups], counts, axis=0)
    axes, places = scene.instances[:, :3, :3], scene.instances[:, :3, 3]
    centres = np.einsum("nij,nj->ni", axes, bounds.mean(axis=1)) + places
    halves = np.einsum("nij,nj->ni", abs(axes), (bounds[:, 1] - bounds[:, 0]) / 2)
    is_flat = halves[:, 2] < _FLATNESS * halves[:, :2].min(axis=1)
    floor = np.argmax(is_flat * halves[:, 0] * halves[:, 1])
    is_over = (abs(centres - centres[floor]) <= halves[floor])[:, :2].all(axis=1)
    is_over &= centres[:, 2] > centres[floor, 2]
    return bool(is_flat[floor] and is_over.any())
