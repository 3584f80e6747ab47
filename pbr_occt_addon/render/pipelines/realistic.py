"""The Realistic look: path tracing, with few paths and a denoiser that is guided by the bakes.

While a viewport moves, and past the tracer's limits, the Standard pipeline that it holds draws.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import pairwise, product

import numpy as np

from ...progress import Steps, between, in_turn
from ...scene.look import Look
from ...scene.notice import Notice
from ...scene.options import Options
from ...scene.scene import Scene
from ...scene.view import View
from ...scene.world import World
from ..film import Film
from ..geometry.draw_list import TextureSource
from ..tracing.denoiser.develop import develop
from ..tracing.denoiser.network import REACH
from ..tracing.limits import PastLimit, why_too_large
from ..tracing.preview import previews
from ..tracing.tracer import Tracer
from .pipeline import Pipeline, StartOver, paced
from .standard import StandardPipeline

TILE = 1024, 768  # bounds the memory of the pixels' sums
_LIVE_TILE = 512, 512  # a pass over a whole tile is one step
_DENOISED_IN_A_STEP, _DENOISED_IN_A_LIVE_STEP = 1 << 20, 1 << 16  # pixels


class RealisticPipeline(Pipeline):
    def __init__(self, textures: TextureSource) -> None:
        super().__init__(textures)
        self._standard, self._tracer = StandardPipeline(textures), Tracer(textures)
        self.geometry = self._standard.geometry
        self._scene = Scene()
        self._refusal: str | None = None

    def prepare(self, scene: Scene, world: World, options: Options, view: View) -> None:
        """This decides which of the two draws the frame."""
        if scene is not self._scene:
            self._refusal = why_too_large(scene)
        self._scene, self._world, self._view = scene, world, view
        look = Look.STANDARD if self._refusal else Look.REALISTIC
        self.options, self.notices = replace(options, look=look, restore_energy=True), ()
        if self._refusal:
            message = (
                f"{self._refusal}, which is past the Realistic look's limit; Standard is drawn"
            )
            self.notices = (Notice("Scene", message),)
        if options.is_live or self._refusal:
            self._standard.prepare(scene, world, self.options, view)

    def expose(self, film: Film, view: View, samples: int) -> Iterator[float]:
        if self.options.look is Look.STANDARD:
            return self._standard.expose(film, view, samples)
        # Depths that were tightened for the rasteriser would cut off shadow catchers.
        steps = self._trace(film, view.clipped(*self._view.clip_range), samples)
        if self.options.is_live:
            film.add_sample(self.draw, view, 0)  # its depth stays, for the overlays
        return steps

    def load_for_rays(self) -> Steps[None]:
        self._standard.world.load(self._world)
        return self._tracer.load(self._scene, self._standard.world, self.options, self._view)

    def _trace(self, film: Film, view: View, samples: int) -> Steps[None]:
        loading, tracing = self.load_for_rays(), self._trace_tiles(film, view, samples)
        try:
            if not self.options.is_live:
                yield from between(0, 0.05, loading)
                return (yield from between(0.05, 0.99, tracing))
            yield from paced(between(0, 0.04, loading))
            for preview in previews(film, view, partial(self._trace_tiles, samples=1)):
                yield from paced(between(0.04, 0.04, preview))
                yield 0.04
            yield from paced(between(0.05, 0.99, tracing))
        except PastLimit as reason:
            self._refusal = str(reason)
            raise StartOver from reason
        self._tracer.release_targets()
        yield 1.0

    def _trace_tiles(self, film: Film, view: View, samples: int) -> Steps[None]:
        tiles = _tiles(view, _LIVE_TILE if self.options.is_live else TILE)
        yield from in_turn([self._trace_tile(film, view, part, samples) for part in tiles])

    def _trace_tile(
        self, film: Film, view: View, part: tuple[int, int, int, int], samples: int
    ) -> Steps[None]:
        (x, y, width, height), (left, bottom, right, top) = part, self._margins(view, *part)
        tile = view.cropped(x - left, y - bottom, left + width + right, bottom + height + top)
        sums = yield from between(0, 0.8, self._tracer.trace(tile, samples))
        step = _DENOISED_IN_A_LIVE_STEP if self.options.is_live else _DENOISED_IN_A_STEP
        has_catchers = self._tracer.scene.has_catchers
        work = develop(sums, has_catchers, samples, step, film, (left - x, bottom - y), part)
        yield from between(0.8, 1, work)

    def wait(self, film: Film) -> None:
        if self.options.look is Look.STANDARD:  # the tracer's steps end in read-backs of their own
            super().wait(film)

    def draw(self, view: View, ceiling: float) -> None:
        self._standard.draw(view, ceiling)

    def draw_draft(self, view: View, ceiling: float) -> bool:
        return self._standard.draw_draft(view, ceiling)

    def prepare_drafts(self, seconds: float) -> bool:
        return self._standard.prepare_drafts(seconds)

    def anticipate(self, view: View) -> None:
        self._standard.anticipate(view)

    def draw_data(self, view: View) -> None:
        self.geometry.load(self._scene)
        super().draw_data(super().tightened(view))

    def tightened(self, view: View) -> View:
        is_rasterised = self.options.is_live or self.options.look is Look.STANDARD
        return self._standard.tightened(view) if is_rasterised else view

    def is_done_after_one(self, samples: int) -> bool:
        return self.options.look is Look.STANDARD and self._standard.is_done_after_one(samples)

    def release_targets(self) -> None:
        self._standard.release_targets()
        self._tracer.release_targets()

    def _margins(self, view: View, x: int, y: int, width: int, height: int) -> list[int]:
        """The denoiser reads past a tile's edges, wherever the picture goes on."""
        (left, bottom), (across, up) = view.corner, view.whole_size
        if self.options.is_live:
            left, bottom, across, up = 0, 0, view.width, view.height
        room = left + x, bottom + y, across - left - x - width, up - bottom - y - height
        return np.clip(room, 0, REACH).tolist()


def _tiles(view: View, largest: tuple[int, int]) -> Iterator[tuple[int, int, int, int]]:
    columns, rows = (
        pairwise(np.linspace(0, side, math.ceil(side / longest) + 1).astype(int).tolist())
        for side, longest in zip((view.width, view.height), largest, strict=True)
    )
    return ((x, y, right - x, top - y) for (y, top), (x, right) in product(rows, columns))
