"""The world on the GPU: its light for the surfaces, and the background."""

import math

import gpu
import numpy as np
from numpy.typing import ArrayLike

from ...common import Array, Color
from ...scene.view import View
from ...scene.world import Sky, World
from ..gpu.blocks import MAX_LEVELS, block_defines, mat4, uniform_buffer
from ..gpu.programs import Program, bind, include
from ..gpu.textures import draw_fullscreen, upload
from .level_atlas import Atlas

# For each harmonic, the basis function's constant times the cosine lobe's factor over pi.
_HARMONIC_FACTORS = np.array(
    [1 / 2, *(np.array([-1, 1, -1]) / math.sqrt(3)), 0, 0, 0, 0, 0]
) / math.sqrt(math.pi)
_HARMONIC_FACTORS[4:] = np.array([2, -2, 1 / math.sqrt(3), -2, 1]) * math.sqrt(15 / math.pi) / 16

_SMOOTH_TEXEL = 6  # pixels

_BACKGROUND = Program(
    vertex=include("passes/background.vert"),
    fragment=include("passes/background.frag"),
    types=include("lib/blocks.glsl"),
    defines=tuple(block_defines().items()),
    varyings=(("VEC3", "ray"),),
    constants=(("MAT4", "rays"), ("FLOAT", "ceiling")),
    blocks=(("Sky", "sky"),),
    samplers=("atlas",),
)


class GpuWorld:
    world: World
    block: gpu.types.GPUUniformBuf

    def __init__(self) -> None:
        self.samplers: dict[str, gpu.types.GPUTexture] = {}
        self._specular: Atlas | None = None
        self._background: Atlas | None = None

    def load(self, world: World) -> None:
        """It keeps every upload that still holds."""
        old = getattr(self, "world", None)
        if world is old:
            return
        self.world = world
        lut = self.samplers["lut"] if old and old.lut is world.lut else upload(world.lut, "RG32F")
        if not old or old.specular is not world.specular:
            maps = world.specular.maps if world.specular else ()
            self._specular = Atlas(maps, side_by_side=True) if maps else None
        if old and old.background.environment is not world.background.environment:
            self._background = None
        coefficients = world.harmonics.coefficients if world.harmonics else None
        self.block = _pack(world.light, self._specular, coefficients)
        self.samplers = {"lut": lut} | ({"atlas": self._specular.texture} if self._specular else {})

    def block_with(self, coefficients: Array | None) -> gpu.types.GPUUniformBuf:
        """`block`, with other harmonics."""
        return _pack(self.world.light, self._specular, coefficients)

    def clear_color(self, ceiling: float) -> tuple[float, ...]:
        return (*np.clip(self.world.background.color, 0, ceiling).tolist(), 1.0)

    def is_smooth_in(self, view: View) -> bool:
        """Whether the background is magnified so far that it needs no anti-aliasing."""
        environment, angle = self.world.background.environment, view.pixel_size[1]
        return environment is None or _SMOOTH_TEXEL * angle < math.pi / len(environment.pixels)

    def draw_background(
        self, view: View, ceiling: float, cover: gpu.types.GPUBatch | None = None
    ) -> None:
        sky = self.world.background
        if sky.environment is None:
            return
        self._background = self._background or Atlas([sky.environment.pixels])
        block = _pack(sky, self._background, None)
        rays = np.array(sky.rotation) @ view.rotation.T @ view.rays
        inputs = {"rays": mat4(rays).ravel().tolist(), "atlas": self._background.texture}
        draw_fullscreen(bind(_BACKGROUND, inputs, sky=block, ceiling=ceiling), cover)


def _pack(sky: Sky, atlas: Atlas | None, coefficients: Array | None) -> gpu.types.GPUUniformBuf:
    rotation, harmonics = np.array(sky.rotation), np.zeros((9, 3))
    if coefficients is not None:
        harmonics = _turned(coefficients * _HARMONIC_FACTORS[:, None], rotation)
    if atlas is None:
        return pack_sky(sky.color, harmonics)
    count, scale = len(atlas.places), atlas.scale
    return pack_sky(sky.color, harmonics / scale, count, rotation, atlas)


def pack_sky(
    color: Color,
    harmonics: Array,
    level_count: int = 1,
    rotation: Array | None = None,
    atlas: Atlas | None = None,
) -> gpu.types.GPUUniformBuf:
    """`Sky` of lib/blocks.glsl."""
    rows: list[ArrayLike] = [
        mat4(np.eye(3) if rotation is None else rotation),
        (*color, level_count - 1),
        (*np.multiply(color, atlas.scale if atlas else 1), 0),
        atlas.shape if atlas else np.zeros(4),
        np.pad(harmonics, ((0, 0), (0, 1))),
        atlas.places if atlas else np.zeros(4),
    ]
    return uniform_buffer(np.vstack(rows), 4 * (16 + MAX_LEVELS))


def _turned(terms: Array, rotation: Array) -> Array:
    """The terms of lib/harmonics.glsl for f(rotation @ n), by way of f = c + b . n + n . Q n."""
    c, y, z, x, xy, yz, zonal, xz, sectoral = terms
    x, y, z = rotation.T @ [x, y, z]
    Q = np.array(
        [
            [sectoral - zonal, xy / 2, xz / 2],
            [xy / 2, -sectoral - zonal, yz / 2],
            [xz / 2, yz / 2, 2 * zonal],
        ]
    )
    Q = np.einsum("ki,klc,lj->ijc", rotation, Q, rotation)
    return np.array(
        [c, y, z, x, 2 * Q[0, 1], 2 * Q[1, 2], Q[2, 2] / 2, 2 * Q[0, 2], (Q[0, 0] - Q[1, 1]) / 2]
    )
