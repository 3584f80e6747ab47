"""Has Cycles render a world to an equirectangular map, in a Blender process of its own.

The child gets a description of the nodes and the images' pixels, never the user's file. So it
can neither change that file nor run a script from it.
"""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import bpy
import numpy as np

from ...common import UserError
from ...ibl.equirect import repair_steps
from ...progress import Steps, between, finish
from ...scene.notice import Notice
from ...scene.world import Environment
from ..environment.pixels import make_environment

WIDTH, _WIDEST, _ROUGH_WIDTH = 1024, 4096, 128
TIME_LIMIT = 600  # seconds
_CHILD = Path(__file__).with_name("cycles_child.py")


@dataclass(frozen=True, eq=False)
class Panorama:
    description: str
    images: tuple[Environment, ...]
    digest: str


def _command(arguments: list[str]) -> list[str]:
    if not bpy.app.binary_path:  # the wheel
        return [sys.executable, "-P", str(_CHILD), "--", *arguments]
    options = ["--background", "--factory-startup", "--disable-autoexec", "--python-exit-code", "1"]
    return [bpy.app.binary_path, *options, "--python", str(_CHILD), "--", *arguments]


def _load(path: Path) -> Steps[Environment]:
    pixels = np.load(path)
    count = yield from repair_steps(pixels)
    notice = Notice("World", f"repaired {count} NaN or infinite pixels")
    return make_environment(pixels, (notice,) if count else ())


def render_panorama(
    panorama: Panorama, on_rough: Callable[[Environment], None] | None = None
) -> Steps[Environment]:
    """Closing the steps ends the child. `on_rough` gets a small version first."""
    width = min(
        max([WIDTH, *(image.pixels.shape[1] // 2 * 2 for image in panorama.images)]), _WIDEST
    )
    widths = [_ROUGH_WIDTH, width] if on_rough else [width]
    try:
        with tempfile.TemporaryDirectory(prefix="pbr-occt-") as name:
            folder = Path(name)
            (folder / "world.json").write_text(panorama.description, encoding="utf-8")
            for image in panorama.images:
                np.save(folder / f"{image.digest}.npy", image.pixels)
                yield 0.0
            yield from _run(folder, widths, on_rough)
            return (yield from between(1, 1, _load(folder / f"{width}.npy")))
    except OSError as error:
        raise UserError(f"Cycles could not render the world: {error}") from error


def _run(
    folder: Path, widths: list[int], on_rough: Callable[[Environment], None] | None
) -> Steps[None]:
    started, log, rough = time.monotonic(), folder / "log.txt", folder / f"{_ROUGH_WIDTH}.npy"
    with log.open("wb") as errors:
        child = subprocess.Popen(
            _command([str(folder), *map(str, widths)]),
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=errors,
            env=os.environ | dict.fromkeys(("TMPDIR", "TEMP"), str(folder)),  # leaves no litter
        )
    try:
        while child.poll() is None:
            elapsed = time.monotonic() - started
            if elapsed > TIME_LIMIT:
                raise UserError(f"Cycles did not render the world within {TIME_LIMIT} seconds")
            if on_rough and rough.exists():
                on_rough(finish(_load(rough)))
                on_rough = None
            yield elapsed / (elapsed + 4)  # Cycles tells nothing; most worlds take seconds
            time.sleep(0.005)
    finally:
        child.kill()
        child.wait()
    if child.returncode:
        lines = log.read_text(encoding="utf-8", errors="replace").strip().splitlines()
        cause = lines[-1] if lines else f"it ended with status {child.returncode}"
        raise UserError(f"Cycles could not render the world: {cause}")
