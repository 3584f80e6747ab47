"""Whole commands by the user's clock: `render` beside F3D, and a CAD import beside OCCT alone."""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import bpy
import numpy as np

import pbr_occt_addon
from pbr_occt_addon.formats.cad.options import FINENESS

from .bake_inputs import ROOT
from .report import Row, against

ROUNDS, FURTHER = 3, 3
BOTTLE = ROOT.parent / "shared" / "assets" / "models" / "WaterBottle" / "WaterBottle.gltf"
ARM = BOTTLE.parents[2] / "products" / "robot-arm.step"
F3D_PYTHON = "PBR_OCCT_F3D_PYTHON"


def measure() -> list[Row]:
    with tempfile.TemporaryDirectory() as folder:
        return [*renders(Path(folder)), *imports(Path(folder))]


def renders(folder: Path) -> Iterator[Row]:
    if not (BOTTLE.exists() and F3D_PYTHON in os.environ):
        print(f"F3D is left out: it needs {BOTTLE} and ${F3D_PYTHON}")
        return
    copies = [shutil.copytree(BOTTLE.parent, folder / str(it)) for it in range(1 + FURTHER)]
    models = [copy / BOTTLE.name for copy in copies]
    shadowed = partial(run, sys.executable, "-m", "pbr_occt_addon", "render")

    def ours(*files: Path) -> None:
        shadowed(*files, "-o", folder, "--no-world-shadows")

    f3d = partial(run, os.environ[F3D_PYTHON], ROOT / "benchmarks" / "f3d_peer.py", folder)
    works = [partial(it, *files) for files in (models[:1], models, [ARM]) for it in (ours, f3d)]
    works.append(partial(shadowed, ARM, "-o", folder))
    for work in works[:2] + works[4:]:  # fills the shader caches, and F3D's cache of its HDRI
        work()
    one, its_one, all_, its_all, arm, its_arm, default = _medians(works)
    yield from _rows(f"{ARM.name} without world shadows over F3D", arm, its_arm, 1)
    yield from _rows(f"{ARM.name} with every default over F3D", default, its_arm, 1.5)
    yield from _rows(f"{BOTTLE.name} without world shadows over F3D", one, its_one, 1.25)
    further = (all_ - one) / FURTHER, (its_all - its_one) / FURTHER
    yield from _rows("Each further file over F3D's", *further, 0.7)


def imports(folder: Path) -> Iterator[Row]:
    peer, path = partial(run, sys.executable, "-m", "benchmarks.cad_peer"), folder / "rack.step"
    pbr_occt_addon.register()

    def ours() -> None:
        bpy.ops.pbr_occt.import_cad(filepath=str(path))
        bpy.context.view_layer.update()
        assert len(bpy.data.objects) > 5000

    def clear() -> None:
        bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)

    for kinds in (50, 1000):
        peer("write", path, kinds)
        _, *times = _medians([clear, ours, partial(peer, "mesh", path, *FINENESS["MEDIUM"])])
        yield from _rows(f"Import of 5,000 parts of {kinds:,} kinds over OCCT alone", *times, 1.5)


def run(*command: object) -> None:
    # An installed package has its bytecode.
    variables = {key: it for key, it in os.environ.items() if key != "PYTHONDONTWRITEBYTECODE"}
    words = list(map(str, command))
    subprocess.run(words, cwd=ROOT, env=variables, capture_output=True, check=True, timeout=600)


def _medians(works: list[Callable[[], None]]) -> list[np.ndarray]:
    """The wall time and the CPU time of each. They take turns."""
    rounds = [[timed(work) for work in works] for _ in range(ROUNDS)]
    return list(np.median(rounds, axis=0))


def timed(work: Callable[[], None]) -> tuple[float, float]:
    wall, cpu = time.perf_counter(), sum(os.times()[:4])
    work()
    return time.perf_counter() - wall, sum(os.times()[:4]) - cpu


def _rows(what: str, ours: np.ndarray, peer: np.ndarray, limit: float) -> Iterator[Row]:
    yield against(what, ours[0], peer[0], at_most=limit)
    yield against("... in CPU time", ours[1], peer[1])
