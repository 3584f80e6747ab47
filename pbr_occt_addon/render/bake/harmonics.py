"""The GPU twin of `ibl/harmonics.py`. Each row of the target sums a run of samples."""

import numpy as np

from ...common import Array
from ...ibl import Harmonics, limits
from ...ibl import equirect as maps
from ...ibl.harmonics import prepare_projection
from ...progress import Steps, between
from ..gpu.textures import upload
from .strips import bake_program, run_pass

_PROGRAM = bake_program("bake/harmonics.frag", ("source",), "run", "samples")
_RUN, _FINEST_ROWS = 256, 1024


def steps(
    equirect: Array, method: str = "exact", samples: int = limits.SH_SAMPLES.default
) -> Steps[Harmonics]:
    pixels = yield from between(0, 0, prepare_projection(equirect, method, samples))
    if method == "exact":
        pixels = yield from between(0, 0, maps.at_most_steps(pixels, _FINEST_ROWS))
        rows, run, samples = pixels.shape[0], pixels.shape[1], 0
    else:
        rows, run = -(-samples // _RUN), _RUN
    inputs = {"source": upload(pixels), "run": run, "samples": samples}
    sums = yield from run_pass(_PROGRAM, rows, 9, run, inputs)
    return Harmonics(sums.sum(axis=0, dtype=np.float64))
