"""One pixel of `shaders/tracing/filter/blur.frag`, in the shader's own names, to differentiate."""

from typing import Any

import numpy as np

from .derivatives import exp2, maximum, minimum, sqrt, step

Lanes = Any  # an array of `Scalar`s, whose last axis is the signal
TINY = 1e-12
PAIRS = np.array([(0, 1), (1, -1), (1, 0), (1, 1)])
OFFSETS = np.concatenate([PAIRS, -PAIRS])
# Each in fours. A state: red, green, blue, weight, the logarithm of the noise, and hints.
# Features: geometry, the position and 1; then, not for taps, guides, traits, paths and the width.
STATE, FEATURES, TAP_FEATURES = 24, 24, 8
LAYERS = {  # and their inputs
    "read_pixel": 24,
    "choose_strictness": 16,
    "choose_shape": 16,
    "read_taps": 36,
    "choose_result": 16,
}
OF_A_LEVEL = {"first_biases": 16, "second_biases": 16, "gain_bias": 4}


def blur(states: Lanes, features: Lanes, net: dict[str, Lanes], stride: Any) -> Lanes:
    """The pixel's own state and features come first, and then those of its taps."""
    ratios, (weights, log_noise, hints) = states[0, :3], states[0, 3:]
    geometry, position, guide, trait, path, (width, *_) = features[0]
    light, has = _luminance(ratios), step(TINY, weights)
    total = (guide * light).sum() + path[3] + TINY
    seen = [0.5 * log_noise, hints, sqrt(guide * light / total + 1e-4), trait]
    seen += [path[:3], geometry[3:], light[::2] / (1 + light[::2]), has[::2]]
    thought = maximum(net["first_biases"] + _layer(net["read_pixel"], seen).ravel(), 0)
    plane, turn, range_, hint = _bounded_exp2(_layer(net["choose_strictness"], [thought]))
    shape = _layer(net["choose_shape"], [thought])
    per_bend, along, across = _bounded_exp2(shape[:3])
    gain = (
        minimum(shape[3] + net["gain_bias"], 6)
        - stride * stride / (1000 * path * path)[[0, 0, 1, 1]]
    )
    slack = minimum(0.05 * total / guide, 1e12) + TINY
    size2 = geometry[0] * geometry[0] + geometry[1] * geometry[1]
    normal = np.array([2 * geometry[0], 2 * geometry[1], 1 - size2]) / (1 + size2)
    per_lift = (1 - trait[0]) / (width * (1 + 0.1 * stride) + 1e-20)

    tap_light = np.array([_luminance(it[:3]) for it in states[1:]])
    both = has * step(TINY, states[1:, 3])
    all_three, ends = both[:4] * both[4:], 0.5 * (tap_light[:4] + tap_light[4:])
    bends = all_three * abs(ends - light) / (ends + light + slack)
    noise, summed = exp2(log_noise), states[0, [0, 1, 2, 5]] * weights
    all_weights, kernels, differences, all_alike = weights, 1, 0, 0
    for index, (right, up) in enumerate(OFFSETS.tolist()):
        tap, (tap_geometry, tap_position) = states[1 + index], features[1 + index, :2]
        turned = tap_geometry - geometry
        turn2 = turned[0] * turned[0] + turned[1] * turned[1]
        lift = minimum(abs(normal @ (tap_position - position)[:3]) * per_lift, 30)
        difference = (
            both[index] * abs(tap_light[index] - light) / (tap_light[index] + light + slack)
        )
        apart = (
            (0.02 + plane) * (lift * lift) + turn * turn2 + hint * both[index] * abs(tap[5] - hints)
        )
        apart += (range_ * difference + per_bend * bends[index % 4]) / (noise + exp2(tap[4]))
        apart[2:] += 8 * abs(turned[3])
        slant = right * normal[0] + up * normal[1], right * normal[1] - up * normal[0]
        apart += along * (slant[0] * slant[0]) + across * (slant[1] * slant[1])
        share = exp2(maximum(gain - apart - 0.5 * (right**2 + up**2), -24)) * tap_position[3]
        weight, alike = share * tap[3], both[index] / (1 + lift * lift + 50 * turn2)
        summed, all_weights = summed + tap[[0, 1, 2, 5]] * weight, all_weights + weight
        kernels, differences = kernels + share, differences + alike * difference
        all_alike = all_alike + alike

    per_weight = 1 / (all_weights + TINY)
    blurred, hint_change = summed[:3] * per_weight, summed[3] * per_weight - hints
    new_light, least_bend = _luminance(blurred), minimum.reduce(bends + 1 - all_three)
    seen = [thought, 3 * (new_light - light) / (new_light + light + slack)]
    seen += [2 * sqrt(differences / (all_alike + 0.01) + 1e-4), 2 * sqrt(least_bend + 1e-4)]
    seen += [weights * per_weight, hint_change]
    thought = maximum(net["second_biases"] + _layer(net["read_taps"], seen).ravel(), 0)
    verdict = _layer(net["choose_result"], [thought])
    plenty = 1 / (400 * path * path)[[0, 0, 1, 1]]
    taken = 1 - has + has / ((1 + _bounded_exp2(0 - verdict[0])) * (1 + plenty * plenty))
    return np.vstack(
        [
            ratios + taken * (blurred - ratios),
            (weights + taken * (all_weights / kernels - weights)) * exp2(_clamp(verdict[1], -3, 3)),
            _clamp(log_noise + verdict[2], -6, 6),
            hints + taken * hint_change + verdict[3],
        ]
    )


def _luminance(ratios: Lanes) -> Lanes:
    return abs(0.2126 * ratios[0] + 0.7152 * ratios[1] + 0.0722 * ratios[2])


def _layer(rows: Lanes, inputs: list[Lanes]) -> Lanes:
    return (rows[:, :-1] @ np.concatenate(inputs) + rows[:, -1]).reshape(4, 4)


def _clamp(x: Lanes, low: float, high: float) -> Lanes:
    return minimum(maximum(x, low), high)


def _bounded_exp2(x: Lanes) -> Lanes:
    return exp2(_clamp(x, -10, 14))
