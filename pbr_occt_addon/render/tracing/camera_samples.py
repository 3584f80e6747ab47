"""Takes a batch of samples from the camera, through every see-through layer."""

from typing import Any, NamedTuple

import numpy as np

from ...common import Array
from ...ibl.progress import Steps
from .paths import MAX_LAYERS, Part, follow
from .pixels import SIGNALS, PixelSums, Sum
from .rows import luminance, zero_rows
from .scene_table import CATCHER, HOLDOUT
from .wavefront import Wavefront, by_program

_FAR_MIRRORED = 1e4  # times the depth: where the world stands in a reflection


class Samples(NamedTuple):
    x: Array  # in clip space
    y: Array
    paths: Array  # each one's index in the sequence of random numbers
    is_lit: Array  # it follows paths, and does not only add to the guides


class Backdrop(NamedTuple):
    world: dict[str, Any]  # the kernels' inputs for what the camera sees
    is_shown: bool
    is_porous: bool  # the scene may have layers
    has_catchers: bool


def take_samples(wave: Wavefront, samples: Samples, backdrop: Backdrop) -> Steps[PixelSums]:
    sums = PixelSums(len(samples.x), backdrop.has_catchers)
    sums.rows[Sum.MIRRORED, :, 3] = 1
    slots, nearest = np.arange(len(samples.x)), 0
    through = None  # what the nearer layers let pass, in colour and in w on average
    for _ in range(MAX_LAYERS):
        wave.start(samples.x[slots], samples.y[slots], samples.paths[slots], nearest)
        light = wave.extend(np.arange(len(slots)), **backdrop.world)
        hits, numbers = by_program(light[:, 3])
        has_layers = backdrop.is_porous or backdrop.has_catchers
        beyond = wave.read(1, len(slots)).take(hits, axis=0) if has_layers else light
        light[:, 3] = light[:, 3] < 0
        if not backdrop.is_shown:
            light[light[:, 3] > 0] = 0
        sums.add(Sum.EMISSION, slots, light if through is None else light * through)
        if not len(hits):
            break
        yield 0.0

        slots, through = slots[hits], None if through is None else through[hits]
        guides = wave.guide(hits, hits, numbers)
        passed = wave.read_transparency(len(hits)) if backdrop.is_porous else np.zeros((1, 3))
        layer = _Layer(sums, slots, guides, through)
        if backdrop.has_catchers and backdrop.is_shown:
            layer.add_background(beyond)
        yield from layer.light(wave, hits, numbers, samples.is_lit[slots])

        if not len(onward := np.flatnonzero(passed.any(axis=1))):
            break
        passed = np.column_stack([passed, passed.mean(axis=1)])[onward]
        slots, nearest = slots[onward], beyond[onward, 3] * (1 + 2e-6) + 1e-9
        through = passed if through is None else passed * through[onward]
    return sums


class _Layer:
    """The surfaces that some samples meet next."""

    def __init__(
        self, sums: PixelSums, slots: Array, guides: list[Array], through: Array | None
    ) -> None:
        self._sums, self._slots, self._guides, self._through = sums, slots, guides, through
        for guide in guides:
            guide[~np.isfinite(guide)] = 0  # a material's nodes may give anything
        bits = guides[3][:, 3].astype(np.int32)
        self._is_catcher = (bits & CATCHER != 0) & (bits & HOLDOUT == 0)
        self._depths = guides[0][:, 3].copy()
        self._parts = [
            (luminance(guides[index]) > 0) & (bits & HOLDOUT == 0) for index in (1, SIGNALS - 1)
        ]
        guides[3][:, 3] = self._is_catcher
        if through is not None or guides[Sum.EMISSION][:, 3].min() < 1:
            share = guides[Sum.EMISSION][:, 3] * (1 if through is None else through[:, 3])
            for guide in guides[:SIGNALS]:
                guide[:, 3] *= share
            guides[Sum.NORMAL] *= share[:, None]
        if through is not None:
            guides[Sum.EMISSION] *= through
            for guide in guides[:SIGNALS]:
                guide[:, :3] *= through[:, :3]
        if len(unseen := np.flatnonzero(bits & (CATCHER | HOLDOUT))):
            guides[Sum.EMISSION][unseen] = 0
            for guide in guides[:SIGNALS]:
                guide[unseen, :3] = 0
        for which, guide in enumerate(guides):
            sums.add(which, slots, guide)

    def add_background(self, beyond: Array) -> None:
        behind = beyond * self._guides[3][:, 3:]
        behind[:, 3] = self._guides[3][:, 3]
        self._sums.add(Sum.BEHIND, self._slots, behind)

    def light(self, wave: Wavefront, hits: Array, numbers: Array, is_lit: Array) -> Steps[None]:
        diffuse, specular = (np.flatnonzero(is_lit & part) for part in self._parts)
        chosen = np.concatenate([diffuse, specular])
        if not len(chosen):
            return
        order, numbers = by_program(numbers[chosen])
        own, parts = (
            hits[chosen[order]],
            np.where(order < len(diffuse), Part.DIFFUSE, Part.SPECULAR),
        )
        bits = CATCHER * self._is_catcher[chosen[order]]
        found = yield from follow(wave, own, own, numbers, parts, bits)
        for part, mine in ((Part.DIFFUSE, diffuse), (Part.SPECULAR, specular)):
            paths = np.flatnonzero(parts == part)  # in the order of `mine`, as the sort is stable
            self._add_light(part, mine, *(it.take(paths, axis=0) for it in found))

    def _add_light(
        self, part: Part, mine: Array, aimed: Array, met: Array, bounced: Array, unblocked: Array
    ) -> None:
        slots, first = self._slots[mine], 0 if part is Part.DIFFUSE else 2
        luck, distances, signatures = aimed[:, 3].copy(), met[:, 3], bounced[:, 3].copy()
        # The dim part of the world is as soft as a bounce, unless it is mirrored.
        (bounced if part is Part.DIFFUSE else aimed)[:] += met
        if (is_catcher := self._is_catcher[mine]).any():
            caught = zero_rows(len(mine))
            caught[:, 0] = unblocked - luminance(aimed) - luminance(bounced)
            caught[:, 1] = unblocked
            self._sums.add(Sum.CAUGHT, slots, caught * is_catcher[:, None])
            aimed[is_catcher] = bounced[is_catcher] = 0
        for signal, light, weight in ((first, aimed, luck), (first + 1, bounced, 1)):
            guide = self._guides[signal].take(mine, axis=0)
            if self._through is not None:
                light *= self._through[mine]
            light[:, 3] = luminance(guide) * weight
            self._sums.add(Sum.LIGHT + signal, slots, light)
            self._sums.add(Sum.LIT_GUIDE + signal, slots, guide)
        if part is Part.SPECULAR:
            mirrored = zero_rows(len(mine))
            # How far a reflection spreads on the surface, for each radian of its lobe.
            depths = abs(self._depths[mine]) + 1e-20
            nearness = np.minimum(distances / depths, _FAR_MIRRORED)
            mirrored[:, 0], mirrored[:, 1], mirrored[:, 2] = (
                signatures,
                nearness / (1 + nearness),
                1,
            )
            self._sums.add(Sum.MIRRORED, slots, mirrored)
