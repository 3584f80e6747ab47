"""The world as `tracing/world.glsl` reads it."""

from typing import Any, NamedTuple

import numpy as np

from ....common import Array
from ....ibl import equirect as maps
from ....ibl.specular import prefilter_steps
from ....model.sampling import halton
from ....progress import Steps, between
from ....scene.world import Environment, Sky, World
from ...gpu.blocks import uniform_buffer
from ...gpu.textures import upload
from ...lights.level_atlas import Atlas
from ..kernel import Texture
from ..layouts import WORLD, WORLD_SAMPLES_ACROSS

_BRIGHT = 2.0  # times the mean luminance
_MOST_ROWS, _FEWEST_ROWS, _IRRADIANCE_ROWS = 1024, 32, 256


class _Maps(NamedTuple):
    atlas: Atlas
    samples: Texture
    threshold: float = 1e30
    bright_integral: float = 0.0
    dim_mean: float = 1.0


class WorldLight:
    def __init__(self) -> None:
        self.light: dict[str, Any] = {}  # the kernels' inputs
        self.background: dict[str, Any] = {}  # the same, for rays from the camera
        self.has_bright_part = False
        self._lights: dict[Environment | None, _Maps] = {}
        self._backgrounds: dict[Environment | None, _Maps] = {}

    def load(self, world: World) -> Steps[None]:
        lit, seen = world.light.environment, world.background.environment
        if lit not in self._lights:
            self._lights = {lit: (yield from _light_maps(lit.pixels)) if lit else _plain_maps()}
        light = self._lights[lit]
        if seen not in self._backgrounds:
            if seen and (seen is not lit or not _is_kept_whole(seen.pixels)):
                self._backgrounds = {seen: _Maps(Atlas([seen.pixels]), light.samples)}
            else:
                self._backgrounds = {seen: light if seen else _plain_maps()}
        self.has_bright_part = light.bright_integral > 0
        self.light = _inputs(world.light, light)
        self.background = _inputs(world.background, self._backgrounds[seen])


def _inputs(sky: Sky, it: _Maps) -> dict[str, Any]:
    scale, maps = it.atlas.scale, ("radiance", "bright_irradiance", "dim_irradiance")
    block = WORLD.pack(
        rotation=sky.rotation,
        color=np.multiply(sky.color, scale),
        threshold=it.threshold / scale,
        bright_integral=it.bright_integral / scale,
        dim_mean=it.dim_mean / scale,
        atlas_shape=it.atlas.shape[:2],
        **dict(zip(maps, it.atlas.places[:, :2], strict=False)),
    )
    textures = {"world_map": it.atlas.texture, "world_samples": it.samples}
    return {"world_block": uniform_buffer(block), **textures}


def _is_kept_whole(pixels: Array) -> bool:
    return _FEWEST_ROWS <= len(pixels) <= _MOST_ROWS and pixels.shape[1] == 2 * len(pixels)


def _plain_maps() -> _Maps:
    white = np.ones((1, 2, 3), np.float32)
    return _Maps(Atlas([white, 0 * white, white]), upload(white))


def _light_maps(pixels: Array) -> Steps[_Maps]:
    if not _is_kept_whole(pixels):
        rows = int(np.clip(max(len(pixels), pixels.shape[1] // 2), _FEWEST_ROWS, _MOST_ROWS))
        pixels = yield from between(0, 0.2, maps.resize_steps(pixels, rows))
    areas = maps.solid_angles(*pixels.shape[:2])[:, None]
    # A matrix product would start BLAS's threads, which spin.
    values = 0.2126 * pixels[..., 0] + 0.7152 * pixels[..., 1] + 0.0722 * pixels[..., 2]
    mean = float((values * areas).sum()) / (4 * np.pi)
    excess = np.maximum(values - _BRIGHT * mean, 0)
    bright = pixels * (excess / np.maximum(values, 1e-30))[..., None]
    irradiances: list[Array] = []
    for index, part in enumerate((bright, pixels - bright)):
        small = yield from between(0.2, 0.2, maps.at_most_steps(part, _IRRADIANCE_ROWS))
        # At roughness 1, the specular map's kernel is the cosine.
        work = prefilter_steps(np.maximum(small, 0), [1.0])
        irradiances += yield from between(0.2 + 0.4 * index, 0.6 + 0.4 * index, work)
    masses = excess * areas
    total = float(masses.sum())
    samples = _directions(masses) if total > 0 else np.ones((1, 1, 3), np.float32)
    atlas = Atlas([pixels, *irradiances])
    return _Maps(atlas, upload(samples), _BRIGHT * mean, total, mean - total / (4 * np.pi))


def _directions(masses: Array) -> Array:
    """A square of directions in proportion to `masses`. Its neighbours are near in space."""
    height, width = masses.shape
    steps = np.arange(WORLD_SAMPLES_ACROSS)
    shifts = halton(steps, 2) + 0.5 / len(steps)
    down, across = (steps[:, None] + shifts) / len(steps), (steps + shifts[:, None]) / len(steps)
    running = np.cumsum(masses, dtype=np.float64)
    ends = np.r_[0, running[width - 1 :: width]]
    rows = (np.searchsorted(ends, down * ends[-1]) - 1).clip(0, height - 1)
    texels = np.searchsorted(running, ends[rows] + across * (ends[rows + 1] - ends[rows]))
    # A tent around each texel's centre, as the bilinear look-up spreads it.
    tent = np.random.default_rng(0).triangular(-0.5, 0.5, 1.5, (2, *rows.shape))
    polar = (texels // width + tent[0]) * (np.pi / height)
    turn = (0.5 - (texels % width + tent[1]) / width) * 2 * np.pi
    return np.dstack([np.sin(polar) * np.cos(turn), np.sin(polar) * np.sin(turn), np.cos(polar)])
