"""A viewport's world under the OCCT Viewer look: a rough bake at once, then OCCT's own."""

from dataclasses import replace
from typing import Any

from ...scene.world import CubeWorld, Sky
from ...sync.world.reader import read_world
from ..lighting.live_bake import LiveBake
from .lighting import ViewerJob, rough_world

_WAITING = Sky((0.05, 0.05, 0.05))  # Blender's default grey, until Cycles has a picture


class LiveViewerLighting(LiveBake):
    def __init__(self) -> None:
        super().__init__()
        self._world: CubeWorld | None = None
        self._made_from: tuple[Any, ...] = ()

    def update(self, scene: Any, world: Any) -> None:
        job = ViewerJob(read_world(world), live=True)
        self._turn_to(job.work, lambda: job)

    def current(self) -> CubeWorld:
        """The same object until something changes. Needs a GPU context."""
        best, notices = self._advance()
        if self._world is None or self._made_from != (best, notices):
            self._made_from = best, notices
            self._world = best or self._world or rough_world(_WAITING)
            if notices:
                self._world = replace(self._world, notices=notices)
        return self._world

    def close(self) -> None:
        super().close()
        self._world, self._made_from = None, ()
