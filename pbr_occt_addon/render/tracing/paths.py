"""Follows paths from the surfaces that the camera sees, bounce by bounce."""

from functools import cached_property
from typing import Any

from ...progress import Steps
from ..gpu.textures import new_texture
from .kernel import MAX_TARGETS, SLOT_WIDTH, Buffer, Kernel, Texture, new_queue, rectangle_of
from .layouts import (
    BOUNCE,
    CHOICE,
    DIRECT,
    FIRST_BOUNCE,
    HIT,
    INCOMING,
    MAX_BOUNCES,
    RAY,
    SUMMARY,
    VERTEX,
    Page,
)
from .limits import MAX_LAYERS, TOO_MANY_LAYERS, PastLimit
from .scan import SOURCES, Scan
from .shading import BARE_RAY, PROGRAM, TracedScene
from .tables.scene import Shadows

LIGHT_SAMPLES = 2, 1  # at the first vertex of a diffuse and of a specular path; at most 4
# After these vertices Python waits, and learns how many paths are left. Each wait stalls a card.
_COUNTED = 0, 2, 5, MAX_BOUNCES

_COLLECTED = {
    "hits": PROGRAM,
    "rays": RAY.only("sample_index", "bits", "throughput"),
    "next_rays": RAY.only("bits", "throughput", "absorption"),
    "next_hits": HIT,
    "directs": DIRECT,
    "incomings": INCOMING,
    "vertices": VERTEX.only("normal", "color", "emission"),
}
_COLLECT_FIRST, _COLLECT = (
    Kernel(
        "paths/collect.frag",
        [record],
        _COLLECTED,
        constants=["int seed"],
        STORES_FINITE=True,
        IS_FIRST=record is FIRST_BOUNCE,
    )
    for record in (FIRST_BOUNCE, BOUNCE)
)
_COMPACT = Kernel(
    "paths/compact.frag",
    [RAY, HIT],
    {"rays": RAY, "hits": HIT},
    tables=SOURCES,
    constants=["int levels"],
)
_UNWIND = Kernel(
    "paths/unwind.frag", [BOUNCE.only("reflected")], {"laters": BOUNCE}, tables="starts"
)
_SHADOW = Kernel(
    "paths/shadow.frag",
    [DIRECT, HIT, CHOICE],
    {
        "directs": DIRECT,
        "rays": BARE_RAY,
        "hits": HIT,
        "earlier": PROGRAM,
        "summaries": SUMMARY.only("transparency", "emission"),
    },
    tables="scene meshes",
    constants=["int is_later", "int seed"],
)
_PLACE = Kernel("paths/place.frag", tables="source", constants=["int bottom"])


class Paths:
    """The queues of the paths in flight. A path starts from what is put in `rays` and `hits`."""

    def __init__(self, capacity: int, counts_often: bool) -> None:
        self.capacity, self._counts_often = capacity, counts_often
        self.rays, self._next_rays = new_queue(RAY, capacity), new_queue(RAY, capacity)
        self.hits, self._next_hits = new_queue(HIT, capacity), new_queue(HIT, capacity)
        self.vertices, self._directs = new_queue(VERTEX, capacity), new_queue(DIRECT, capacity)
        self._incomings = new_queue(INCOMING, capacity)
        self._firsts = new_queue(FIRST_BOUNCE, capacity)
        self._scan = Scan(capacity)
        self._extras: Texture | None = None

    def follow(self, scene: TracedScene, length: int, seed: int) -> Steps[dict[str, Any]]:
        """Returns the inputs from which `add_paths.frag` reads their light."""
        bounces: list[tuple[Buffer, Texture, int]] = []
        is_full = True  # or else `length` is only a bound
        for depth in range(MAX_LAYERS):
            inputs = scene.inputs | {"seed": seed + depth, "rays": self.rays, "hits": self.hits}
            inputs |= {"vertices": self.vertices, "incomings": self._incomings, "is_full": is_full}
            yield from self._scatter(scene, length, inputs)
            onward = {"rays": self._next_rays, "earlier": self.hits, "is_camera": 0}
            alive = scene.masked(inputs, length, range(len(scene.shadings)))
            scene.extend.run([self._next_hits, self._incomings], length, alive | onward)

            found = new_queue(BOUNCE, length) if depth else self._firsts
            inputs |= {"next_rays": self._next_rays, "next_hits": self._next_hits}
            collect = _COLLECT if depth else _COLLECT_FIRST
            collect.run([found], length, inputs | {"directs": self._directs})
            self._scan.run(BOUNCE if depth else FIRST_BOUNCE, "survives", found, length)
            bounces.append((found, self._scan.starts, length))
            if depth == MAX_BOUNCES and not scene.has_layers:  # none goes on
                self._scan.put_aside()
                return self._unwound(bounces)
            if is_full := depth in _COUNTED or depth > MAX_BOUNCES or self._counts_often:
                length = self._scan.total()
                yield 0.0
                if not length:
                    return self._unwound(bounces)
            survivors = {"rays": self._next_rays, "hits": self._next_hits}
            _COMPACT.run([self.rays, self.hits], length, self._scan.inputs | survivors)
        raise PastLimit(TOO_MANY_LAYERS)

    def check(self) -> None:
        """After the last `follow`. It raises if a ray did not get through the BVH."""
        self._scan.check_aside()

    def _scatter(self, scene: TracedScene, length: int, inputs: dict[str, Any]) -> Steps[None]:
        """Shade each vertex, light it by next-event estimation, and draw its next ray."""
        scene.shade(self.vertices, length, inputs | {"page": Page.VERTEX})
        defers = scene.lighting.shadows is Shadows.DEFERRED
        lit = [self._directs, *self._deferred[:2]] if defers else [self._directs]
        for kernels, programs in scene.bsdfs():
            own = inputs | {
                "programs": (programs.start, programs.stop),
                "queue_height": self.rays[0].height,
                "light_samples": (1, 1) if defers else LIGHT_SAMPLES,
                "extras": self._gather_extras(scene, length, inputs, programs, kernels.extra_rows),
            }
            own = scene.masked(own, length, programs)
            kernels.next_event.run(lit, length, own)
            kernels.scatter.run([self._next_rays], length, own)
        if defers:
            yield from self._finish_shadows(scene, length, inputs)

    def _finish_shadows(
        self, scene: TracedScene, length: int, inputs: dict[str, Any]
    ) -> Steps[None]:
        rays, hits, summaries, choices = self._deferred
        spare_directs, spare_hits = self._incomings, self._next_hits  # not yet in use
        directs = self._directs
        for layer in range(MAX_LAYERS):
            own = inputs | {"rays": rays, "hits": hits, "earlier": self.hits, "is_later": layer}
            own["is_full"] = False
            scene.shade(summaries, length, own | {"page": Page.SUMMARY})
            own |= {"directs": directs, "summaries": summaries}
            _SHADOW.run([spare_directs, spare_hits, choices], length, own)
            directs, spare_directs, hits, spare_hits = spare_directs, directs, spare_hits, hits
            if layer % 2:  # the results are back in their own queue
                self._scan.run(CHOICE, "passes", choices, length)
                is_done = not self._scan.total()
                yield 0.0
                if is_done:
                    return
        raise PastLimit(TOO_MANY_LAYERS)

    @cached_property
    def _deferred(self) -> list[Buffer]:
        return [new_queue(it, self.capacity) for it in (RAY, HIT, SUMMARY, CHOICE)]

    def _gather_extras(
        self, scene: TracedScene, length: int, inputs: dict[str, Any], programs: range, rows: int
    ) -> Texture | None:
        height, (_, _, *used) = self.rays[0].height, rectangle_of(length)
        if rows and (self._extras is None or self._extras.height < rows * height):
            self._extras = new_texture(SLOT_WIDTH, rows * height)
        scratch = [*self._next_rays, *self._next_hits]  # these programs' slots are still free
        for row in range(rows):
            page, index = divmod(row, MAX_TARGETS)
            if not index:
                scene.shade(scratch, length, inputs | {"page": Page.VERTEX + 1 + page}, programs)
            assert self._extras
            own = {"source": scratch[index], "bottom": row * height}
            _PLACE.draw([[self._extras]], own, (0, row * height, used[0], used[1]))
        return self._extras

    def _unwound(self, bounces: list[tuple[Buffer, Texture, int]]) -> dict[str, Any]:
        for (own, starts, length), (later, *_) in zip(
            bounces[-2:0:-1], bounces[::-1], strict=False
        ):
            _UNWIND.run([own], length, {"starts": starts, "laters": later}, adds=True)
        seconds = bounces[1][0] if len(bounces) > 1 else self._firsts  # then none is read
        return {"firsts": self._firsts, "second_starts": bounces[0][1], "seconds": seconds}
