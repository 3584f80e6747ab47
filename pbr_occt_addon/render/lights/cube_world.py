"""A `CubeWorld` on the GPU: its light for the surfaces, and the background."""

import math

import gpu
import numpy as np

from ...common import Array
from ...ibl.occt_viewer import LEVELS
from ...scene.view import View
from ...scene.world import CubeWorld
from ..counters import counters
from ..gpu.blocks import mat4
from ..gpu.programs import Program, bind, include
from ..gpu.textures import draw_fullscreen, upload
from .world import pack_sky

_BACKGROUND = Program(
    vertex=include("passes/background.vert"),
    fragment=include("occt/background.frag"),
    varyings=(("VEC3", "ray"),),
    constants=(("MAT4", "rays"),),
    samplers=("faces",),
)
_ORTHOGRAPHIC_SLOPE = math.tan(math.radians(45 / 2))


class GpuCubeWorld:
    block: gpu.types.GPUUniformBuf
    _faces: gpu.types.GPUTexture

    def __init__(self) -> None:
        self.samplers: dict[str, gpu.types.GPUTexture] = {}
        self._world: CubeWorld | None = None

    def load(self, world: CubeWorld) -> None:
        old, self._world = self._world, world
        if world is old:
            return
        if not old or old.specular is not world.specular:
            counters["environment_uploads"] += 1
            atlas = upload(world.specular / np.float32(255), "RGBA16F")
            self.samplers = {"lut": upload(world.lut, "RG32F"), "atlas": atlas}
            self._faces = upload(world.background, "RGBA16F")
        self.block = pack_sky((1, 1, 1), world.harmonics, LEVELS)

    def draw_background(self, view: View) -> None:
        rays = view.rotation.T @ (view.rays if view.is_perspective else _fanned_rays(view))
        draw_fullscreen(bind(_BACKGROUND, rays=mat4(rays).ravel().tolist(), faces=self._faces))


def _fanned_rays(view: View) -> Array:
    """Behind an orthographic picture, OCCT shows 45 degrees along the shorter side."""
    stretch, offset = np.reshape(view.window, (2, 2))
    sides = np.array([view.width, view.height]) / stretch
    slopes = _ORTHOGRAPHIC_SLOPE * sides / sides.min()
    rays = np.diag([*(2 * stretch * slopes), -1])
    rays[:2, 2] = (2 * offset - 1) * slopes
    return rays
