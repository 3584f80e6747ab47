"""What the viewport and final renders ask of every look."""

import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from typing import Any

from ...progress import Steps
from ...scene.notice import Notice
from ...scene.options import Options
from ...scene.scene import Scene
from ...scene.view import View
from ..film import Film
from ..geometry.draw_list import DrawList, TextureSource
from ..passes.depth import draw_data

_LIVE_STEP = 0.04  # seconds between redraws of a viewport


def paced(steps: Steps[None], wait: Callable[[], None] = lambda: None) -> Steps[None]:
    """Many steps take less time than the redraw between them would."""
    start = time.monotonic()
    for fraction in steps:
        wait()
        if time.monotonic() - start > _LIVE_STEP or fraction >= 1:
            yield fraction
            start = time.monotonic()


class StartOver(Exception):
    """The frame cannot go on in this look. Prepare it again, and expose all of it anew."""


class Pipeline(ABC):
    """It keeps on the GPU what the last scene needed, for the next one to reuse."""

    def __init__(self, textures: TextureSource) -> None:
        self.geometry = DrawList(textures)
        self.options = Options()  # its look is the one that draws
        self.notices: tuple[Notice, ...] = ()  # of the scene that was last prepared

    def prepare(self, scene: Scene, world: Any, options: Options, view: View) -> None:
        """Bring the GPU's data up to date, for `view` and any part of it."""
        self.options = options
        self.geometry.load(scene)

    @abstractmethod
    def draw(self, view: View, ceiling: float) -> None:
        """One sample, into the bound framebuffer. No value exceeds `ceiling`."""

    def draw_draft(self, view: View, ceiling: float) -> bool:
        """As `draw`, for a view that moves. Returns whether it took a short cut."""
        self.draw(view, ceiling)
        return False

    def prepare_drafts(self, seconds: float) -> bool:
        """Work for about that long towards quicker drafts. Returns whether all is done."""
        return True

    def tightened(self, view: View) -> View:
        """The view to expose, for the picture of this one."""
        return self.geometry.tightened(view)

    def draw_data(self, view: View) -> None:
        draw_data(self.geometry, view)

    def expose(self, film: Film, view: View, samples: int) -> Iterator[float]:
        """Fill the film in short steps. Each yields the fraction done, and leaves a picture."""
        for sample in range(samples):
            film.add_sample(self.draw, view, sample)
            yield (sample + 1) / samples

    def wait(self, film: Film) -> None:
        """Until the GPU has done the last step."""
        film.wait()

    def is_done_after_one(self, samples: int) -> bool:
        """Whether `draw` alone gives the picture that `expose` would."""
        return samples == 1

    def anticipate(self, view: View) -> None:  # noqa: B027 (most have nothing to do)
        """Work for an idle moment, which spares a later edit a pause."""

    def release_targets(self) -> None:  # noqa: B027
        """Free what grows with the picture."""
