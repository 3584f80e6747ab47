"""Filament's KTX 1 pair, laid out as `cmgen --format=ktx` writes it."""

import math

import numpy as np

from ...common import Array
from ...ibl import cube
from ...progress import Steps, between
from ..encodings import R11G11B10
from ..ktx import ktx1_steps
from .job import Job, Output, bake_cubes, fit_diffuse, level_shares, lost_energy, mip_chain

_AXES = np.array([(0, 1, 0), (0, 0, 1), (1, 0, 0)])  # cmgen's x, y and z, in Blender


def write(job: Job) -> Steps[Output]:
    # Filament reads roughness r at level L r (2 - r).
    roughnesses = [1 - math.sqrt(1 - share) for share in level_shares(job)]
    baking = bake_cubes(job, cube.frames_for(*_AXES), mip_chain(job.size, roughnesses))
    levels = yield from between(0, 0.85, baking)
    weights = yield from between(0.85, 0.9, fit_diffuse(job, _AXES, _terms))
    harmonics = "".join("{:.7g} {:.7g} {:.7g}\n".format(*color) for color in weights)
    light = yield from between(0.9, 0.95, ktx1_steps(levels, {"sh": harmonics}))
    sky_box = yield from between(0.95, 1, ktx1_steps(levels[:1], {}))
    notes = yield from between(1, 1, lost_energy(levels, R11G11B10))
    return Output({f"{job.name}_ibl.ktx": light, f"{job.name}_skybox.ktx": sky_box}, notes)


def _terms(x: Array, y: Array, z: Array) -> tuple[Array, ...]:
    return np.ones_like(x), y, z, x, y * x, y * z, 3 * z * z - 1, z * x, x * x - y * y
