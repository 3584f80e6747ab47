"""What the filter is given for each random scene, and what Cycles makes of that scene."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any
from unittest import mock

import bpy
import numpy as np

import pbr_occt_addon
from pbr_occt_addon.common import Array
from pbr_occt_addon.progress import Steps
from pbr_occt_addon.render.gpu.textures import download, framebuffer
from pbr_occt_addon.render.tracing import denoise, sampling
from pbr_occt_addon.render.tracing.pixels import PixelSums, Sum
from pbr_occt_addon.render.tracing.tracer import Tracer
from pbr_occt_addon.scene.view import View
from tests.support import gallery, images

from . import scenes

FOLDER = Path(__file__).parents[2] / "build" / "fit_filter"
SCENES = 104
Example = dict[str, Array]  # images are (channels, height, width)


def examples() -> Iterator[Example]:
    pbr_occt_addon.register()
    FOLDER.mkdir(parents=True, exist_ok=True)
    for seed in range(SCENES):
        truth = FOLDER / f"truth_{seed}.npy"
        if not truth.exists():
            np.save(truth, _cycles(scenes.make(seed)))
        for draw, samples in enumerate((16, 16, (1, 256, 64, 8, 32, 128)[seed % 6])):
            given = FOLDER / f"given_{seed}_{draw}.npz"
            if not given.exists():
                np.savez(given, **_given(scenes.make(seed), samples, draw))  # type: ignore[arg-type]
            yield dict(np.load(given), truth=np.load(truth))


def _cycles(scene: Any) -> Array:
    gallery.use_cycles(scene, 64)
    return images.render()[::-1, :, :3].transpose(2, 0, 1)


def _given(scene: Any, samples: int, draw: int) -> Example:
    scene.render.engine = "PBR_OCCT"
    scene.pbr_occt.look, scene.pbr_occt.samples = "REALISTIC", samples
    found, sample = {}, Tracer.sample

    def with_other_numbers(*arguments: Any) -> Steps[None]:
        return sample(*arguments[:-1], arguments[-1] + 100 * draw)

    def record(sums: PixelSums, view: View) -> Steps[Array]:
        rows = sums.rows.reshape(-1, view.height, view.width, 4)
        inputs = yield from denoise.prepare(rows, view)
        for name in denoise.STATE + denoise.FEATURES:
            texels = download(framebuffer(inputs[name]), view.width, view.height)
            found[name] = texels.transpose(2, 0, 1).copy()
        colors = rows[: Sum.NORMAL, ..., :3] / rows[Sum.COUNTS, ..., 3:]
        found.update(colors=colors.transpose(0, 3, 1, 2), window=np.float32(inputs["window"]))
        return rows[Sum.EMISSION]

    with (
        mock.patch.object(denoise, "develop", record),
        mock.patch.object(Tracer, "sample", with_other_numbers),
        mock.patch.object(sampling, "SMALL_PICTURE", (1, 4, 1)[draw] * scenes.SIZE**2),
    ):
        bpy.ops.render.render()
    return found
