"""Holds a scene for rays, and samples one tile of a picture."""

from typing import Any

import gpu
import numpy as np

from ...common import Array
from ...model.microfacet import albedo_table
from ...model.sheen import sheen_table
from ...progress import Steps, between
from ...scene.options import Options
from ...scene.scene import Scene
from ...scene.view import View
from ...scene.world import World
from ..geometry.draw_list import TextureSource
from ..gpu.blocks import pack_frame, uniform_buffer
from ..gpu.textures import upload
from ..lights.world import GpuWorld
from .camera_samples import Backdrop, Samples, take_samples
from .light_table import light_table
from .mesh_table import MeshTable
from .pixels import PixelSums
from .sampling import Round, filter_offsets, path_indices
from .scene_table import SceneTable
from .wavefront import Wavefront
from .world_light import WorldLight

# Samples in flight. No draw is longer than twice as many rays, whatever the picture's size.
_BATCH_ON_A_CARD, _BATCH_IN_SOFTWARE, _BATCH_LIVE_IN_SOFTWARE = 1 << 18, 1 << 16, 1 << 14


class Tracer:
    def __init__(self, textures: TextureSource) -> None:
        self._textures = textures
        self._meshes, self._table, self._world = MeshTable(), SceneTable(), WorldLight()
        self._loaded: tuple[Any, ...] = ()
        self._inputs: dict[str, Any] = {}
        self._has_lights = False
        self._options = Options()
        self._wave: Wavefront | None = None

    @property
    def has_catchers(self) -> bool:
        return self._table.has_catchers

    def load(self, scene: Scene, world: World, bakes: GpuWorld, options: Options) -> Steps[None]:
        """It builds only what has changed. It may be dropped at any step, and called anew."""
        self._options, table = options, self._table
        yield from between(0, 0.3, self._world.load(world))
        if self._loaded != (scene, options.shadows):
            self._loaded = ()
            meshes = list(dict.fromkeys(group.model.mesh for group in scene.groups))
            yield from between(0.3, 0.9, self._meshes.load(meshes))
            table.locate(scene)
            lights = light_table(scene, table.anchor, options.shadows)
            yield from between(0.9, 1, table.load(scene, self._meshes, lights.densities))
            self._inputs |= {"meshes": self._meshes.texture, "scene": table.texture}
            self._inputs["lights"], self._has_lights = lights.texture, bool(lights.light_count)
            self._loaded = scene, options.shadows
        if "albedos" not in self._inputs:
            albedos = np.concatenate([albedo_table(), sheen_table()[None][..., [0, 1, 2, 2]]])
            self._inputs["albedos"] = upload(albedos.reshape(-1, *albedos.shape[2:]), "RGBA16F")
        self._inputs.pop("atlas", None)
        self._inputs |= self._world.light | bakes.samplers | {"sky": bakes.block}

    def sample(
        self, sums: PixelSums, view: View, rounds: list[Round], first_seed: int
    ) -> Steps[None]:
        """Add the rounds' samples to the `sums` of this view's pixels."""
        wave = self._wavefront(view)
        backdrop = Backdrop(
            self._world.background,
            not self._options.transparent_film,
            self._table.is_porous,
            self._table.has_catchers,
        )
        total, done = sum(len(it.pixels) * it.samples for it in rounds), 0
        for index, each in enumerate(rounds):
            wave.seed = first_seed + index
            size = wave.capacity // 2 // each.samples
            for start in range(0, len(each.pixels), size):
                pixels = each.pixels[start : start + size]
                work = take_samples(wave, self._samples(view, each, pixels), backdrop)
                sums.absorb((yield from between(done / total, done / total, work)), pixels)
                done += len(pixels) * each.samples
                yield done / total

    def release_targets(self) -> None:
        self._wave = None

    def _samples(self, view: View, plan: Round, pixels: Array) -> Samples:
        y, x = np.divmod(pixels, view.width)
        size = 0 if plan.is_centred else self._options.filter_size
        offsets = 0.5 + filter_offsets(plan.number, plan.samples, size)
        left, bottom = view.corner
        return Samples(
            ((x + offsets[:, :1]) * (2 / view.width) - 1).ravel(),
            ((y + offsets[:, 1:]) * (2 / view.height) - 1).ravel(),
            path_indices(x + left, y + bottom, plan.samples).ravel(),
            np.repeat(np.arange(plan.samples) < plan.lit, len(pixels)),
            view.pixel_size,
        )

    def _wavefront(self, view: View) -> Wavefront:
        if gpu.platform.device_type_get() != "SOFTWARE":
            batch = _BATCH_ON_A_CARD
        else:
            batch = _BATCH_LIVE_IN_SOFTWARE if self._options.is_live else _BATCH_IN_SOFTWARE
        wave = self._wave = self._wave or Wavefront(2 * batch, self._textures)
        camera = [
            (*(view.eye - self._table.anchor), 0),
            view.plane_window,
            (*view.aperture, view.focus, 0),
            (*view.clip_range, 0, 0),
            (*view.pixel_size, 0, 0),
        ]
        blocks = {"frame": pack_frame(view), "camera": uniform_buffer(np.array(camera))}
        wave.inputs, wave.shadings = self._inputs | blocks, self._table.shadings
        wave.has_lights = self._has_lights
        return wave
