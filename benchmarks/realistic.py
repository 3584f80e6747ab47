"""The Realistic look's error and time at 960 x 540, beside tuned Cycles."""

from collections.abc import Iterator
from statistics import geometric_mean, mean

import numpy as np

from tests.support import gallery

from .equal_flip import read, tuned_cycles_at, warm_frame
from .peers import render_gallery
from .pictures import OURS, PRODUCTS, reference_of
from .report import Row

TURNTABLE = ["sunny_polished", "sunny_polished@1"]  # two frames, a degree apart
_FLICKERS = "tuned_4"


def measure() -> list[Row]:
    return [*_at_equal_flip([*gallery.SCENES, *PRODUCTS]), _flicker()]


def _at_equal_flip(names: list[str]) -> Iterator[Row]:
    frames, ratios = [], []
    for name in names:
        frames.append(ours := warm_frame(name, OURS))
        samples, seconds = tuned_cycles_at(name, ours.flip, guess=8)
        ratios.append(seconds / ours.cpu)
        figures = (
            f"FLIP {ours.flip:.3f} in {ours.cpu:.1f} s; {samples:.1f} samples, {seconds:.1f} s"
        )
        yield Row(f"Tuned Cycles's CPU time over ours: {name}", figures, ratios[-1], at_least=2)
    yield Row("The same, as a geometric mean", "", geometric_mean(ratios), at_least=3)
    errors = [it.flip for it in frames]
    yield Row("Mean FLIP", f"worst {max(errors):.3f}", mean(errors))
    reads = [it.read_backs for it in frames]
    yield Row("Most read-backs in a frame", f"least {min(reads)}", max(reads), at_most=40)
    shares = [it.python / it.cpu for it in frames]
    yield Row("Python's largest share of a frame", f"mean {mean(shares):.2f}", max(shares), 0.1)


def _flicker() -> Row:
    """How much the error changes from one frame to the next, in blocks of 2 x 2 pixels."""
    found, reference = {}, reference_of(TURNTABLE[0])
    for renderer in (reference, OURS, _FLICKERS):
        render_gallery(renderer, TURNTABLE)
    for renderer in (OURS, _FLICKERS):
        first, second = (read(it, renderer) - read(it, reference) for it in TURNTABLE)
        change = (second - first).reshape(len(first) // 2, 2, -1, 2, 3).mean(axis=(1, 3))
        found[renderer] = 255 * abs(change).mean(), 255 * np.percentile(abs(change), 99)
    figures = ", ".join(f"{name} {it[0]:.2f} / {it[1]:.1f}" for name, it in found.items())
    what = "Flicker of a turntable over tuned Cycles's at 4 samples; of 255, mean / 99th percentile"
    return Row(what, figures, found[OURS][0] / found[_FLICKERS][0], at_most=1)
