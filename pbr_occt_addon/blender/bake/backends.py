"""Chooses between numpy and the GPU, for the engine, the operators and the command line alike."""

from dataclasses import dataclass
from typing import Any

from ...common import Array, GpuUnavailableError
from ...ibl import limits
from ...ibl.harmonics import sh_steps
from ...ibl.lut import lut_steps
from ...ibl.specular import prefilter_steps, specular_steps
from ...progress import Steps
from ...render.counters import counters
from ..startup import NO_WHEEL, is_running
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
        _ensure_gpu()
        return Backend("GPU")
    # All else takes less time in numpy than its shader takes to compile.
    if requested == "NUMPY" or recipe.kind in ("lut", "sh") or not is_sampled:
        return Backend("NUMPY")
    try:
        _ensure_gpu()
    except GpuUnavailableError as error:
        return Backend("NUMPY", f"baking in numpy, because there is {error}")
    return Backend("GPU")


def bake_steps(recipe: Recipe, pixels: Array | None, backend: Backend) -> Steps[Any]:
    """Besides the three bakes, the kind may be "prefilter", with the options of `ibl.prefilter`."""
    counters["bakes"] += 1
    arguments = () if recipe.kind == "lut" else (pixels,)
    if backend.name == "GPU":
        from .on_gpu import BAKES

        return BAKES[recipe.kind](*arguments, **recipe.options)
    return _BAKES[recipe.kind](*arguments, **recipe.options)


def _ensure_gpu() -> None:
    """What needs the GPU is imported late, so that numpy can bake without Blender."""
    if not is_running():
        raise GpuUnavailableError(f"no GPU without Blender: {NO_WHEEL}")
    from ..gpu.context import ensure_gpu

    ensure_gpu()


_BAKES: dict[str, Any] = {
    "lut": lut_steps,
    "specular": specular_steps,
    "prefilter": prefilter_steps,
    "sh": sh_steps,
}
