"""Compares a look with tuned Cycles at equal error, with quality and time from the same frames."""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import flip_evaluator
import numpy as np
from PIL import Image

from pbr_occt_addon.common import Array

from .peers import probe, render_gallery
from .pictures import path_of, reference_of

_MOST_SAMPLES = 64


class Frame(NamedTuple):
    flip: float
    cpu: float  # seconds, in all threads
    python: float  # of those, in Python's own thread
    read_backs: int


@cache
def warm_frame(name: str, renderer: str) -> Frame:
    found = probe("gallery_f12", name, renderer, 1)
    return Frame(flip(name, renderer), found["cpu"], found["python"], found["read_backs"])


def tuned_cycles_at(
    name: str, error: float, frame: Callable[[str, str], Frame] = warm_frame, guess: int = 1
) -> tuple[float, float]:
    """The samples and the CPU seconds with which it is as near to the reference."""
    counts, frames = [guess], [frame(name, f"tuned_{guess}")]
    while frames[-1].flip > error and counts[-1] < _MOST_SAMPLES:
        counts.append(2 * counts[-1])
        frames.append(frame(name, f"tuned_{counts[-1]}"))
    while frames[0].flip < error and counts[0] > 1:
        counts.insert(0, counts[0] // 2)
        frames.insert(0, frame(name, f"tuned_{counts[0]}"))
    # The error falls about as a power of the samples, and the time grows in step with them.
    samples = np.exp(np.interp(-np.log(error), [-np.log(it.flip) for it in frames], np.log(counts)))
    return float(samples), float(np.interp(samples, counts, [it.cpu for it in frames]))


def flip(name: str, renderer: str) -> float:
    """Of a picture that has been rendered."""
    if not path_of(name, reference := reference_of(name)).exists():
        render_gallery(reference, [name])
    return flip_evaluator.evaluate(read(name, reference), read(name, renderer), "LDR")[1]


def read(name: str, renderer: str) -> Array:
    return np.asarray(Image.open(path_of(name, renderer)).convert("RGB"), np.float32) / 255
