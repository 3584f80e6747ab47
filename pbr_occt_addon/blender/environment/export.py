"""Bakes a sky into a target's files, for the operator and the command line alike."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...common import Array, InputError
from ...formats.targets import Baker, Job, Output, Target
from ...ibl import limits
from ...ibl.equirect import by_strips
from ...ibl.panorama import about_z
from ...progress import Steps, between
from ...scene.world import Sky
from ..bake.backends import bake_steps, choose_backend
from ..bake.recipes import WHITE, Recipe

EXPOSURE = limits.Limit("exposure", -32.0, 32.0, 0.0)


@dataclass(frozen=True)
class Request:
    target: Target
    recipes: dict[str, Recipe]  # of "lut", "sh" and "specular", whose size and levels are unused
    backend: str = "AUTO"
    size: int | None = None  # None leaves these two to the target
    levels: int | None = None
    rotation: float = 0.0  # radians, as Rotation Z of a Mapping node
    exposure: float = 0.0  # stops


class Exporter:
    def __init__(self, request: Request, to_rec709: Array) -> None:
        self._request, self._to_rec709 = request, to_rec709
        self._size = request.target.default_size if request.size is None else request.size
        request.target.check(self._size, request.levels)
        EXPOSURE.check(request.exposure)
        if not math.isfinite(request.rotation):
            raise InputError(f"rotation must be a number of degrees, not {request.rotation}")
        self._backends = {
            kind: choose_backend(request.backend, recipe)
            for kind, recipe in request.recipes.items()
        }
        self.notes = [backend.note for backend in self._backends.values() if backend.note]
        if request.levels is not None and not request.target.takes_levels:
            self.notes.append(f"{request.target.label} sets its own number of levels")

    def files(self, name: str, sky: Sky) -> Steps[Output]:
        request = self._request
        rotation = np.array(sky.rotation) @ about_z(request.rotation)
        baker = Baker(
            self._prefilter,
            lambda pixels: bake_steps(request.recipes["sh"], pixels, self._backends["sh"]),
            lambda: bake_steps(request.recipes["lut"], None, self._backends["lut"]),
        )
        radiance = yield from between(0, 0.05, self._radiance(sky))
        job = Job(name, radiance, rotation, self._size, request.levels, baker)
        return (yield from between(0.05, 1, request.target.write(job)))

    def _radiance(self, sky: Sky) -> Steps[Array]:
        pixels = sky.environment.pixels if sky.environment else WHITE
        matrix = np.diag(sky.color) @ self._to_rec709 * 2.0**self._request.exposure
        if np.array_equal(matrix, np.eye(3)):
            return pixels

        def convert(rows: Array) -> Array:
            if float(rows.max()) * abs(matrix).sum(axis=0).max() > limits.MAX_RADIANCE:
                raise InputError(f"the light is brighter than {limits.MAX_RADIANCE:g}; dim it")
            return np.maximum(rows @ matrix.astype(np.float32), 0)

        return (yield from by_strips(convert, pixels))

    def _prefilter(
        self, pixels: Array, roughnesses: Sequence[float], size: int
    ) -> Steps[Sequence[Array]]:
        options = self._request.recipes["specular"].options
        options = {key: value for key, value in options.items() if key != "levels"}
        recipe = Recipe("prefilter", options | {"roughnesses": list(roughnesses), "size": size})
        return bake_steps(recipe, pixels, self._backends["specular"])
