"""Turns the pixels' sums into a picture, filtering each signal's ratio of light to guide."""

from functools import cache
from typing import Any

import numpy as np

from ...common import Array
from ...progress import Steps, between
from ...scene.view import View
from ..gpu.blocks import pack_frame, uniform_buffer
from ..gpu.programs import Program, include
from ..gpu.textures import download, framebuffer, new_texture, upload, wait_for
from .filter_network import LEVELS, layers_glsl, weights
from .kernel import Texture, draw_into, kernel
from .pixels import SIGNALS, PixelSums, Sum
from .rows import box_blurred


def _each(stem: str) -> list[str]:
    return [f"{stem}_{index}" for index in range(SIGNALS)]


_SUMS = [  # the shaders' names for them, in the order of `Sum`
    *_each("guide"),
    *("emission", "normals"),
    *_each("light"),
    *_each("lit_guide"),
    *("hint_sums", "counts"),
]
STATE = [*_each("signal"), "noises", "hints"]  # what each level reads and writes
_TAPS = [f"tap_{name}" for name in STATE]
FEATURES = ["geometries", "traits", "paths", "guides"]
_SIGNALS = kernel(
    include("tracing/filter/signals.frag"),
    "0 1 2 3 noise guides",
    " ".join([*_each("guide"), *_each("light"), *_each("lit_guide"), "counts"]),
    constants=(),
)
_FEATURES = kernel(
    include("tracing/filter/features.frag"),
    "hints geometry traits paths",
    "guide_0 guide_1 guide_2 emission normals hint_sums counts",
    "frame",
    (("VEC2", "pixel_size"),),
)
_COMBINE = kernel(
    include("tracing/filter/combine.frag"),
    "color",
    " ".join([*_each("guide"), *_each("signal"), "emission", "counts"]),
    constants=(),
)
_PIXELS_IN_A_STEP = 1 << 17
_CATCHER_SMOOTHING = 8  # pixels, over which the light on a shadow catcher is averaged


@cache
def _blur_program() -> Program:
    return kernel(
        layers_glsl() + include("tracing/filter/blur.frag"),
        "0 1 2 3 noise hints",
        " ".join(STATE + _TAPS + FEATURES),
        "fitted",
        (("VEC4", "window"), ("IVEC4", "plan"), ("INT", "is_perspective")),
    )


def develop(sums: PixelSums, view: View) -> Steps[Array]:
    """(height, width, 4), premultiplied, bottom row first."""
    rows = sums.rows.reshape(-1, view.height, view.width, 4)
    picture = yield from between(0, 0.5 if sums.has_catchers else 1, _filtered(rows, view))
    if sums.has_catchers:
        lit = yield from between(0.5, 1, _filtered(_as_signals_of_catchers(rows), view))
        shadow, samples = (1 - lit[..., :1]).clip(0, 1), rows[Sum.COUNTS, ..., 3:]
        picture += rows[Sum.BEHIND] * ((1 - shadow) / samples)
        picture[..., 3:] += rows[3, ..., 3:] * (shadow / samples)
    return picture


def prepare(rows: Array, view: View) -> Steps[dict[str, Any]]:
    """The inputs of the filter's first level, and the sums, by their names in the shaders."""
    inputs: dict[str, Any] = {"frame": pack_frame(view), "pixel_size": view.pixel_size}
    for name, each in zip(_SUMS, rows, strict=False):
        inputs[name] = upload(each)
        yield 0.0
    size = view.width, view.height
    state, features = ([new_texture(*size) for _ in names] for names in (STATE, FEATURES))
    draw_into(_SIGNALS, [*state[:-1], features[-1]], (0, 0, *size), inputs)
    draw_into(_FEATURES, [state[-1], *features[:-1]], (0, 0, *size), inputs)
    scale, offset = np.reshape(view.plane_window, (2, 2))
    step = 2 * scale / size
    inputs["window"] = (*step, *(offset - scale + step / 2))
    inputs["is_perspective"] = int(view.is_perspective)
    kept = {name: it for name, it in inputs.items() if "light" not in name and "lit" not in name}
    return kept | dict(zip(STATE + FEATURES, state + features, strict=True))


def _filtered(rows: Array, view: View) -> Steps[Array]:
    inputs = yield from prepare(rows, view)
    states = {1: [inputs[name] for name in STATE]}  # the newest, for each spacing
    spares: dict[int, list[Texture]] = {}
    for index, (level, fitted) in enumerate(zip(LEVELS, weights()["levels"], strict=True)):
        width, height = (-(-side // level.spacing) for side in (view.width, view.height))
        targets = spares.pop(level.spacing, None) or [new_texture(width, height) for _ in STATE]
        sources = states[level.own_spacing] + states[level.tap_spacing]
        own = inputs | dict(zip(STATE + _TAPS, sources, strict=True), plan=level)
        own["fitted"] = uniform_buffer(np.concatenate([*fitted.values()]).reshape(-1, 4))
        strip = max(_PIXELS_IN_A_STEP // width // 2, 1) * 2
        for bottom in range(0, height, strip):
            draw_into(
                _blur_program(), targets, (0, bottom, width, min(strip, height - bottom)), own
            )
            wait_for(targets[0])
            yield (index + bottom / height) / len(LEVELS)
        spares[level.spacing], states[level.spacing] = states.get(level.spacing, []), targets
    size = view.width, view.height
    picture = new_texture(*size)
    draw_into(_COMBINE, [picture], (0, 0, *size), inputs | dict(zip(STATE, states[1], strict=True)))
    return download(framebuffer(picture), *size)


def _as_signals_of_catchers(rows: Array) -> Array:
    """Sums whose picture is the share of its light that a shadow catcher still gets.

    The direct and the bounced light stand in the two diffuse signals, and the guides are their
    shares of the light that would arrive.
    """
    caught, made = rows[Sum.CAUGHT], np.zeros_like(rows[: Sum.CAUGHT])
    made[: Sum.NORMAL, ..., 3] = rows[: Sum.NORMAL, ..., 3]
    made[Sum.NORMAL], made[Sum.HINTS :] = rows[Sum.NORMAL], rows[Sum.HINTS : Sum.CAUGHT]
    samples = rows[Sum.COUNTS, ..., 3]
    means = [
        box_blurred(caught[..., 2 + it] / samples, _CATCHER_SMOOTHING) + 1e-20 for it in (0, 1)
    ]
    for index, mean in enumerate(means):
        made[index, ..., :3] = (samples * mean / sum(means))[..., None]
        made[Sum.LIGHT + index] = (caught[..., index] / mean)[..., None]
        made[Sum.LIGHT + index, ..., 3] = caught[..., 2 + index] / mean
        made[Sum.LIT_GUIDE + index] = 1
        # A path is blocked or not, so its ratio is its own square.
        made[Sum.LIT_GUIDE + index, ..., 3] = made[Sum.LIGHT + index, ..., 0]
    # Where no path found any light, there is no shadow either.
    made[Sum.EMISSION, ..., :3] = (samples * (sum(means) < 1e-19))[..., None]
    return made
