"""Follows paths from the surfaces that the camera sees, bounce by bounce."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from ...common import Array
from ...progress import Steps
from .kernel import MAX_BOUNCES, upload_columns
from .rows import add_rows, luminance, put_rows, zero_rows, zero_unless_finite
from .wavefront import MISS, Wavefront, by_program

MAX_LAYERS = 16  # see-through surfaces that one ray passes
_CLAMP = 30.0  # of the sum of a bounced contribution's channels: Cycles's default
_COLOR_ONLY = np.array([1, 1, 1, 0], np.float32)
_FAR = 1e30
_PAST = 1 + 2e-5  # times a distance: surely beyond the surface there


class Part(IntEnum):  # as in `tables.glsl`
    BOTH = 0
    DIFFUSE = 1
    SPECULAR = 2


class Outcome(IntEnum):  # bits, as in `scatter.frag`
    GOES_ON = 1
    PASSES_BACKS = 2
    PASSES_FRONTS = 4
    TEXTURED = 8
    UNSHADOWED = 16


class PathLight(NamedTuple):
    """A row for each path."""

    aimed: Array  # from the light that it aimed at; w: its luck, as `scatter.frag` has it
    met: Array  # from the world and the lamps, along its first ray; w: that ray's length
    glow: Array  # of the surface that its first ray meets
    bounced: Array  # all else from other surfaces; w: the signature of the first
    # The luminance of `aimed` and of `met` with nothing in the way, and the width of the penumbra.
    notes: Array


def follow(
    wave: Wavefront, hits: Array, sources: Array, numbers: Array, parts: Array, bits: Array
) -> Steps[PathLight]:
    """One path for each of the camera's `hits`, which are in the order of their programs."""
    count = len(hits)
    aimed, met, first_glow, bounced, notes = (zero_rows(count) for _ in PathLight._fields)
    met[:, 3] = _FAR
    owners, queue = np.arange(count), upload_columns(hits, sources, parts, bits)
    for depth in range(MAX_BOUNCES + MAX_LAYERS):
        direct, glow = wave.scatter(queue, numbers, depth)
        zero_unless_finite(direct)
        outcomes = direct[:, 3].astype(np.int32)
        yield 0.0
        if not depth:
            notes[:, 0] = luminance(direct)
        gaps = yield from _shadow(wave, direct, outcomes)
        if not depth:
            notes[:, 2] = gaps * glow[:, 0]
            aimed, aimed[:, 3] = direct, glow[:, 3]
        else:
            direct[:, 3] = 0
            gathered = _clamped(direct)
            if depth == 1:
                gathered[:, 3], glow[:, 3] = glow[:, 3], 0
                put_rows(first_glow, owners, glow)
            else:
                gathered += _clamped(glow) * _COLOR_ONLY
            add_rows(bounced, owners, gathered)

        sources = np.flatnonzero(outcomes & Outcome.GOES_ON)
        if not len(sources):
            break
        light, owners = wave.extend(sources), owners[sources]
        hits, numbers = by_program(light[:, 3])
        if not depth:
            beyond = wave.read(1, len(sources))
            light[:, 3] = beyond[:, 3]
            put_rows(met, owners, light)
            notes[owners, 1] = luminance(beyond)
        else:
            light[:, 3] = 0
            add_rows(bounced, owners, _clamped(light))
        if not len(hits):
            break
        owners, queue = owners[hits], upload_columns(hits, sources[hits])
        yield 0.0
    for rows in (aimed, met, first_glow, bounced, notes):
        zero_unless_finite(rows)
    return PathLight(aimed, met, first_glow, bounced, notes)


def _shadow(wave: Wavefront, direct: Array, outcomes: Array) -> Steps[Array]:
    """Multiply `direct` by what gets through, and by the emission of an uneven light.

    Returns each ray's distance to something that blocked or dimmed it.
    """
    gaps = np.full(len(direct), _FAR, np.float32)
    is_lit = (direct[:, 0] != 0) | (direct[:, 1] != 0) | (direct[:, 2] != 0)
    sources = np.flatnonzero(is_lit & (outcomes & Outcome.UNSHADOWED == 0))
    nearest = np.zeros(len(sources), np.float32)
    for _ in range(MAX_LAYERS):
        if not len(sources):
            return gaps
        own = outcomes[sources]
        sides = np.sign(own & Outcome.PASSES_FRONTS) - np.sign(own & Outcome.PASSES_BACKS)
        found, is_textured = wave.block(sources, nearest, sides), own & Outcome.TEXTURED != 0
        is_dark = (found[:, 3] < MISS) | ((found[:, 3] == MISS) & is_textured)
        put_rows(direct, sources[is_dark], zero_rows(1))
        gaps[sources[is_dark]] = found[is_dark, 0]
        hits, numbers = by_program(found[:, 3])
        if not len(hits):
            return gaps
        yield 0.0
        sources, (distances, reaches) = sources[hits], found[hits, :2].T
        wave.ask_shadow(hits, sources, numbers)
        passed = wave.read_transparency(len(hits))
        # Such a ray reaches a thousandth past the point that it was aimed at.
        if (has_arrived := is_textured[hits] & (distances > 0.997 * reaches)).any():
            passed[has_arrived] = wave.read_emission(len(hits))[has_arrived]
        direct[sources, :3] *= passed
        is_dimmed = ~has_arrived & (passed < 1).any(axis=1)
        gaps[sources[is_dimmed]] = distances[is_dimmed]
        goes_on = ~has_arrived & passed.any(axis=1)
        sources, nearest = sources[goes_on], distances[goes_on] * _PAST
    direct[sources] = 0
    return gaps


def _clamped(rows: Array) -> Array:
    total = abs(rows[:, 0]) + abs(rows[:, 1]) + abs(rows[:, 2])
    if len(strong := np.flatnonzero(total > _CLAMP)):
        rows[strong, :3] *= (_CLAMP / total[strong])[:, None]
    return rows
