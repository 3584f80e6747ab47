"""The Realistic look: path tracing, with about one path a pixel and a filter guided by the bakes.

While a viewport moves, and past the tracer's limits, it draws as the Standard look.
"""

import math
import time
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise, product

import numpy as np

from ...common import Array
from ...progress import Steps, between
from ...scene.notice import Notice
from ...scene.options import Options
from ...scene.scene import Scene
from ...scene.view import View
from ...scene.world import World
from ..film import Film
from ..geometry.draw_list import TextureSource
from ..tracing import denoise
from ..tracing.filter_network import REACH
from ..tracing.limits import why_too_large
from ..tracing.pixels import PixelSums
from ..tracing.sampling import first_rounds, further_rounds
from ..tracing.tracer import Tracer
from ..tracing.wavefront import TooManyBoxes
from .standard import StandardPipeline

TILE = 1024  # bounds the memory of the pixels' sums
_LIVE_TILE = 512  # numpy's work on a whole tile is one step
_WIDE_FILTER = 2.5  # pixels: it reaches past the neighbours by which edges are found
_LIVE_STEP = 0.05  # seconds between redraws of a viewport


class RealisticPipeline(StandardPipeline):
    def __init__(self, textures: TextureSource) -> None:
        super().__init__(textures)
        self._tracer = Tracer(textures)

    def prepare(self, scene: Scene, world: World, options: Options, view: View) -> None:
        if scene is not getattr(self, "_scene", None):
            self._refuse(why_too_large(scene))
        self._scene, self._view = scene, view
        self.options = replace(options, restore_energy=True)
        self._world.load(world)
        if options.is_live or self.notices:
            self._prepare_rasters()

    def expose(self, film: Film, view: View, samples: int) -> Iterator[float]:
        if self.options.is_live:
            film.add_sample(self.draw, view, 0)  # its depth stays, for the overlays
        if not self.notices:
            try:
                steps = self._trace(film, view, samples)
                return (yield from _paced(steps) if self.options.is_live else steps)
            except TooManyBoxes:
                self._refuse("too many of its faces lie along one ray")
                self._prepare_rasters()
        yield from super().expose(film, view, samples)

    def load_for_rays(self) -> Steps[None]:
        return self._tracer.load(self._scene, self._world.world, self._world, self.options)

    def _trace(self, film: Film, view: View, samples: int) -> Steps[None]:
        yield from between(0, 0.05, self.load_for_rays())
        tiles = list(_tiles(view, _LIVE_TILE if self.options.is_live else TILE))
        for index, (x, y, width, height) in enumerate(tiles):
            left, bottom, right, top = self._margins(view, x, y, width, height)
            tile = view.cropped(x - left, y - bottom, left + width + right, bottom + height + top)
            start, end = (0.05 + 0.94 * it / len(tiles) for it in (index, index + 1))
            picture = yield from between(start, end, self._trace_tile(tile, samples))
            film.paste(picture[bottom : bottom + height, left : left + width], x, y)
        if self.options.is_live:
            self._tracer.release_targets()
        yield 1.0

    def _trace_tile(self, view: View, samples: int) -> Steps[Array]:
        tracer, size = self._tracer, (view.width, view.height)
        sums = PixelSums(view.width * view.height, tracer.has_catchers)
        is_blurred = any(view.aperture) or self.options.filter_size > _WIDE_FILTER
        everywhere = first_rounds(*size, samples, is_blurred)
        yield from between(0, 0.55, tracer.sample(sums, view, everywhere, 0))
        where_needed = further_rounds(sums, view, samples)
        yield from between(0.55, 0.85, tracer.sample(sums, view, where_needed, len(everywhere)))
        return (yield from between(0.85, 1, denoise.develop(sums, view)))

    def draw_data(self, view: View) -> None:
        self._prepare_rasters()
        super().draw_data(super().tightened(view))

    def tightened(self, view: View) -> View:
        return super().tightened(view) if self.options.is_live or self.notices else view

    def is_done_after_one(self, samples: int) -> bool:
        return bool(self.notices) and super().is_done_after_one(samples)

    def release_targets(self) -> None:
        super().release_targets()
        self._tracer.release_targets()

    def _prepare_rasters(self) -> None:
        super().prepare(self._scene, self._world.world, self.options, self._view)

    def _refuse(self, reason: str | None) -> None:
        message = f"{reason}, which is past the Realistic look's limit; Standard is drawn"
        self.notices = (Notice("Scene", message),) if reason else ()

    def _margins(self, view: View, x: int, y: int, width: int, height: int) -> list[int]:
        """The filter reads past a tile's edges, wherever the picture goes on."""
        (left, bottom), (across, up) = view.corner, view.whole_size
        if self.options.is_live:
            left, bottom, across, up = 0, 0, view.width, view.height
        room = left + x, bottom + y, across - left - x - width, up - bottom - y - height
        return np.clip(room, 0, REACH).tolist()


def _paced(steps: Steps[None]) -> Steps[None]:
    """Many steps take less time than the redraw between them would."""
    start = time.monotonic()
    for fraction in steps:
        if time.monotonic() - start > _LIVE_STEP or fraction >= 1:
            yield fraction
            start = time.monotonic()


def _tiles(view: View, longest: int) -> Iterator[tuple[int, int, int, int]]:
    columns, rows = (
        pairwise(np.linspace(0, side, math.ceil(side / longest) + 1).astype(int).tolist())
        for side in (view.width, view.height)
    )
    return ((x, y, right - x, top - y) for (y, top), (x, right) in product(rows, columns))
