"""Holds a scene for rays, and traces one tile of a picture."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import gpu
import numpy as np

from ...model.microfacet import albedo_table
from ...model.sheen import sheen_table
from ...progress import Steps, between
from ...scene.options import Options
from ...scene.scene import Scene
from ...scene.view import FADE_MARGIN, View
from ..geometry.draw_list import TextureSource
from ..gpu.blocks import pack_frame, uniform_buffer
from ..gpu.compat import is_software
from ..gpu.textures import upload
from ..lights.world import GpuWorld
from .camera_samples import CameraSamples, new_sums
from .layouts import CAMERA
from .masks import Masks
from .paths import Paths
from .sampling import Round, Sampler
from .shading import Lighting, TracedScene
from .tables.lights import lights_of
from .tables.meshes import MeshTable
from .tables.scene import SceneTable, anchor_for
from .tables.world import WorldLight

# Camera samples in flight, and twice as many paths. No draw is longer, whatever the picture's size.
_BATCH, _BATCH_LIVE_IN_SOFTWARE, _LEAST_BATCH = 1 << 18, 1 << 14, 1 << 12
_LAMPS_IN_A_BATCH = 64  # with more it shrinks, as every vertex weighs every lamp


class Tracer:
    scene: TracedScene

    def __init__(self, textures: TextureSource) -> None:
        self._textures = textures
        self._meshes, self._table, self._world = MeshTable(), SceneTable(), WorldLight()
        self._loaded: tuple[Any, ...] = ()
        self._albedos: gpu.types.GPUTexture | None = None
        self._samples: CameraSamples | None = None

    def load(self, scene: Scene, bakes: GpuWorld, options: Options, view: View) -> Steps[None]:
        """It builds only what has changed. It may be dropped at any step, and called anew."""
        self._options, self._anchor, table = options, anchor_for(scene, view), self._table
        yield from between(0, 0.3, self._world.load(bakes.world))
        if self._loaded != (wanted := (scene, options.shadows, *self._anchor)):
            self._loaded = ()
            meshes = list(dict.fromkeys(group.model.mesh for group in scene.groups))
            yield from between(0.3, 0.9, self._meshes.load(meshes))
            self._lights = lights_of(scene, self._meshes, self._anchor, options.shadows)
            yield from between(0.9, 1, table.load(scene, self._meshes, self._lights, self._anchor))
            self._loaded = wanted
        if self._albedos is None:
            albedos = np.concatenate([albedo_table(), sheen_table()[None][..., [0, 1, 2, 2]]])
            self._albedos = upload(albedos.reshape(-1, *albedos.shape[2:]), "RGBA16F")
        tables = {"meshes": self._meshes.texture, "scene": table.texture, "albedos": self._albedos}
        kinds = self._world.has_bright_part, self._lights.lamp_count > 0, self._lights.has_meshes
        self.scene = TracedScene(
            tables | self._world.light | bakes.samplers | {"sky": bakes.block},
            self._world.background,
            table.shadings,
            Lighting(*kinds, table.shadows),
            self._textures,
            table.has_layers,
            table.has_catchers,
        )

    def trace(self, view: View, samples: int) -> Steps[dict[str, Any]]:
        """Returns the pixels' sums and the view's blocks, by their names in the kernels."""
        inputs = self._view_blocks(view)
        scene = replace(self.scene, inputs=self.scene.inputs | inputs, masks=Masks())
        inputs |= new_sums(view.width, view.height)
        sampler = Sampler(view, samples, self._options.filter_size, inputs)
        queues = self._queues(view.width * view.height * samples)
        yield from between(0, 0.5, _take(queues, scene, sampler.first_rounds()))
        yield 0.5
        yield from between(0.5, 1, _take(queues, scene, sampler.further_rounds()))
        queues.paths.check()
        return inputs

    def release_targets(self) -> None:
        self._samples = None

    def _queues(self, most_samples: int) -> CameraSamples:
        is_slow = self._options.is_live and is_software()
        batch = _BATCH_LIVE_IN_SOFTWARE if is_slow else _BATCH
        batch //= 1 + self._lights.lamp_count // _LAMPS_IN_A_BATCH
        batch = max(min(batch, most_samples // 2), _LEAST_BATCH)
        if self._samples is None or self._samples.capacity != batch:
            self._samples = CameraSamples(batch, Paths(2 * batch, counts_often=is_slow))
        return self._samples

    def _view_blocks(self, view: View) -> dict[str, Any]:
        camera = CAMERA.pack(
            eye=view.eye - self._anchor,
            focus=view.focus,
            window=view.plane_window,
            aperture=view.aperture,
            clip=view.clip_range,
            pixel_width=view.pixel_size,
            size=(view.width, view.height),
            corner=view.corner,
            shows_world=not self._options.transparent_film,
            fade_margin=FADE_MARGIN * self._options.fades_catchers,
        )
        return {"frame": pack_frame(view), "camera_block": uniform_buffer(camera)}


def _take(queues: CameraSamples, scene: TracedScene, rounds: Iterator[Round]) -> Steps[None]:
    for plan, total in rounds:
        index, count = plan["round"]
        yield index / count
        batches = -(-total // queues.capacity)
        for batch in range(batches):
            first, stop = (total * it // batches for it in (batch, batch + 1))
            start, end = ((index + it / total) / count for it in (first, stop))
            yield from between(start, end, queues.take(scene, plan, first, stop - first))
