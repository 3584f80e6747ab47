"""The twin of `shaders/tracing/denoiser/level.frag`, in the shader's own names, for whole pictures.

`xp` is `jax.numpy`, to differentiate it, or numpy. The last two axes are the picture's, whose
sides must be even. Before them comes the signal, and before that the tap or the colour.
"""

from typing import Any, NamedTuple

import numpy as np

from pbr_occt_addon.render.tracing.denoiser.network import CONSTANTS, LEVELS, Level
from pbr_occt_addon.render.tracing.layouts import FEATURES, SIGNALS

Image = Any
TINY, REFUSED = CONSTANTS["TINY"], CONSTANTS["REFUSED"]
_PAIRS = [(0, 1), (1, -1), (1, 0), (1, 1)]
_OFFSETS = np.array(_PAIRS + [(-x, -y) for x, y in _PAIRS])
_BY_PART = np.array([0, 0, 1, 1])


class Signals(NamedTuple):
    ratios: Image
    weights: Image
    noise: Image
    hints: Image


def picture(xp: Any, weights: dict[str, Any], example: dict[str, Any]) -> Image:
    """(3, height, width)"""
    ratios = denoised(xp, weights, example).ratios
    colors = example["colors"].transpose(3, 2, 0, 1)
    return (colors * ratios).sum(axis=1) + example["emission"].transpose(2, 0, 1)


def denoised(xp: Any, weights: dict[str, Any], example: dict[str, Any]) -> Signals:
    def field(record: Any, name: str, key: str) -> Image:
        floats = record.floats_of(name)
        return example[key].transpose(2, 0, 1)[floats.start : floats.stop]

    names = "normal", "depth", "roughness", "traits", "per_path", "difficulty", "emission"
    features = {name: field(FEATURES, name, "features") for name in names}
    features["guide"] = example["guide_means"].transpose(2, 0, 1)
    features["is_catcher"] = example["is_catcher"] * xp.ones_like(features["depth"])
    features |= _in_camera_space(xp, features["depth"], example["camera"])
    columns = field(SIGNALS, "ratios", "signals").reshape(4, 4, *features["depth"].shape[1:])
    rest = (field(SIGNALS, name, "signals") for name in ("noise", "hints"))
    newest = {1: Signals(columns[:, :3].transpose(1, 0, 2, 3), columns[:, 3], *rest)}
    for level, fitted in zip(LEVELS, weights["levels"], strict=True):
        newest[level.spacing] = _level(xp, weights["layers"] | fitted, level, newest, features)
    return newest[1]


def _in_camera_space(xp: Any, depth: Image, camera: Any) -> dict[str, Image]:
    (_, height, width), (scale_x, scale_y, x, y, at_eye, growth) = depth.shape, camera
    across = ((2 * np.arange(width, dtype=np.float32) + 1) / width - 1) * scale_x + x
    up = ((2 * np.arange(height, dtype=np.float32)[:, None] + 1) / height - 1) * scale_y + y
    spread = xp.where(growth > 0, depth, 1)
    position = xp.concatenate([across * spread, up * spread, -depth])
    return {"position": position, "width": at_eye + growth * abs(depth) + 1e-20}


def _taps(xp: Any, image: Image, level: Level) -> Image:
    """From an image at the taps' spacing. They are zero outside it."""
    shifts, step = _OFFSETS * level.stride // level.tap_spacing, level.spacing // level.tap_spacing
    if level.tap_spacing > level.spacing:  # onto the coarser grid, rounding outwards
        image, step = image.repeat(2, axis=-1).repeat(2, axis=-2), 1
        shifts = _OFFSETS * level.stride + np.maximum(_OFFSETS, 0)
    reach, (height, width) = int(abs(shifts).max()), image.shape[-2:]
    padded = xp.pad(image, [(0, 0)] * (image.ndim - 2) + [(reach, reach)] * 2)
    corners = (shifts + reach).tolist()
    return xp.stack([padded[..., y : y + height : step, x : x + width : step] for x, y in corners])


def _level(
    xp: Any, net: dict[str, Any], level: Level, newest: dict[int, Signals], whole: dict[str, Image]
) -> Signals:
    def layer(name: str, *inputs: Image) -> Image:
        rows = net[name]
        return xp.tensordot(rows[:, :-1], xp.concatenate(inputs), 1) + rows[:, -1, None, None]

    def lanes(image: Image) -> Image:
        return image.reshape(4, 4, *image.shape[1:])

    def bounded_exp2(x: Image) -> Image:
        return xp.exp2(xp.clip(x, -10, 14))

    def tapped(image: Image, spacing: int = level.tap_spacing) -> Image:
        return _taps(xp, image[..., ::spacing, ::spacing], level)

    step = level.spacing // level.own_spacing
    own = Signals(*(it[..., ::step, ::step] for it in newest[level.own_spacing]))
    seen = {name: it[..., :: level.spacing, :: level.spacing] for name, it in whole.items()}
    guide, per_path = seen["guide"], seen["per_path"][_BY_PART]
    is_shown = guide.sum(axis=0) >= CONSTANTS["LEAST_GUIDE"]
    noise, light, has = xp.where(is_shown, own.noise, 1), _light(own.ratios), own.weights >= TINY
    total = (guide * light).sum(axis=0) + seen["emission"] + TINY
    log_noise, has = xp.log2(noise), has.astype(np.float32)
    of_light = 0.5 * log_noise, own.hints, xp.sqrt(guide * light / total + 1e-4)
    of_surface = (seen[name] for name in ("traits", "per_path", "difficulty", "roughness"))
    of_direct = light[::2] / (1 + light[::2]), has[::2]
    more = 0.5 * xp.log2(seen["per_path"]), seen["is_catcher"], seen["emission"] / total
    hidden = layer("read_pixel", *of_light, *of_surface, *of_direct, *more)
    hidden = xp.maximum(hidden + net["first_biases"][:, None, None], 0)
    plane, turn, range_, hint = bounded_exp2(lanes(layer("choose_strictness", hidden)))
    shape = lanes(layer("choose_shape", hidden))
    per_bend, along, across = bounded_exp2(shape[:3])
    gain = xp.minimum(shape[3] + net["gain_bias"][:, None, None], 6)
    gain -= level.stride**2 / (CONSTANTS["PATHS_TO_CONVERGE"] * per_path**2)
    slack = xp.minimum(0.05 * total, 1e12 * guide) * (1 / guide) + TINY

    size2 = (seen["normal"] ** 2).sum(axis=0, keepdims=True)
    normal = xp.concatenate([2 * seen["normal"], 1 - size2]) / (1 + size2)
    per_lift = (1 - seen["traits"][0]) / (seen["width"] * (1 + 0.1 * level.stride))
    above = ((tapped(whole["position"]) - seen["position"]) * normal).sum(axis=1, keepdims=True)
    lift2 = xp.minimum(abs(above) * per_lift, 30) ** 2
    turn2 = ((tapped(whole["normal"]) - seen["normal"]) ** 2).sum(axis=1, keepdims=True)
    is_inside = tapped(np.ones(whole["depth"].shape, np.float32))
    x, y = _OFFSETS.T.astype(np.float32)[..., None, None, None]
    is_specular = _BY_PART.astype(np.float32)[:, None, None]
    apart = 8 * is_specular * abs(tapped(whole["roughness"]) - seen["roughness"])
    gain = gain - (x * x + y * y) / 2 - along * (x * normal[0] + y * normal[1]) ** 2
    gain -= across * (x * normal[1] - y * normal[0]) ** 2

    source = newest[level.tap_spacing]
    tap = Signals(*(tapped(it, 1) for it in source))
    tap_light, tap_tint = tapped(_light(source.ratios), 1), tapped(_tint(source.ratios), 1)
    both = has * (tap.weights >= TINY)
    all_three, ends = both[:4] * both[4:], 0.5 * (tap_light[:4] + tap_light[4:])
    bend = all_three * abs(ends - light) / (ends + light + slack)
    difference = abs(tap_light - light) + abs(tap_tint - _tint(own.ratios))
    difference = both * difference / (tap_light + light + slack)
    apart += (0.02 + plane) * lift2 + turn * turn2 + hint * both * abs(tap.hints - own.hints)
    apart += (range_ * difference + per_bend * xp.concatenate([bend, bend])) / (noise + tap.noise)
    opposite = xp.roll(xp.where(tap.weights >= TINY, xp.minimum(apart, REFUSED), REFUSED), 4, 0)
    apart += xp.maximum(opposite - apart, 0) / (1 + bounded_exp2(-layer("choose_symmetry", hidden)))
    share = xp.exp2(xp.maximum(gain - apart, CONSTANTS["LEAST_EXPONENT"])) * is_inside
    weight, alike = share * tap.weights, both / (1 + lift2 + 50 * turn2)

    weights = own.weights + weight.sum(axis=0)
    per_weight = 1 / (weights + TINY)
    blurred = (own.ratios * own.weights + (tap.ratios * weight[:, None]).sum(axis=0)) * per_weight
    hints = (own.hints * own.weights + (tap.hints * weight).sum(axis=0)) * per_weight
    new_light, least_bend = _light(blurred), (bend + 1 - all_three).min(axis=0)
    hidden = layer(
        "read_taps",
        hidden,
        3 * (new_light - light) / (new_light + light + slack),
        2 * xp.sqrt((alike * difference).sum(axis=0) / (alike.sum(axis=0) + 0.01) + 1e-4),
        2 * xp.sqrt(xp.minimum(least_bend, 1) + 1e-4),
        own.weights * per_weight,
        hints - own.hints,
    )
    hidden = xp.maximum(hidden + net["second_biases"][:, None, None], 0)
    response = lanes(layer("choose_result", hidden))
    plenty = 1 / (CONSTANTS["PLENTY_OF_PATHS"] * per_path**2)
    taken = 1 - has + has / ((1 + bounded_exp2(-response[0])) * (1 + plenty**2))
    weights = own.weights + taken * (weights / (1 + share.sum(axis=0)) - own.weights)
    result = Signals(
        own.ratios + taken * (blurred - own.ratios),
        weights * xp.exp2(xp.clip(response[1], -3, 3)),
        xp.exp2(xp.clip(log_noise + response[2], -6, 6)),
        own.hints + taken * (hints - own.hints) + response[3],
    )
    return Signals(*(it * is_shown for it in result))


def _light(ratios: Image) -> Image:
    return abs(0.2126 * ratios[0] + 0.7152 * ratios[1] + 0.0722 * ratios[2])


def _tint(ratios: Image) -> Image:
    return CONSTANTS["TINT_WEIGHT"] * (ratios[0] - ratios[2])
