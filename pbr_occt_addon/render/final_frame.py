"""Renders final frames in tiles, and keeps the scene on the GPU from one frame to the next."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import gpu
import numpy as np

from ..common import Array
from ..scene.options import Options
from ..scene.scene import Scene
from ..scene.view import View
from .edges.layer import EdgeLayer
from .film import Film
from .geometry.draw_list import TextureSource
from .gpu.bindings import forget_textures
from .passes.depth import NO_DEPTH
from .pipelines import Pipeline, pipeline_for

TILE = 2048  # bounds a draw's time and the GPU's memory, whatever the picture's size
PASSES = ("Combined", "Depth", "Normal")


class FinalRenderer:
    pipeline: Pipeline

    def __init__(self, textures: TextureSource) -> None:
        self.film: Film | None = None
        self._textures = textures

    def prepare(self, scene: Scene, world: Any, options: Options, view: View) -> View:
        """Returns the view to draw, whole or in parts."""
        forget_textures()
        kind = pipeline_for(options)
        if type(getattr(self, "pipeline", None)) is not kind:
            self.pipeline = kind(self._textures)
        self.pipeline.prepare(scene, world, options, view)
        if options.edges:
            self.pipeline.geometry.load(scene)
        return self.pipeline.tightened(view)

    def expose(self, view: View, samples: int) -> Iterator[float]:
        """Each step ends when the GPU has done it, so that progress and Esc follow the work."""
        if self.film is None or self.film.size != (view.width, view.height):
            self.film = Film(view.width, view.height)
        for fraction in self.pipeline.expose(self.film, view, samples):
            self.pipeline.wait(self.film)
            yield fraction

    def read_passes(self, view: View, with_data: bool) -> dict[str, Array]:
        """Pixels by the name of their pass, bottom row first."""
        assert self.film
        passes = {"Combined": self.film.read()}
        if edges := self.pipeline.options.edges:
            (layer := EdgeLayer()).prepare(self.pipeline.geometry, view, edges)
            ink = self.film.read_drawing(partial(self._draw_edges, layer), view)
            inked = ink[..., 3] > 0
            passes["Combined"][inked] = (
                ink[inked] + (1 - ink[inked, 3:]) * passes["Combined"][inked]
            )
        if with_data:
            data = self.film.read_drawing(self.pipeline.draw_data, view)
            passes |= {"Normal": data[..., :3], "Depth": np.minimum(data[..., 3], NO_DEPTH)}
        return passes

    def _draw_edges(self, layer: EdgeLayer, view: View) -> None:
        gpu.state.active_framebuffer_get().clear(color=(0, 0, 0, 0))
        layer.draw()

    def release_targets(self) -> None:
        self.film = None
        if hasattr(self, "pipeline"):
            self.pipeline.release_targets()


def tiles(width: int, height: int) -> Iterator[tuple[int, int, int, int]]:
    rows = TILE * 9 // 16  # a wide picture is one tile, and its 2 x 2 samples fit a small card
    for y in range(0, height, rows):
        for x in range(0, width, TILE):
            yield x, y, min(TILE, width - x), min(rows, height - y)
