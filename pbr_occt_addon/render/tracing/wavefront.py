"""The rays in flight, and the kernels that move them on."""

from collections.abc import Iterator
from enum import IntEnum
from itertools import groupby
from typing import Any

import numpy as np

from ...common import Array
from ..geometry.draw_list import TextureSource
from ..gpu.programs import Program, include
from ..gpu.textures import new_texture
from . import programs
from .kernel import Texture, draw_into, kernel, new_slots, read_slots, run, upload_columns
from .scene_table import Shading

MISS, BLOCKED, _UNFINISHED = -1, -2, -3  # in place of a program's number, as in `traverse.glsl`
_PLACE = kernel(include("tracing/place.frag"), "color", "source", constants=(("INT", "left"),))


class Page(IntEnum):
    """What `material.frag` writes. Further pages hold a lobe's extra inputs."""

    GUIDE = 0
    SHADOW = 1
    LOBE = 2


class TooManyBoxes(Exception):
    """A ray gave up before it had tried all that lay in its way."""


class Wavefront:
    """A *source* is the slot of a ray, and a *hit* is a slot of the last traversal."""

    def __init__(self, capacity: int, textures: TextureSource) -> None:
        self.capacity, self._textures = capacity, textures
        self.inputs: dict[str, Any] = {}  # the scene's, for every kernel
        self.shadings: list[Shading] = []
        self.has_lights = False
        self.seed = self._depth = 0  # each pair draws random numbers of its own
        self._rays, self._next_rays = self._new(3), self._new(3)
        self._surface = self._new(programs.PAGE_ROWS)
        self._results = self._new(programs.PAGE_ROWS)
        self._hits, self._shadow_rays = self._new(2)
        self._extras: Texture | None = None

    def start(self, x: Array, y: Array, paths: Array, nearest: Any) -> None:
        """Make rays from the camera, through places in clip space."""
        self._depth = 0
        self._run(programs.CAMERA, self._rays, upload_columns(x, y, paths, nearest), 0, len(x))

    def extend(self, sources: Array, **world: Any) -> Array:
        """For each, the light that it gathers and the program that shades its hit."""
        targets = [self._hits, *self._results[:2]]
        self._run(programs.EXTEND, targets, upload_columns(sources), 0, len(sources), **world)
        return _checked(self.read(0, len(sources)))

    def block(self, sources: Array, nearest: Any, passed_side: Array) -> Array:
        """For each shadow ray: the distances to its hit and its light, 0, and the hit's program."""
        queue, targets = (
            upload_columns(sources, nearest, passed_side),
            [self._hits, self._results[0]],
        )
        self._run(programs.SHADOW, targets, queue, 0, len(sources), directions=self._shadow_rays)
        return _checked(self.read(0, len(sources)))

    def guide(self, hits: Array, sources: Array, numbers: Array) -> list[Array]:
        """The outputs of `guide.frag`. Here and below, the programs' `numbers` are in order."""
        queue = upload_columns(hits, sources)
        self._shade(queue, _runs(numbers), Page.GUIDE, self._surface)
        has_coats = any("coat" in it.shape.features for it in self.shadings)
        program = programs.guide_program("atlas" in self.inputs, has_coats)
        self._run(program, self._results, queue, 0, len(hits))
        return [self.read(index, len(hits)) for index in range(len(self._results))]

    def ask_shadow(self, hits: Array, sources: Array, numbers: Array) -> None:
        """Run the materials that shadow rays have met."""
        queue, runs = upload_columns(hits, sources), _runs(numbers)
        self._shade(queue, runs, Page.SHADOW, self._surface, directions=self._shadow_rays)

    def scatter(self, queue: Texture, numbers: Array, depth: int) -> tuple[Array, Array]:
        """Replace the rays by the next ones. Returns the `direct` and `glow` of `scatter.frag`."""
        self._depth = depth
        runs = _runs(numbers)
        self._shade(queue, runs, Page.LOBE, self._surface)
        targets = [*self._next_rays, self._shadow_rays, *self._results[:2]]
        for program, alike in self._by_features(runs):
            extras = self._gather_extras(queue, alike)
            self._run(program, targets, queue, alike[0][1], alike[-1][2], extras=extras)
        self._rays, self._next_rays = self._next_rays, self._rays
        return self.read(0, len(numbers)), self.read(1, len(numbers))

    def read(self, result: int, count: int) -> Array:
        return read_slots(self._results[result], count)

    def read_transparency(self, count: int) -> Array:
        return read_slots(self._surface[2], count)[:, :3]

    def read_emission(self, count: int) -> Array:
        return read_slots(self._surface[5], count)[:, :3]

    def _by_features(self, runs: list["_Run"]) -> Iterator[tuple[Program, list["_Run"]]]:
        def program_of(run: _Run) -> Program:
            shading = self.shadings[run[0]]
            return programs.scatter_program(shading.shape, shading.has_glass, self.has_lights)

        return ((program, list(alike)) for program, alike in groupby(runs, program_of))

    def _gather_extras(self, queue: Texture, runs: list["_Run"]) -> Texture | None:
        rows = programs.extra_rows(self.shadings[runs[0][0]].shape)
        width, height = self._hits.width, self._hits.height
        if rows and (self._extras is None or self._extras.width < rows * width):
            self._extras = new_texture(rows * width, height)
        used = runs[0][1] // (2 * width) * 2, -(-runs[-1][2] // (2 * width)) * 2
        scratch = [*self._next_rays, *self._results[2:5]]  # only the earlier slots are taken
        for row in range(rows):
            page, index = divmod(row, programs.PAGE_ROWS)
            if not index:
                self._shade(queue, runs, Page.LOBE + 1 + page, scratch)
            assert self._extras
            inputs = {"source": scratch[index], "left": row * width}
            draw_into(
                _PLACE, [self._extras], (row * width, used[0], width, used[1] - used[0]), inputs
            )
        return self._extras

    def _shade(
        self, queue: Texture, runs: list["_Run"], page: int, targets: list[Texture], **inputs: Any
    ) -> None:
        for number, start, stop in runs:
            shape, textures, _ = self.shadings[number]
            images = {f"image{index}": self._textures(it) for index, it in enumerate(textures)}
            program = programs.material_program(shape)
            self._run(program, targets, queue, start, stop, page=page, **images, **inputs)

    def _run(
        self, program: Program, targets: list[Texture], queue: Texture, *span: int, **inputs: Any
    ) -> None:
        own: dict[str, Any] = dict(
            zip(("origins", "directions", "states"), self._rays, strict=True)
        )
        own |= {f"surface_{index}": it for index, it in enumerate(self._surface)}
        own |= {"queue": queue, "hits": self._hits, "seed": self.seed << 8 | self._depth}
        run(program, targets, span[0], span[1], self.inputs | own | inputs)

    def _new(self, count: int) -> list[Texture]:
        return [new_slots(self.capacity) for _ in range(count)]


_Run = tuple[int, int, int]  # a program's number, and its slots' start and stop


def by_program(numbers: Array) -> tuple[Array, Array]:
    """The slots that hold a hit, in the order of their programs, and those programs."""
    hits = np.flatnonzero(numbers >= 0)
    keys = numbers[hits].astype(np.int32)
    if len(keys) and keys.min() != keys.max():
        order = np.argsort(keys.astype(np.min_scalar_type(keys.max())), kind="stable")
        return hits[order], keys[order]
    return hits, keys


def _runs(numbers: Array) -> list[_Run]:
    starts = np.flatnonzero(np.diff(numbers, prepend=-1)).tolist()
    return list(zip(numbers[starts].tolist(), starts, [*starts[1:], len(numbers)], strict=True))


def _checked(results: Array) -> Array:
    if (results[:, 3] == _UNFINISHED).any():
        raise TooManyBoxes
    return results
