"""Takes samples from the camera, through every see-through layer, and adds up what they find."""

from functools import cached_property
from typing import Any

from ...progress import Steps, between
from ..counters import counters
from .kernel import Buffer, Kernel, new_image, new_queue
from .layouts import (
    BOUNCE,
    CAMERA,
    CAUGHT,
    CHOICE,
    FIRST_BOUNCE,
    GUIDES,
    HIT,
    INCOMING,
    PART_SUMS,
    PLAN,
    RAY,
    SAMPLE,
    SPAN,
    SUMMARY,
    TALLY,
    Page,
)
from .limits import MAX_LAYERS, TOO_MANY_LAYERS, PastLimit
from .paths import Paths
from .scan import SOURCES, Scan
from .shading import PROGRAM, VIEW, TracedScene

# A pixel's sums, by their names in the kernels.
SUMS = {
    "guide_sums": GUIDES,
    "tallies": TALLY,
    "diffuse_sums": PART_SUMS,
    "specular_sums": PART_SUMS,
    "caught": CAUGHT,
}
_TRANSPARENCY = SUMMARY.only("transparency")
_SURFACE_GUIDES = GUIDES.only("depth", "difficulty", "roughness", "catcher", "coverage")
_GENERATE = Kernel(
    "camera/generate.frag",
    [SAMPLE, RAY],
    {"plans": PLAN},
    tables=f"{SOURCES} offsets",
    blocks=VIEW,
    constants=["int seed", "int levels", "int first"],
)
_SPANS = Kernel(
    "camera/spans.frag",
    [SPAN],
    {"spans": SPAN},
    tables="starts",
    blocks={"camera": CAMERA},
    constants=["int first", "int length", "int is_later"],
)
_ADD_GUIDES = Kernel("camera/add_guides.frag", [GUIDES], {"spans": SPAN, "guides": GUIDES})
_TALLY = Kernel(
    "camera/add_guides.frag",
    [TALLY],
    {"spans": SPAN, "guides": GUIDES, "incomings": INCOMING, "rays": RAY.only("throughput")},
    constants=["int is_later"],
    TALLIES=True,
)
_CHOOSE = Kernel(
    "camera/choose.frag",
    [CHOICE],
    {"rays": RAY, "hits": PROGRAM, "guides": GUIDES, "samples": SAMPLE, "summaries": _TRANSPARENCY},
    constants=["int seed"],
)
_START_PATHS = Kernel(
    "paths/start.frag",
    [RAY, HIT],
    {"rays": RAY, "hits": HIT, "guides": _SURFACE_GUIDES, "samples": SAMPLE, "choices": CHOICE},
    tables=SOURCES,
    constants=["ivec2 chunk", "int levels", "int length"],
)
_ADD_DIFFUSE, _ADD_SPECULAR = (
    Kernel(
        "camera/add_paths.frag",
        [PART_SUMS, GUIDES.only("emission") if is_specular else CAUGHT],
        {
            "spans": SPAN,
            "guides": _SURFACE_GUIDES,
            "choices": CHOICE,
            "firsts": FIRST_BOUNCE,
            "seconds": BOUNCE,
        },
        tables="path_starts second_starts",
        blocks={"camera": CAMERA},
        constants=["ivec2 chunk", "int length"],
        STORES_FINITE=True,
        IS_SPECULAR=is_specular,
    )
    for is_specular in (0, 1)
)
_NEXT_LAYER = Kernel(
    "camera/next_layer.frag",
    [RAY, SAMPLE],
    {"rays": RAY, "hits": HIT, "samples": SAMPLE, "summaries": _TRANSPARENCY},
    tables=SOURCES,
    constants=["int levels"],
)


def new_sums(width: int, height: int) -> dict[str, Buffer]:
    return {name: new_image(record, width, height, is_zero=True) for name, record in SUMS.items()}


class CameraSamples:
    def __init__(self, capacity: int, paths: Paths) -> None:
        self.capacity, self.paths, self._scan = capacity, paths, Scan(2 * capacity)
        records = {"rays": RAY, "samples": SAMPLE, "hits": HIT, "incomings": INCOMING}
        records |= {"summaries": SUMMARY, "guides": GUIDES, "choices": CHOICE}
        self._queues = {name: new_queue(it, capacity) for name, it in records.items()}

    def take(
        self, scene: TracedScene, plan: dict[str, Any], first: int, length: int
    ) -> Steps[None]:
        """Some of those that `plan` asks for. It holds the plans' scan, the seed and the sums."""
        queues, size = self._queues, (plan["tallies"][0].width, plan["tallies"][0].height)
        inputs = (
            scene.inputs | plan | {"first": first, "spans": plan["caught"]}
        )  # not read at first
        _GENERATE.run([queues["samples"], queues["rays"]], length, inputs)
        for layer in range(MAX_LAYERS):
            inputs |= queues | {"length": length, "is_later": layer}
            _SPANS.draw([spans := new_image(SPAN, *size)], inputs)
            inputs["spans"] = spans
            inputs["in_spans"] = scene.masks.where(SPAN, "slots", spans, (1, 1e9), weights=(-1, 1))
            self._guide(scene, length, inputs)
            yield from between(min(layer, 1), 1, self._light(scene, length, inputs))
            if not scene.has_layers:
                return
            self._scan.run(CHOICE, "passes", queues["choices"], length)
            if not (length := self._scan.total()):
                return
            inputs |= self._scan.inputs | {"starts": self._scan.starts, "first": 0}
            _NEXT_LAYER.run(list(self._spares.values()), length, inputs)
            for name, spare in self._spares.items():
                queues[name], self._spares[name] = spare, queues[name]
        raise PastLimit(TOO_MANY_LAYERS)

    @cached_property
    def _spares(self) -> dict[str, Buffer]:
        return {"rays": new_queue(RAY, self.capacity), "samples": new_queue(SAMPLE, self.capacity)}

    def _guide(self, scene: TracedScene, length: int, inputs: dict[str, Any]) -> None:
        seen = scene.background | {"earlier": inputs["rays"], "is_camera": 1}  # none is earlier
        seen["mask"] = scene.masks.everywhere(inputs["hits"])
        scene.extend.run([inputs["hits"], inputs["incomings"]], length, inputs | seen)
        scene.shade(inputs["summaries"], length, inputs | {"page": Page.SUMMARY})
        scene.guide.run([inputs["guides"]], length, inputs)
        masked = inputs | {"mask": inputs["in_spans"]}
        _ADD_GUIDES.draw([inputs["guide_sums"]], masked, adds=True)
        _TALLY.draw([inputs["tallies"]], masked, adds=True)

    def _light(self, scene: TracedScene, length: int, inputs: dict[str, Any]) -> Steps[None]:
        paths = self.paths
        _CHOOSE.run([inputs["choices"]], length, inputs)
        self._scan.run(CHOICE, "paths", inputs["choices"], length)
        total = self._scan.total()
        counters["paths"] += total
        yield 0.0
        for first in range(0, total, paths.capacity):
            count = min(paths.capacity, total - first)
            own: dict[str, Any] = inputs | self._scan.inputs | {"chunk": (first, count)}
            _START_PATHS.run([paths.rays, paths.hits], count, own)
            work = paths.follow(scene, count, inputs["seed"])
            own |= yield from between(first / total, first / total, work)
            own |= {"path_starts": self._scan.starts, "mask": inputs["in_spans"]}
            _ADD_DIFFUSE.draw([own["diffuse_sums"], own["caught"]], own, adds=True)
            _ADD_SPECULAR.draw([own["specular_sums"], own["guide_sums"]], own, adds=True)
