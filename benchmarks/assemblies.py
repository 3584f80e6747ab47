"""Work on an assembly of 5,000 parts, beside the time that its import takes."""

import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import bpy
import numpy as np

import pbr_occt_addon

from .commands import ROUNDS, run, timed
from .report import Row, against

_OPERATORS: Any = bpy.ops


def measure() -> list[Row]:
    pbr_occt_addon.register()
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        for kinds in (50, 1000):
            path = Path(folder, "rack.step")
            run(sys.executable, "-m", "benchmarks.cad_peer", "write", path, kinds)
            importing, studio, rule, reloading = np.median([_round(path) for _ in range(ROUNDS)], 0)
            over = f"over the import, {kinds:,} kinds, CPU"
            rows += [
                against(f"The studio {over}", studio, importing, at_most=0.1),
                against(f"One rule for all parts {over}", rule, importing, at_most=0.1),
                against(f"Reloading {over}", reloading, importing, at_most=1.2),
            ]
    return rows


def _round(path: Path) -> list[float]:
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
    ours = _OPERATORS.pbr_occt
    works = (
        partial(ours.import_cad, filepath=str(path), use_finishes=True, separate_bodies=True),
        ours.set_up_studio,
        partial(ours.apply_finish, finish="ANODISED", pattern="plate*"),
        ours.reload_cad,
    )
    return list(map(_cpu_seconds, works))


def _cpu_seconds(work: Callable[[], Any]) -> float:
    return timed(lambda: (work(), bpy.context.view_layer.update()))[1]
