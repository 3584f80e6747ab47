"""Bakes a packed cube map as OCCT's viewer does. The 47 million specular samples run on the GPU."""

import numpy as np

from ...common import Array
from ...ibl import occt_viewer
from ...ibl.equirect import by_strips
from ...progress import Steps, between
from ...scene.world import CubeWorld
from ..gpu.textures import upload
from .strips import bake_program, run_pass, upload_table

_PROGRAM = bake_program("occt/bake_specular.frag", ("mips", "lobe"), "count")


def steps(packed: Array, lut: Array) -> Steps[CubeWorld]:
    """The sharpest level is as large as `packed`, whose size is a power of two from 32."""
    size = packed.shape[1]
    halved = occt_viewer.box_mips(packed)
    yield 0.02
    picture = occt_viewer.side_by_side(halved)
    yield 0.04
    mips = upload(picture)
    yield 0.05
    levels = [packed]
    for level in range(1, occt_viewer.LEVELS):
        lobe, edge = occt_viewer.lobe(level, size), size >> level
        inputs = {"mips": mips, "lobe": upload_table(lobe)}
        work = run_pass(_PROGRAM, 6 * edge, edge, len(lobe), inputs | {"count": len(lobe)})
        # Each level costs about half as much as the last.
        levels.append((yield from between(1 - 1.9 / 2**level, 1 - 0.95 / 2**level, work)))
    rounded = []
    for each in levels:
        rounded.append((yield from between(0.98, 0.98, by_strips(occt_viewer.to_bytes, each))))
    specular = occt_viewer.side_by_side(rounded)
    yield 1.0
    return CubeWorld(np.minimum(packed, 1), specular, occt_viewer.bake_harmonics(packed), lut)
