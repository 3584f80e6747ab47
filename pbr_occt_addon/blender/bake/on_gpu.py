"""The GPU's twins of the bakes."""

from typing import Any

from ... import ibl
from ...common import Array
from ...ibl import limits
from ...ibl.specular import level_roughnesses, plan_prefilter
from ...progress import Steps, between
from ...render.bake import harmonics, lut, specular


def _prefilter(
    pixels: Array,
    roughnesses: list[float],
    size: int = limits.SIZE.default,
    method: str = "sampled",
    samples: int = limits.SAMPLES.default,
    u: float = limits.U.default,
) -> Steps[tuple[Array, ...]]:
    plan = yield from between(0, 0.1, plan_prefilter(pixels, roughnesses, size, method, samples, u))
    filtered = yield from between(0.1, 0.95, specular.steps(plan, samples, u))
    return (yield from between(0.95, 1, plan.with_mirrors(filtered)))


def _specular(
    pixels: Array, levels: int = limits.LEVELS.default, **options: Any
) -> Steps[ibl.SpecularMap]:
    work = _prefilter(pixels, level_roughnesses(levels), **options)
    return ibl.SpecularMap((yield from work))


BAKES: dict[str, Any] = {
    "lut": lut.steps,
    "specular": _specular,
    "prefilter": _prefilter,
    "sh": harmonics.steps,
}
