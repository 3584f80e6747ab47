"""What the denoiser is given for each random scene, and what Cycles makes of that scene."""

from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any
from unittest import mock

import bpy
import numpy as np

from pbr_occt_addon.common import Array
from pbr_occt_addon.progress import Steps
from pbr_occt_addon.render.gpu.textures import download, framebuffer
from pbr_occt_addon.render.tracing import layouts, sampling
from pbr_occt_addon.render.tracing.denoiser.develop import prepare
from pbr_occt_addon.render.tracing.kernel import Buffer
from pbr_occt_addon.render.tracing.tracer import Tracer
from pbr_occt_addon.scene.view import View
from tests.support import images

from . import digests, scenes

FOLDER = Path(__file__).parents[2] / "build" / "fit_denoiser"
_SIGNALS = "direct_diffuse", "indirect_diffuse", "direct_specular", "indirect_specular"
Example = dict[str, Array]  # images are (height, width, ...), bottom row first


def examples(count: int) -> Iterator[Example]:
    FOLDER.mkdir(parents=True, exist_ok=True)
    of_scenes = digests.digest([Path(scenes.__file__)], bpy.app.version_string)
    of_both = digests.digest([Path(__file__)], of_scenes, digests.of_the_tracer())
    for seed in range(count):
        truth = _kept(f"truth_{of_scenes}_{seed}", partial(_cycles, seed))["picture"]
        for samples in (16, (256, 64, 128, 1, 32, 8, 64)[seed % 7]):
            given = _kept(f"given_{of_both}_{seed}_{samples}", partial(_traced, seed, samples))
            for stem in ("objects", "catchers"):
                if own := {key[len(stem) :]: it for key, it in given.items() if stem in key}:
                    shown = truth[..., :3] if stem == "objects" else 1 - truth[..., [3, 3, 3]]
                    if own["judged"].mean() > 0.1:
                        yield own | {"truth": shown}


def given_to_the_denoiser() -> dict[str, Example]:
    """For the objects of the open scene, and for its shadow catchers if it has any."""
    found, trace = {}, Tracer.trace

    def recording(tracer: Tracer, view: View, samples: int) -> Steps[dict[str, Any]]:
        sums = yield from trace(tracer, view, samples)
        for stem in ("objects", "catchers")[: 1 + tracer.scene.has_catchers]:
            found[stem] = _example(sums, view, of_catchers=stem == "catchers")
        return sums

    with mock.patch.object(Tracer, "trace", recording):
        bpy.ops.render.render()
    return found


def _example(sums: dict[str, Any], view: View, of_catchers: bool) -> Example:
    inputs = prepare(sums, of_catchers)
    given = {name: _read(inputs[name]) for name in ("signals", "features", "guide_means")}
    guides = (
        _read(sums["guide_sums"])
        / layouts.TALLY.field(_read(sums["tallies"]), "samples")[..., None]
    )
    field = partial(layouts.GUIDES.field, guides)
    colors = np.stack([field(name) for name in _SIGNALS], axis=2)
    emission, judged = field("emission"), field("catcher") == 0
    if of_catchers:
        colors = np.repeat(given["guide_means"][..., None], 3, axis=-1)
        emission, judged = 1 - colors.sum(axis=2), field("catcher") > 0.9999
    camera = np.float32([*view.plane_window, *view.pixel_size])
    given |= {"camera": camera, "is_catcher": np.float32([of_catchers])}
    return given | {"colors": colors, "emission": emission, "judged": judged}


def _read(image: Buffer) -> Array:
    return np.dstack([download(framebuffer(it), it.width, it.height) for it in image])


def _kept(name: str, make: Callable[[], Example]) -> Example:
    if not (path := FOLDER / f"{name}.npz").exists():
        np.savez(path, **make())  # type: ignore[arg-type]
    return dict(np.load(path))


def _cycles(seed: int) -> Example:
    scene = scenes.make(seed)
    scene.render.engine, scene.cycles.samples = "CYCLES", 64 << scenes.is_small_picture(seed)
    scene.cycles.diffuse_bounces = scene.cycles.glossy_bounces = layouts.MAX_BOUNCES
    scene.cycles.use_adaptive_sampling = False
    scene.world.cycles.sampling_method, scene.world.cycles.sample_map_resolution = "MANUAL", 512
    return {"picture": images.render()[::-1]}


def _traced(seed: int, samples: int) -> Example:
    scene = scenes.make(seed)
    scene.render.engine = "PBR_OCCT"
    scene.pbr_occt.look, scene.pbr_occt.samples = "REALISTIC", samples
    whole = scenes.SIZE**2 * (4 if scenes.is_small_picture(seed) else 1)
    with mock.patch.object(sampling, "SMALL_PICTURE", whole):
        found = given_to_the_denoiser()
    return {stem + key: it for stem, own in found.items() for key, it in own.items()}
