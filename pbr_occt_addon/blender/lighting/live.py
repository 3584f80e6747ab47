"""The world of a viewport: a rough bake at once, and the full one between redraws."""

from collections.abc import Hashable
from typing import Any

from ...scene.world import World
from ...sync.world.reader import read_world
from .job import BakeRequest, Lighting, LightingJob, read_request, rough_bakes
from .live_bake import LiveBake


class LiveLighting(LiveBake):
    def __init__(self) -> None:
        super().__init__()
        self._request = BakeRequest(read_world(None), {}, "NUMPY", {}, ())
        self._world: World | None = None
        self._made_from: tuple[Any, ...] = ()

    def update(self, scene: Any, world: Any) -> None:
        request = read_request(scene, world)
        is_new = self._turn_to(request.work, lambda: LightingJob(request, live=True))
        if is_new or _look(request) != _look(self._request):
            self._request = request

    def current(self) -> World:
        """The same object until something changes. Needs a GPU context."""
        best, notices = self._advance()
        if self._world and best is None and self.status:
            return self._world  # the last world stays until Cycles has a picture of the new one
        if self._world is None or self._made_from != (self._request, best, notices):
            self._made_from = self._request, best, notices
            lighting = best or Lighting(None, None, rough_bakes(None, {}))
            self._world = lighting.as_world(self._request, *notices)
        return self._world

    def close(self) -> None:
        super().close()
        self._world, self._made_from = None, ()
        self._request = BakeRequest(read_world(None), {}, "NUMPY", {}, ())


def _look(request: BakeRequest) -> Hashable:
    return request.plan.light.sky, request.plan.background.sky, request.notices
