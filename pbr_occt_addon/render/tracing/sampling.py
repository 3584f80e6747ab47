"""Adaptive sampling: which pixels get how many samples and paths, and where in the pixel."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from ...common import Array
from ...model.sampling import halton
from ...scene.view import View
from .blur import box_blurred
from .camera_samples import SUMS
from .kernel import Kernel, new_image, new_queue, upload_rows
from .layouts import CAMERA, DEMAND, ESTIMATE, NEED, OUTLINE, PART_SUMS, PIXEL_BLOCK, PLAN, TALLY
from .scan import Scan

SAMPLES_PER_PATH = 16  # a pixel with nothing special follows one path for so many samples
_WIDE_FILTER = 2.5  # pixels: it reaches past the neighbours by which edges are found
_MOST_IN_A_ROUND, _EXACT_IN_A_FLOAT = 256, 1 << 24
# A pixel's paths, over those of the first round, are gain * (noise * (floor + detail)) ** power.
GAINS, DETAIL_FLOOR, POWER = (22.0, 36.0), 0.15, 0.7  # the gains are for diffuse and specular
# A smaller picture gets more, up to a factor, since a blotch would cover more of it.
SMALL_PICTURE, _LARGEST_BOOST = 960 * 540, 2

_LIGHT = PART_SUMS.only("direct", "indirect", "paths")
_ESTIMATE = Kernel(
    "plan/estimate.frag",
    [ESTIMATE, OUTLINE],
    SUMS | {"diffuse_sums": _LIGHT, "specular_sums": _LIGHT, "tallies": TALLY.only("samples")},
)
_SURVEY = Kernel(
    "plan/survey.frag",
    [DEMAND, NEED],
    {"outlines": OUTLINE, "estimates": ESTIMATE, "means": ESTIMATE}
    | dict.fromkeys(("diffuse_sums", "specular_sums"), PART_SUMS.only("hints")),
    blocks={"camera": CAMERA},
)
_PLAN_EVENLY, _PLAN_BY_NEED = (
    Kernel(
        "plan/plan.frag",
        [PLAN],
        reads,
        blocks={"camera": CAMERA},
        constants=["vec4 gains", "ivec3 counts", "ivec2 round"],
        IS_ADAPTIVE=bool(reads),
    )
    for reads in ({}, {"needs": NEED, "demands": DEMAND})
)

Round = tuple[dict[str, Any], int]  # the inputs of `CameraSamples.take`, and its number of samples


class Sampler:
    """Plans the rounds of one tile. `inputs` hold its camera and its sums."""

    def __init__(
        self, view: View, samples: int, filter_size: float, inputs: dict[str, Any]
    ) -> None:
        self._view, self._samples, self._filter_size = view, samples, filter_size
        self._inputs, self._rounds = inputs, 0
        blocks = math.ceil(view.width / PIXEL_BLOCK) * math.ceil(view.height / PIXEL_BLOCK)
        self._length = blocks * PIXEL_BLOCK**2
        self._plans, self._scan = new_queue(PLAN, self._length), Scan(self._length)
        self._paths = -(-samples // SAMPLES_PER_PATH)
        # Depth of field and a wide pixel filter need all samples everywhere.
        self._is_blurred = any(view.aperture) or filter_size > _WIDE_FILTER
        self._first_samples = samples if self._is_blurred else self._paths if self._paths > 3 else 1

    def first_rounds(self) -> Iterator[Round]:
        """For every pixel."""
        paths = max(self._paths, self._samples // 4 * self._is_blurred)
        return self._planned(_PLAN_EVENLY, {"counts": (self._first_samples, paths, 0)})

    def further_rounds(self) -> Iterator[Round]:
        """Edges get more samples, and the pixels whose noise would show most get more paths."""
        if self._first_samples >= self._samples:
            return iter(())
        size = self._view.width, self._view.height
        images = [new_image(it, *size) for it in (ESTIMATE, OUTLINE, DEMAND, NEED)]
        estimates, outlines, demands, needs = images
        _ESTIMATE.draw([estimates, outlines], self._inputs)
        found = {"estimates": estimates, "outlines": outlines, "means": box_blurred(estimates, 2)}
        _SURVEY.draw([demands, needs], self._inputs | found)
        boost = np.clip(
            (SMALL_PICTURE / math.prod(self._view.whole_size)) ** 0.5, 1, _LARGEST_BOOST
        )
        # The noise was measured on the mean of the first paths.
        gains = np.multiply(GAINS, boost * self._paths ** (POWER / 2))
        inputs = {"needs": box_blurred(needs, 3), "demands": demands}
        counts = self._samples, self._paths, self._first_samples
        settings = {"counts": counts, "gains": (*gains, DETAIL_FLOOR, POWER)}
        return self._planned(_PLAN_BY_NEED, inputs | settings)

    def _planned(self, plan: Kernel, inputs: dict[str, Any]) -> Iterator[Round]:
        most = min(_MOST_IN_A_ROUND, 1 << (_EXACT_IN_A_FLOAT // self._length).bit_length() - 1)
        rounds = -(-max(inputs["counts"]) // most)
        for index in range(rounds):
            own = {"gains": (0, 0, 0, 0), "round": (index, rounds)} | self._inputs | inputs
            plan.run([self._plans], self._length, own)
            self._scan.run(PLAN, "samples", self._plans, self._length)
            own |= self._scan.inputs | {"plans": self._plans, "starts": self._scan.starts}
            own["offsets"] = self._offsets(index, min(most, 2 * self._samples))
            own["seed"], self._rounds = self._rounds << 10, self._rounds + 1
            yield own, self._scan.total()

    def _offsets(self, round_number: int, most: int) -> Any:
        """For 1, 2, 4... samples in a pixel. One alone lies at the centre."""
        counts = [1 << it for it in range(most.bit_length())]
        points = np.concatenate(
            [_filter_offsets(round_number, it, self._filter_size) for it in counts]
        )
        points[0] *= self._first_samples > 1
        return upload_rows(np.pad(points, ((0, 0), (0, 2))).astype(np.float32))


def _filter_offsets(round_number: int, cells: int, size: float) -> Array:
    """(cells, 2), in pixels: as Cycles's Blackman-Harris filter, which spans twice `size`."""
    edges = np.linspace(0, 1, 257)
    turn = np.pi * (edges[1:] + edges[:-1])
    window = (
        0.35875 - 0.48829 * np.cos(turn) + 0.14128 * np.cos(2 * turn) - 0.01168 * np.cos(3 * turn)
    )
    shares = np.r_[0, np.cumsum(window)] / window.sum()
    # Hammersley's points, in opposite pairs and the most even first, since only some follow paths.
    index = np.arange(cells)
    across = (halton(index // 2, 2) * (cells // 2)).astype(int) ^ cells // 4
    across = np.where(index % 2, cells - 1 - across, across)
    # Each round takes other cells of the grid, and another place in them.
    up = (halton(across, 2) * cells).astype(int) ^ int(halton(round_number, 2) * cells)
    within = [(halton(round_number, base) + 0.5) % 1 for base in (3, 5)]
    points = (np.column_stack([across, up]) + within) / cells
    return (np.interp(points, shares, edges) - 0.5) * 2 * size
