"""The GPU twin of `ibl/sampled.py`."""

import numpy as np

from ...common import Array
from ...ibl.sampled import build_pyramid, lobe, source_rows
from ...ibl.specular import Plan
from ...progress import Steps, between
from ..gpu.textures import upload
from .strips import bake_program, run_pass, upload_table

_PROGRAM = bake_program("bake/specular.frag", ("pyramid", "lobe", "places"), "count")


def steps(plan: Plan, samples: int, u: float) -> Steps[list[Array]]:
    """A map for each of the plan's rough levels."""
    levels = plan.rough_levels
    pyramid = yield from between(0, 0, build_pyramid(plan.source, source_rows(levels)))
    source = upload(pyramid.atlas)
    filtered = []
    for index, (roughness, rows) in enumerate(levels):
        table = lobe(roughness, samples, u, pyramid)
        mips = np.minimum(table[:, 3:].astype(int) + np.arange(2), len(pyramid.rows) - 1)
        places = np.stack([pyramid.rows[mips], pyramid.tops[mips]], axis=-1).reshape(-1, 4)
        inputs = {"pyramid": source, "lobe": upload_table(table), "places": upload_table(places)}
        work = run_pass(_PROGRAM, rows, 2 * rows, len(table), inputs | {"count": len(table)})
        filtered.append((yield from between(index / len(levels), (index + 1) / len(levels), work)))
    return filtered
