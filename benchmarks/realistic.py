"""How near the Realistic look comes to converged Cycles, beside EEVEE, by FLIP."""

from collections.abc import Iterator
from statistics import mean

import flip_evaluator
import numpy as np
from PIL import Image

from pbr_occt_addon.common import Array
from tests.support import gallery

from .peers import render_gallery
from .pictures import OURS, REFERENCE, SPARSE, path_of
from .report import Row

QUICK_CYCLES = "cycles_4"
TURNTABLE = ["sunny_polished", "sunny_polished@1"]  # two frames, a degree apart


def measure() -> list[Row]:
    return [
        *_errors("scene", list(gallery.SCENES), ["eevee", "eevee_rays"], [SPARSE, QUICK_CYCLES]),
        *_errors("ball", list(gallery.BALLS), ["eevee_rays"], []),
        _flicker(),
    ]


def _errors(kind: str, names: list[str], eevees: list[str], others: list[str]) -> Iterator[Row]:
    render_gallery(REFERENCE, names)
    errors = {}
    for renderer in (OURS, *eevees, *others):
        render_gallery(renderer, names)
        errors[renderer] = [_flip(name, renderer) for name in names]
    for index, name in enumerate(names):
        figures = ", ".join(f"{renderer} {each[index]:.3f}" for renderer, each in errors.items())
        ratio = errors[OURS][index] / min(errors[it][index] for it in eevees)
        yield Row(f"FLIP over EEVEE's best: {name}", figures, ratio, at_most=1)
    for label, summary, limit in (("Mean", mean, 0.06), ("Worst", max, 0.1)):
        figures = ", ".join(f"{renderer} {summary(each):.3f}" for renderer, each in errors.items())
        yield Row(f"{label} FLIP of a {kind}", figures, summary(errors[OURS]), at_most=limit)


def _flicker() -> Row:
    """How much the error changes from one frame to the next, in blocks of 2 x 2 pixels."""
    render_gallery(REFERENCE, TURNTABLE)
    found = {}
    for renderer in (OURS, SPARSE, QUICK_CYCLES):
        render_gallery(renderer, TURNTABLE)
        first, second = (_read(it, renderer) - _read(it, REFERENCE) for it in TURNTABLE)
        change = (second - first).reshape(len(first) // 2, 2, -1, 2, 3).mean(axis=(1, 3))
        found[renderer] = 255 * abs(change).mean(), 255 * np.percentile(abs(change), 99)
    figures = ", ".join(f"{name} {it[0]:.2f} / {it[1]:.1f}" for name, it in found.items())
    return Row("Flicker of a turntable, of 255: mean / 99th percentile", figures, found[OURS][0])


def _flip(name: str, renderer: str) -> float:
    return flip_evaluator.evaluate(_read(name, REFERENCE), _read(name, renderer), "LDR")[1]


def _read(name: str, renderer: str) -> Array:
    return np.asarray(Image.open(path_of(name, renderer)).convert("RGB"), np.float32) / 255
