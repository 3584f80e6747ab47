"""Runs the cases through the engine, and says how they went, in a form that suits a bug report."""

import platform
import tempfile
import traceback
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import bpy
import gpu
import numpy as np

from ...common import Array
from ...shipped import version
from ...sync.compat import set_image_format
from ..gpu.context import ensure_gpu
from .build import PIXELS, new_scene, pixel_at
from .cases import Answers, Case

TITLE = "OCCT PBR self-test"
PASSED, FAILED = "ok      ", "FAILED  "  # how a case's line starts
# OCCT's look keeps its reflections in 8 bits, and a card may filter with as few.
_RELATIVE, _ABSOLUTE = 0.02, 1 / 255


def heading() -> list[str]:
    """Raises `GpuUnavailableError`, with what to install, if there is no driver."""
    ensure_gpu()
    card = gpu.platform
    return [
        TITLE,
        f"Add-on:   {version()}",
        f"Blender:  {bpy.app.version_string}",
        f"System:   {platform.platform()}",
        f"Back end: {card.backend_type_get()}",
        f"Device:   {card.renderer_get()} ({card.vendor_get()})",
        f"Driver:   {card.version_get()}",
    ]


def outcome(case: Case) -> str:
    """Its lines of the report. It replaces the open file."""
    scene = new_scene(case.look)
    look = scene.pbr_occt.bl_rna.properties["look"].enum_items[case.look].name
    try:
        answers = case.build(scene.pbr_occt)
        faults = list(_faults(_render(scene), answers))
    except RuntimeError as error:  # how Blender passes on whatever stopped a render
        faults = "".join(traceback.format_exception_only(error)).strip().splitlines()
    lines = [f"{FAILED if faults else PASSED}{look}: {case.name}", *faults]
    return f"\n{' ' * len(FAILED)}".join(lines)


def verdict(failures: int, count: int) -> str:
    if failures:
        return f"Failed: {failures} of {count} scenes are wrong. Please report this as a bug."
    return f"Passed: all {count} scenes are right."


def _render(scene: Any) -> Array:
    set_image_format(scene.render.image_settings, "OPEN_EXR")
    bpy.ops.render.render()
    picture = np.empty((PIXELS, PIXELS, 4), np.float32)
    with tempfile.TemporaryDirectory() as folder:  # Python cannot read a render's result itself
        path = str(Path(folder, "picture.exr"))
        bpy.data.images["Render Result"].save_render(path, scene=scene)
        saved: Any = bpy.data.images.load(path)
        saved.colorspace_settings.is_data = True
        saved.pixels.foreach_get(picture.ravel())
    return picture


def _faults(picture: Array, answers: Answers) -> Iterator[str]:
    if not np.isfinite(picture).all():
        yield "some pixels are NaN or infinite"
    for (x, y), answer in answers.items():
        found = pixel_at(picture, x, y)
        if not np.allclose(found, answer, _RELATIVE, _ABSOLUTE):
            yield f"at ({x}, {y}): {_rgb(found)} in place of {_rgb(answer)}"


def _rgb(color: Array | float) -> str:
    return " ".join(f"{part:.3f}" for part in np.broadcast_to(color, 3))
