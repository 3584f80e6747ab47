"""Has Cycles render a world to an equirectangular map, in a Blender process of its own.

The child gets a description of the nodes and the images' pixels, never the user's file. So it
can neither change that file nor run a script from it.
"""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import bpy
import numpy as np

from ...child import Child, script_command
from ...common import UserError
from ...ibl.equirect import repair_steps
from ...progress import Steps, between, finish
from ...scene.notice import Notice
from ...scene.world import Environment
from ...scratch import scratch_folder
from ..environment.pixels import make_environment

WIDTH, _WIDEST, _ROUGH_WIDTH = 1024, 4096, 128
TIME_LIMIT = 600  # seconds
_CHILD = Path(__file__).with_name("cycles_child.py")


@dataclass(frozen=True, eq=False)
class Panorama:
    description: str
    images: tuple[Environment, ...]
    digest: str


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
        with scratch_folder() as folder:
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
    rough = folder / f"{_ROUGH_WIDTH}.npy"
    with Child([*script_command(bpy.app.binary_path, _CHILD), "--", folder, *widths]) as child:
        for elapsed in child.waiting(TIME_LIMIT):
            if on_rough and rough.exists():
                on_rough(finish(_load(rough)))
                on_rough = None
            yield elapsed / (elapsed + 4)  # Cycles tells nothing; most worlds take seconds
        if (status := child.process.returncode) is None:
            raise UserError(f"Cycles did not render the world within {TIME_LIMIT} seconds")
        if status:
            cause = (child.lines() or [f"it ended with status {status}"])[-1]
            raise UserError(f"Cycles could not render the world: {cause}")
