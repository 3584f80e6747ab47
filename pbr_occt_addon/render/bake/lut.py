"""The GPU twin of `ibl/lut.py`."""

import numpy as np

from ...common import Array
from ...ibl import limits
from ...ibl.lut import azimuth_nodes, lut_nodes
from ...progress import Steps
from .strips import bake_program, run_pass, upload_table

_PROGRAM = bake_program("bake/lut.frag", ("nodes",), "count")


def steps(
    size: int = limits.LUT_SIZE.default, samples: int = limits.LUT_SAMPLES.default
) -> Steps[Array]:
    nodes = lut_nodes(size, samples)
    table = upload_table(np.hstack([nodes, azimuth_nodes(nodes)]))
    lut = yield from run_pass(_PROGRAM, size, size, samples, {"nodes": table, "count": len(nodes)})
    return lut[..., :2].clip(0, 1)
