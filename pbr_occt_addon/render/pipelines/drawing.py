"""A line drawing: blank paper, with the model's depth for the overlays. The edges come on top."""

from collections.abc import Iterator

from ...scene.view import View
from ..film import Film
from ..gpu.state import clean_state
from ..passes.depth import draw_depth
from ..passes.opaque import clear
from .pipeline import Pipeline


class DrawingPipeline(Pipeline):
    def draw(self, view: View, ceiling: float) -> None:
        with clean_state():
            clear(view, (float(not self.options.transparent_film),) * 4)
        if self.options.is_live:
            draw_depth(self.geometry, view)

    def expose(self, film: Film, view: View, samples: int) -> Iterator[float]:
        return super().expose(film, view, 1)
