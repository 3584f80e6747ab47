"""The specular map: the environment as ever rougher mirrors show it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..common import Array, Progress, no_progress
from ..progress import Steps, between, finish, in_turn
from . import equirect as maps
from . import ladder, limits
from .exact import SOURCE_ROWS, prefilter_exact
from .sampled import prefilter_sampled

_MIRROR = 0.004  # a smoother lobe lies within one texel of the largest map


@dataclass(frozen=True, eq=False)
class SpecularMap:
    levels: tuple[Array, ...]  # float32 2:1 equirects; level i of L has roughness i / (L - 1)
    rungs: tuple[Array, ...] = ()  # the same for `ladder.RUNGS`. Only an exact bake has them

    @property
    def maps(self) -> tuple[Array, ...]:
        """What look-ups blend."""
        return self.rungs or self.levels

    def sample(self, directions: Array, roughness: Any) -> Array:
        """(n, 3) radiance. `roughness` is one number, or one for each direction."""
        towards = np.asarray(directions, np.float64)
        clipped = np.clip(roughness, 0, 1)
        rank = ladder.rank(clipped) if self.rungs else clipped * (len(self.levels) - 1)
        rank = np.broadcast_to(rank, towards.shape[:-1])
        radiance = np.zeros(towards.shape)
        for index, level in enumerate(self.maps):
            weight = 1 - abs(rank - index)
            if (used := weight > 0).any():
                radiance[used] += weight[used][:, None] * maps.sample(level, towards[used])
        return radiance


def level_roughnesses(levels: int) -> list[float]:
    limits.LEVELS.check(levels)
    return [index / (levels - 1) for index in range(levels)]


def _level_rows(roughness: float, size: int, method: str) -> int:
    """Rows enough for a bilinear look-up to follow the lobe of a sun."""
    if roughness < _MIRROR:
        return 2 * size
    lobe = 2 ** math.ceil(math.log2(10 / roughness**2))
    # The exact method also resolves the lobe's edge. The sampled one's noise would hide it.
    edge = 16 * round(10 - 5 * roughness) if method == "exact" else 32
    return min(2 * size, max(lobe, edge))


@dataclass(frozen=True, eq=False)
class Plan:
    """What both back ends share of a prefilter: the source, and the levels to fill."""

    source: Array
    levels: list[tuple[float, int]]  # roughness, rows

    @property
    def rough_levels(self) -> list[tuple[float, int]]:
        return [level for level in self.levels if level[0] >= _MIRROR]

    def with_mirrors(self, rough_maps: Sequence[Array]) -> Steps[tuple[Array, ...]]:
        """Every level, given the rough ones."""
        works = [maps.resize_steps(self.source, rows) for r, rows in self.levels if r < _MIRROR]
        mirrors, filtered = iter((yield from in_turn(works))), iter(rough_maps)
        return tuple(next(mirrors if r < _MIRROR else filtered) for r, _ in self.levels)


def plan_prefilter(
    equirect: Array,
    roughnesses: Sequence[float],
    size: int,
    method: str,
    samples: int,
    u: float,
) -> Steps[Plan]:
    limits.check_choice("method", method, ("exact", "sampled"))
    limits.SIZE.check(size)
    limits.SAMPLES.check(samples)
    limits.U.check(u)
    for roughness in roughnesses:
        limits.ROUGHNESS.check(roughness)
    pixels = yield from between(0, 0.1, maps.checked_steps(equirect))
    # A multiple of the sharpest level, so that resizing twice blurs no more than once.
    rows = 2 * size * math.ceil(SOURCE_ROWS / (2 * size))
    levels = [(float(r), _level_rows(r, int(size), method)) for r in roughnesses]
    return Plan((yield from between(0.1, 1, maps.at_most_steps(pixels, rows))), levels)


def prefilter_steps(
    equirect: Array,
    roughnesses: Sequence[float],
    size: int = limits.SIZE.default,
    method: str = "exact",
    samples: int = limits.SAMPLES.default,
    u: float = limits.U.default,
) -> Steps[tuple[Array, ...]]:
    planning = plan_prefilter(equirect, roughnesses, size, method, samples, u)
    plan = yield from between(0, 0.2, planning)
    return (yield from between(0.2, 1, _fill(plan, method, samples, u)))


def specular_steps(
    equirect: Array,
    size: int = limits.SIZE.default,
    levels: int = limits.LEVELS.default,
    method: str = "exact",
    samples: int = limits.SAMPLES.default,
    u: float = limits.U.default,
) -> Steps[SpecularMap]:
    planning = plan_prefilter(equirect, level_roughnesses(levels), size, method, samples, u)
    plan = yield from between(0, 0.1, planning)
    rungs = ladder.RUNGS if method == "exact" else ()
    rows = dict(plan.levels)
    rows |= {r: min(ladder.rung_rows(r), 2 * int(size)) for r in rungs if r not in rows}
    work = _fill(Plan(plan.source, list(rows.items())), method, samples, u)
    baked = dict(zip(rows, (yield from between(0.1, 1, work)), strict=True))
    return SpecularMap(tuple(baked[r] for r, _ in plan.levels), tuple(baked[r] for r in rungs))


def _fill(plan: Plan, method: str, samples: int, u: float) -> Steps[tuple[Array, ...]]:
    filtered: list[Array] = []
    if rough := plan.rough_levels:
        if method == "exact":
            work = prefilter_exact(plan.source, rough)
        else:
            work = prefilter_sampled(plan.source, rough, samples, u)
        filtered = yield from between(0, 0.95, work)
    levels = yield from between(0.95, 1, plan.with_mirrors(filtered))
    yield 1.0
    return levels


def prefilter(
    equirect: Array,
    roughnesses: Sequence[float],
    size: int = limits.SIZE.default,
    method: str = "exact",
    samples: int = limits.SAMPLES.default,
    u: float = limits.U.default,
    *,
    progress: Progress = no_progress,
) -> tuple[Array, ...]:
    """A 2:1 equirect for each roughness, of at most 2 `size` rows, fewer where that is enough."""
    return finish(prefilter_steps(equirect, roughnesses, size, method, samples, u), progress)


def bake_specular(
    equirect: Array,
    size: int = limits.SIZE.default,
    levels: int = limits.LEVELS.default,
    method: str = "exact",
    samples: int = limits.SAMPLES.default,
    u: float = limits.U.default,
    *,
    progress: Progress = no_progress,
) -> SpecularMap:
    """Level 0 is as fine as a cube of `size`. `samples` and `u` steer the "sampled" method."""
    return finish(specular_steps(equirect, size, levels, method, samples, u), progress)
