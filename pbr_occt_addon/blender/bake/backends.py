"""Chooses between numpy and the GPU, for the engine, the operators and the command line alike."""

from dataclasses import dataclass
from typing import Any

from ... import ibl
from ...common import Array, GpuUnavailableError
from ...ibl import limits
from ...ibl.harmonics import sh_steps
from ...ibl.lut import lut_steps
from ...ibl.progress import Steps, between
from ...ibl.specular import level_roughnesses, plan_prefilter, prefilter_steps, specular_steps
from ...render.bake import harmonics, lut, specular
from ...render.counters import counters
from ..gpu.context import ensure_gpu
from .recipes import Recipe


@dataclass(frozen=True)
class Backend:
    name: str  # "NUMPY" or "GPU"
    note: str | None = None  # tells the user why it is not the one that they would expect


def choose_backend(requested: str, recipe: Recipe) -> Backend:
    """Raises `GpuUnavailableError` if "GPU" is requested and needed, and there is none."""
    limits.check_choice("the back end", requested, ("AUTO", "NUMPY", "GPU"))
    is_sampled = recipe.options.get("method") == "sampled"
    if requested == "GPU":
        if recipe.kind in ("specular", "prefilter") and not is_sampled:
            return Backend("NUMPY", "the exact specular map is always baked in numpy")
        ensure_gpu()
        return Backend("GPU")
    # All else takes less time in numpy than its shader takes to compile.
    if requested == "NUMPY" or recipe.kind in ("lut", "sh") or not is_sampled:
        return Backend("NUMPY")
    try:
        ensure_gpu()
    except GpuUnavailableError as error:
        return Backend("NUMPY", f"baking in numpy, because there is {error}")
    return Backend("GPU")


def bake_steps(recipe: Recipe, pixels: Array | None, backend: Backend) -> Steps[Any]:
    """Besides the three bakes, the kind may be "prefilter", with the options of `ibl.prefilter`."""
    counters["bakes"] += 1
    arguments = () if recipe.kind == "lut" else (pixels,)
    on_processor, on_gpu = _BAKES[recipe.kind]
    return (on_gpu if backend.name == "GPU" else on_processor)(*arguments, **recipe.options)


def _prefilter_on_gpu(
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


def _specular_on_gpu(
    pixels: Array, levels: int = limits.LEVELS.default, **options: Any
) -> Steps[ibl.SpecularMap]:
    work = _prefilter_on_gpu(pixels, level_roughnesses(levels), **options)
    return ibl.SpecularMap((yield from work))


_BAKES: dict[str, tuple[Any, Any]] = {
    "lut": (lut_steps, lut.steps),
    "specular": (specular_steps, _specular_on_gpu),
    "prefilter": (prefilter_steps, _prefilter_on_gpu),
    "sh": (sh_steps, harmonics.steps),
}
