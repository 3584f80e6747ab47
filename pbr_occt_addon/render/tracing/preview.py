"""Improves a whole viewport at once, by small traced pictures, before its tiles are traced."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace

from ...progress import Steps
from ...scene.view import View
from ..film import Film
from ..gpu.textures import new_texture
from .kernel import Kernel

_PIXELS = 3_000, 30_000  # of each small picture
_PREVIEW = Kernel(
    "preview.frag", tables="rasterised traced", constants=["float ceiling", "ivec4 sizes"]
)


def previews(
    film: Film, view: View, trace: Callable[[Film, View], Steps[None]]
) -> Iterator[Steps[None]]:
    """The work for each. The film holds one rasterised sample, and `trace` fills another film."""
    rasterised = film.sum

    def preview(small: Film) -> Steps[None]:
        yield from trace(small, replace(view, width=small.size[0], height=small.size[1]))
        if film.sum is rasterised:
            film.sum = new_texture(*film.size)
        inputs = {"rasterised": rasterised, "traced": small.sum, "ceiling": film.ceiling}
        _PREVIEW.draw([[film.sum]], inputs | {"sizes": (*film.size, *small.size)})

    for pixels in _PIXELS:
        if (scale := math.sqrt(pixels / math.prod(film.size))) < 0.5:
            width, height = (max(round(scale * side), 1) for side in film.size)
            yield preview(Film(width, height, film.ceiling))
