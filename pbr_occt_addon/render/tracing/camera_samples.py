"""Takes a batch of samples from the camera, through every see-through layer."""

from typing import Any, NamedTuple

import numpy as np

from ...common import Array
from ...progress import Steps
from .paths import MAX_LAYERS, Part, PathLight, follow
from .pixels import SIGNALS, PixelSums, Sum
from .rows import luminance, zero_rows, zero_unless_finite
from .scene_table import CATCHER, HOLDOUT
from .wavefront import Wavefront, by_program

# A faint, blurred reflection over a diffuse base follows a path in every fourth sample only.
_MINOR_SHARE, _ROUGH = 0.25, 0.33
_MIRROR = 0.017  # the roughness of LEAST_ALPHA, in `microfacet.glsl`
_THINNED = 1  # a bit, as in `tracing/tables.glsl`
_CRISP, _NEAR = 4, 16  # pixels: the blur and the distance at which a hint is a half
_DIRECT_IN_BOUNCE = 0.05  # on a catcher, so that the bounce has something to be a share of


class Samples(NamedTuple):
    x: Array  # in clip space
    y: Array
    paths: Array  # each one's index in the sequence of random numbers
    is_lit: Array  # it follows paths, and does not only add to the guides
    pixel_size: tuple[float, float]  # at the eye, and its growth with depth


class Backdrop(NamedTuple):
    world: dict[str, Any]  # the kernels' inputs for what the camera sees
    is_shown: bool
    is_porous: bool  # the scene may have layers
    has_catchers: bool


def take_samples(wave: Wavefront, samples: Samples, backdrop: Backdrop) -> Steps[PixelSums]:
    sums = PixelSums(len(samples.x), backdrop.has_catchers)
    sums.rows[Sum.COUNTS, :, 3] = 1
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
        layer = _Layer(sums, slots, guides, through, samples.pixel_size)
        if backdrop.has_catchers and backdrop.is_shown:
            layer.add_background(beyond)
        yield from layer.light(wave, hits, numbers, samples.is_lit[slots], samples.paths[slots])

        if not len(onward := np.flatnonzero(passed.any(axis=1))):
            break
        passed = np.column_stack([passed, passed.mean(axis=1)])[onward]
        slots, nearest = slots[onward], beyond[onward, 3] * (1 + 2e-6) + 1e-9
        through = passed if through is None else passed * through[onward]
    return sums


class _Layer:
    """The surfaces that some samples meet next."""

    def __init__(
        self,
        sums: PixelSums,
        slots: Array,
        guides: list[Array],
        through: Array | None,
        pixel_size: tuple[float, float],
    ) -> None:
        self._sums, self._slots, self._guides, self._through = sums, slots, guides, through
        for guide in guides:
            zero_unless_finite(guide)
        bits = guides[3][:, 3].astype(np.int32)
        self._is_catcher = (bits & CATCHER != 0) & (bits & HOLDOUT == 0)
        depths, self._roughness = guides[0][:, 3].copy(), guides[2][:, 3].copy()
        is_plain = (guides[1][:, 3] == 0) & ~self._is_catcher
        self._is_mirror = is_plain & (self._roughness < _MIRROR)
        self._pixel_widths = pixel_size[0] + pixel_size[1] * abs(depths) + 1e-20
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
        sums.rows[Sum.COUNTS, slots, 2] += guides[0][:, 3] * depths

    def add_background(self, beyond: Array) -> None:
        behind = beyond * self._guides[3][:, 3:]
        behind[:, 3] = self._guides[3][:, 3]
        self._sums.add(Sum.BEHIND, self._slots, behind)

    def light(
        self, wave: Wavefront, hits: Array, numbers: Array, is_lit: Array, paths: Array
    ) -> Steps[None]:
        is_minor = luminance(self._guides[3]) < _MINOR_SHARE * luminance(self._guides[1])
        is_thinned = is_minor & (self._roughness > _ROUGH)
        self._parts[1] &= ~is_thinned | (paths & 3 == 0)
        diffuse = np.flatnonzero(is_lit & self._parts[0])
        specular = np.flatnonzero((is_lit | self._is_mirror) & self._parts[1])
        chosen = np.concatenate([diffuse, specular])
        if not len(chosen):
            return
        order, numbers = by_program(numbers[chosen])
        own, parts = (
            hits[chosen[order]],
            np.where(order < len(diffuse), Part.DIFFUSE, Part.SPECULAR),
        )
        bits = CATCHER * self._is_catcher[chosen[order]]
        bits |= _THINNED * ((parts == Part.SPECULAR) & is_thinned[chosen[order]])
        found = yield from follow(wave, own, own, numbers, parts, bits)
        for part, mine in ((Part.DIFFUSE, diffuse), (Part.SPECULAR, specular)):
            rows = np.flatnonzero(parts == part)  # in the order of `mine`, as the sort is stable
            self._add_light(part, mine, PathLight(*(it.take(rows, axis=0) for it in found)))

    def _add_light(self, part: Part, mine: Array, found: PathLight) -> None:
        slots, first = self._slots[mine], 0 if part is Part.DIFFUSE else 2
        aimed, met, glow, bounced, notes = found
        luck = aimed[:, 3].copy()
        # A glow in a mirror has no noise, so every sample takes it, and the filter never sees it.
        if part is Part.SPECULAR and len(exact := np.flatnonzero(self._is_mirror[mine])):
            through = 1 if self._through is None else self._through[mine[exact]]
            self._sums.add(Sum.EMISSION, slots[exact], glow[exact] * through)
            glow[exact] = 0
        bounced += glow
        self._add_hints(part, mine, found)
        if (is_catcher := self._is_catcher[mine]).any():
            direct, unblocked = luminance(aimed), notes[:, 0]
            caught = np.column_stack([direct, luminance(met + bounced), unblocked, notes[:, 1]])
            caught[:, 1::2] += _DIRECT_IN_BOUNCE * caught[:, ::2]
            caught[:, ::2] *= 1 - _DIRECT_IN_BOUNCE
            self._sums.add(Sum.CAUGHT, slots, caught * is_catcher[:, None])
            aimed[is_catcher] = met[is_catcher] = bounced[is_catcher] = 0
        # The dim part of the world is as soft as a bounce, unless it is mirrored.
        (bounced if part is Part.DIFFUSE else aimed)[:] += met
        for signal, light, weight in ((first, aimed, luck), (first + 1, bounced, 1)):
            guide = self._guides[signal].take(mine, axis=0)
            if self._through is not None:
                light *= self._through[mine]
            light[:, 3] = luminance(guide) * weight
            brightness = luminance(light)
            guide[:, 3] = brightness * np.clip(brightness / (light[:, 3] + 1e-20), -1e12, 1e12)
            self._sums.add(Sum.LIGHT + signal, slots, light)
            self._sums.add(Sum.LIT_GUIDE + signal, slots, guide)

    def _add_hints(self, part: Part, mine: Array, found: PathLight) -> None:
        slots, widths, hints = self._slots[mine], self._pixel_widths[mine], zero_rows(len(mine))
        distances = found.met[:, 3]
        if part is Part.DIFFUSE:
            hints[:, 0] = widths / (widths + found.notes[:, 2] / _CRISP)
            hints[:, 1] = widths / (widths + distances / _NEAR)
        else:
            hints[:, 2] = 0.5 * found.bounced[:, 3]
            hints[:, 3] = widths / (
                widths + distances * (self._roughness[mine] ** 2 + 1e-6) / _CRISP
            )
        self._sums.add(Sum.HINTS, slots, hints)
        self._sums.rows[Sum.COUNTS, slots, part - Part.DIFFUSE] += 1
