"""Turns the pixels' sums into a picture, denoising each signal's ratio of light to guide."""

from functools import cache
from typing import Any

from ....progress import Steps, between
from ...film import Film
from ...gpu.blocks import uniform_buffer
from ...gpu.textures import new_texture, wait_for
from ..blur import box_blurred
from ..kernel import Buffer, Kernel, Rectangle, new_image
from ..layouts import (
    CAMERA,
    CAUGHT,
    FEATURES,
    GUIDE_MEANS,
    GUIDES,
    LEVEL_WEIGHTS,
    PART_SUMS,
    SIGNALS,
    TALLY,
)
from ..masks import Masks
from ..shading import VIEW
from . import network
from .creases import along_creases
from .network import CATCHER_SMOOTHING, LEVELS, Level

_PARTS = "diffuse_sums", "specular_sums"
_RATIOS = SIGNALS.only("ratios")
_SAMPLES_TO_RESTORE = 32  # with fewer, hardly a pixel has enough paths
_COMPARED = {
    "noisy": SIGNALS.only("ratios", "noise"),
    "signals": _RATIOS,
    "features": FEATURES.only("per_path"),
}
_TAKEN = Kernel("denoiser/taken.frag", reads=_COMPARED, outputs=2)
_RESTORE = Kernel("denoiser/restore.frag", [_RATIOS], _COMPARED, tables="takings noises")


def develop(
    sums: dict[str, Any],
    has_catchers: bool,
    samples: int,
    pixels_in_a_step: int,
    film: Film,
    shift: tuple[int, int],
    part: Rectangle,
) -> Steps[None]:
    """Fill that part of the film, where a pixel plus `shift` is its place in the sums."""
    inputs = sums | {"shift": shift, "ceiling": film.ceiling}
    for index, stem in enumerate(stems := ("", "catcher_")[: 1 + has_catchers]):
        yield index / len(stems)
        given = prepare(sums, of_catchers=bool(stem))
        noisy = given["signals"] if samples >= _SAMPLES_TO_RESTORE else None
        work = denoised(given, pixels_in_a_step, noisy)
        signals = yield from between(index / len(stems), (index + 1) / len(stems), work)
        if not stem:
            yield from _pause_after(signals, pixels_in_a_step, 1 / len(stems))
            signals = along_creases(signals, given["features"])
            yield from _pause_after(signals, pixels_in_a_step, 1 / len(stems))
        if noisy:
            signals = _restored(given | {"noisy": noisy, "signals": signals})
        inputs |= {f"{stem}signals": signals, f"{stem}means": given["guide_means"]}
    _combine(has_catchers).draw([[film.sum]], inputs, part)
    film.samples = 1


def prepare(sums: dict[str, Any], of_catchers: bool) -> dict[str, Any]:
    """The inputs of the first level. Shadow catchers are denoised apart from the rest."""
    size = sums["caught"][0].width, sums["caught"][0].height
    signals, features, means = (new_image(it, *size) for it in (SIGNALS, FEATURES, GUIDE_MEANS))
    if of_catchers:
        sums = sums | {"around": box_blurred(sums["caught"], CATCHER_SMOOTHING)}
    of_signals, of_features = _preparing(of_catchers)
    of_signals.draw([signals], sums)
    of_features.draw([features, means], sums)
    made = {"signals": signals, "features": features, "guide_means": means}
    return sums | made | {"is_catcher": float(of_catchers)}


def denoised(inputs: dict[str, Any], pixels_in_a_step: int, kept: Buffer | None) -> Steps[Buffer]:
    """It overwrites the signals that it is given, unless they are to be `kept`."""
    size = inputs["signals"][0].width, inputs["signals"][0].height
    newest = {1: inputs["signals"]}  # for each spacing
    spares: dict[int, Buffer] = {}
    masks, shown = Masks(), (network.CONSTANTS["LEAST_GUIDE"], 1e38)
    drawn = 0
    for index, (level, fitted) in enumerate(zip(LEVELS, network.weights()["levels"], strict=True)):
        width, height = (-(-side // level.spacing) for side in size)
        target = spares.pop(level.spacing, None) or new_image(SIGNALS, width, height, is_zero=True)
        own = inputs | level._asdict()
        own |= {"signals": newest[level.own_spacing], "taps": newest[level.tap_spacing]}
        own["fitted_block"] = uniform_buffer(network.packed(fitted))
        own["mask"] = masks.where(
            GUIDE_MEANS, "means", own["guide_means"], shown, spacing=level.spacing
        )
        strip = max(pixels_in_a_step // width // 2, 1) * 2
        for bottom in range(0, height, strip):
            _level().draw([target], own, (0, bottom, width, rows := min(strip, height - bottom)))
            if (drawn := drawn + rows * width) >= pixels_in_a_step - 2 * width:
                wait_for(target[0])
                drawn = 0
                yield (index + (bottom + rows) / height) / len(LEVELS)
        spare, newest[level.spacing] = newest.get(level.spacing, []), target
        spares[level.spacing] = [] if spare is kept else spare
    return newest[1]


def _pause_after(image: Buffer, pixels_in_a_step: int, done: float) -> Steps[None]:
    if image[0].width * image[0].height > pixels_in_a_step:
        wait_for(image[0])
        yield done


def _restored(inputs: dict[str, Any]) -> Buffer:
    size = inputs["signals"][0].width, inputs["signals"][0].height
    _TAKEN.draw(squares := [[new_texture(*size)] for _ in range(2)], inputs)
    (takings,), (noises,) = (box_blurred(it, 2) for it in squares)
    restored = new_image(SIGNALS, *size)
    _RESTORE.draw([restored], inputs | {"takings": takings, "noises": noises})
    return restored


@cache
def _preparing(of_catchers: bool) -> tuple[Kernel, Kernel]:
    around = {"around": CAUGHT, "caught": CAUGHT} if of_catchers else {}
    hints = dict.fromkeys(_PARTS, PART_SUMS.only("hints", "paths"))
    tallies = {"tallies": TALLY.only("samples", "depth_squared")}
    lit = {"guide_sums": GUIDES.only("depth", "difficulty", "roughness", "catcher")}
    lit |= hints if of_catchers else dict.fromkeys(_PARTS, PART_SUMS)
    surface = {"guide_sums": GUIDES} | hints | tallies | around
    return (
        Kernel("denoiser/signals.frag", [SIGNALS], lit | tallies | around, OF_CATCHERS=of_catchers),
        Kernel(
            "denoiser/features.frag",
            [FEATURES, GUIDE_MEANS],
            surface,
            blocks=VIEW,
            OF_CATCHERS=of_catchers,
        ),
    )


@cache
def _level() -> Kernel:
    constants: dict[str, Any] = network.CONSTANTS
    return Kernel(
        "denoiser/level.frag",
        [SIGNALS],
        {"taps": SIGNALS, "features": FEATURES, "signals": SIGNALS, "guide_means": GUIDE_MEANS},
        blocks={"camera": CAMERA, "fitted": LEVEL_WEIGHTS},
        constants=["float is_catcher", *(f"int {name}" for name in Level._fields)],
        prelude=network.layers_glsl(),
        **constants,
    )


@cache
def _combine(has_catchers: bool) -> Kernel:
    reads = {"guide_sums": GUIDES.only("depth", "difficulty", "roughness", "catcher", "alpha")}
    reads |= {"tallies": TALLY, "signals": _RATIOS}
    if has_catchers:
        reads |= {"catcher_signals": _RATIOS, "catcher_means": GUIDE_MEANS}
    return Kernel(
        "denoiser/combine.frag",
        reads=reads,
        blocks=VIEW,
        constants=["ivec2 shift", "float ceiling"],
        HAS_CATCHERS=has_catchers,
    )
