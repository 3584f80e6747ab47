"""Turns the pixels' sums into a picture, filtering each signal's ratio of light to guide."""

from typing import Any

import numpy as np

from ...common import Array
from ...ibl.progress import Steps
from ...scene.view import View
from ..gpu.programs import include
from ..gpu.textures import download, framebuffer, new_texture, upload, wait_for
from .kernel import Texture, draw_into, kernel
from .pixels import SIGNALS, PixelSums, Sum
from .rows import luminance

_SIGNALS = [f"signal_{index}" for index in range(SIGNALS)]
_VARIANCE = kernel(include("tracing/filter/variance.frag"), "variance", "ratios", constants=())
_BLUR = kernel(
    include("tracing/filter/blur.frag"),
    "0 1 2 3 variance",
    " ".join([*_SIGNALS, "variances", "geometry", "glosses"]),
    constants=(
        *(("VEC4", name) for name in ("window", "strictness", "creases", "plane")),
        ("FLOAT", "perspective"),
        ("INT", "stride"),
    ),
)
TUNE: dict = dict(  # noqa: C408
    strict=[
        (0.3, 0, 0.3, 0),
        (0.4, 0, 0.4, 0.1),
        (0.5, 0.1, 0.5, 0.2),
        (0.6, 0.3, 0.6, 0.3),
        (0.8, 0.5, 0.8, 0.5),
    ],
    creases=(6, 12, 12, 12),
    plane=(1.0, 0.3, 10, 0),
    radius=1.0,
    radius0=1.0,
    sig=10.0,
    sigr=0.15,
)
REACH = 1 << len(TUNE["strict"])  # pixels


def develop(sums: PixelSums, view: View) -> Steps[Array]:
    """(height, width, 4), premultiplied, bottom row first."""
    rows = sums.rows.reshape(-1, view.height, view.width, 4)
    samples = rows[Sum.MIRRORED, ..., 3:]
    features = _features(rows, view)
    signals = [_signal(rows, index, samples) for index in range(SIGNALS)]
    yield 0.1
    picture = rows[Sum.EMISSION].copy()
    for index, ratio in enumerate((yield from _filtered(signals, features, view))):
        ratio *= rows[index]
        ratio[..., 3] = 0
        picture += ratio
    if len(rows) > Sum.CAUGHT:
        lost, arriving = np.moveaxis(rows[Sum.CAUGHT, ..., :2], -1, 0)
        caught = np.dstack([lost, lost, lost, arriving])
        caught /= max(float(arriving.max()), 1e-20) / 1e4
        shadow, *_ = yield from _filtered([caught] * SIGNALS, features, view)
        shadow = shadow[..., :1].clip(0, 1)
        picture += rows[Sum.BEHIND] * (1 - shadow)
        picture[..., 3:] += rows[3, ..., 3:] * shadow
    picture /= samples
    return picture


def _signal(rows: Array, index: int, samples: Array) -> Array:
    """The ratio times its weight, and that weight: about the number of paths."""
    light, guide = rows[Sum.LIGHT + index], rows[Sum.LIT_GUIDE + index]
    per_path = samples[..., 0] / np.maximum(luminance(rows[index]), 1e-30)
    signal = light / np.maximum(guide, 1e-30)
    signal *= (luminance(guide) * per_path)[..., None]
    signal[..., 3] = light[..., 3] * per_path
    return signal


def _features(rows: Array, view: View) -> dict[str, Texture]:
    surface = np.maximum(rows[Sum.NORMAL, ..., 3], 1e-9)
    geometry, glosses = np.empty((2, *surface.shape, 4), np.float32)
    x, y, z = (rows[Sum.NORMAL, ..., axis] / surface for axis in range(3))
    for axis, (a, b, c) in enumerate(view.rotation.tolist()):
        geometry[..., axis] = a * x + b * y + c * z
    geometry[..., 3] = depths = rows[0, ..., 3] / surface
    glosses[..., 0] = roughness = rows[2, ..., 3] / surface
    paths = np.maximum(rows[Sum.MIRRORED, ..., 2], 1)
    glosses[..., 1] = rows[Sum.MIRRORED, ..., 0] / paths
    glosses[..., 2] = (
        TUNE["sig"]
        * np.maximum(1 - roughness / TUNE["sigr"], 0)
        * np.minimum(rows[Sum.MIRRORED, ..., 2], 1)
    )
    at_eye, growth = view.pixel_size
    pixel_angle = growth + at_eye / np.maximum(abs(depths), 1e-20)
    spread = roughness**2 * rows[Sum.MIRRORED, ..., 1] / paths / pixel_angle
    glosses[..., 3] = TUNE["radius0"] + TUNE["radius"] * spread
    return {"geometry": upload(geometry), "glosses": upload(glosses)}


def _filtered(signals: list[Array], features: dict[str, Texture], view: View) -> Steps[list[Array]]:
    """Each signal's ratio."""
    size = view.width, view.height
    ratios = np.dstack([luminance(it) / np.maximum(it[..., 3], 0.25) for it in signals])
    sources = [*map(upload, signals), new_texture(*size)]
    draw_into(_VARIANCE, sources[-1:], (0, 0, *size), {"ratios": upload(ratios)})
    targets = [new_texture(*size) for _ in sources]
    scale, offset = np.reshape(view.plane_window, (2, 2))
    step = 2 * scale / size
    inputs: dict[str, Any] = features | {
        "window": (*step, *(offset - scale + step / 2)),
        "perspective": float(view.is_perspective),
        "creases": TUNE["creases"],
        "plane": TUNE["plane"],
    }
    for level, strictness in enumerate(TUNE["strict"]):
        own: dict[str, Any] = dict(zip([*_SIGNALS, "variances"], sources, strict=True))
        own |= {"stride": 1 << level, "strictness": strictness}
        draw_into(_BLUR, targets, (0, 0, *size), inputs | own)
        sources, targets = targets, sources
        wait_for(sources[0])
        yield 0.2 + 0.8 * level / len(TUNE["strict"])
    filtered = [download(framebuffer(it), *size) for it in sources[:SIGNALS]]
    return [it / np.maximum(it[..., 3:], 1e-6) for it in filtered]
