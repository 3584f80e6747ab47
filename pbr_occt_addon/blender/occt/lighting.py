"""The OCCT Viewer look's world. None of the Standard look's bakes is made for it."""

from collections.abc import Hashable
from dataclasses import replace
from typing import Any

from ...common import Array, Progress
from ...ibl import occt_viewer
from ...progress import Runner, Steps, between, finish
from ...render.bake import occt
from ...render.counters import counters
from ...scene.world import CubeWorld, Environment, Sky
from ...sync.occt.world import packed_sky
from ...sync.world.reader import SkyPlan, WorldPlan, read_world
from ..bake import cache
from ..lighting.job import environment_steps

_KEPT = 3  # each takes about 30 MB, and every turn of the world makes another
_ROUGH_SIZE, _ROUGH_LUT_SIZE = 64, 16

_baked: dict[Hashable, CubeWorld] = {}


def final_viewer_world(scene: Any, world: Any, progress: Progress, run: Runner) -> CubeWorld:
    return finish(ViewerJob(read_world(world)).steps(), progress, run)


def sky_steps(plan: SkyPlan, live: bool = False) -> Steps[Sky]:
    """The sky with its environment, which Cycles may have to render first."""
    environment = yield from environment_steps(plan, (lambda rough: None) if live else None)
    return replace(plan.sky, environment=environment)


def release() -> None:
    _baked.clear()


class ViewerJob:
    """`steps` gives the full bake. Meanwhile a live job keeps a rough one in `preview`."""

    def __init__(self, plan: WorldPlan, live: bool = False) -> None:
        self._plan, self._live = plan, live
        light = plan.light
        self._key = light.key, light.sky.color, light.sky.rotation
        self.work: Hashable = self._key, plan.notices
        self.activity = "Baking"
        self.preview: CubeWorld | None = None

    def steps(self) -> Steps[CubeWorld]:
        world = _baked.pop(self._key, None) or (yield from self._bake())
        _baked[self._key] = world
        for key in list(_baked)[:-_KEPT]:
            _baked.pop(key, None)
        return replace(world, notices=tuple(dict.fromkeys(self._plan.notices + world.notices)))

    def _bake(self) -> Steps[CubeWorld]:
        start = 0.6 if self._plan.light.panorama else 0.0
        self.activity = "Rendering the world with Cycles"
        sky = yield from between(0, start, sky_steps(self._plan.light, self._live))
        self.activity = "Baking as OCCT does"
        lut = cache.recall("OCCT's LUT")
        if self._live and (sky.environment or lut is None):
            self.preview = rough_world(sky)
        counters["bakes"] += 1
        if lut is None:
            lut = yield from between(start, start, occt_viewer.lut_steps())
            lut = cache.remember("OCCT's LUT", lut)
        packed = yield from between(start, start + 0.1, packed_sky(sky))
        world = yield from between(start + 0.1, 1, occt.steps(packed, lut))
        return replace(world, notices=sky.environment.notices if sky.environment else ())


def rough_world(sky: Sky) -> CubeWorld:
    """Quick enough for a redraw to wait for."""
    if sky.environment:
        pixels: Array = sky.environment.pixels
        down, across = (max(1, pixels.shape[i] // (2 * _ROUGH_SIZE << i)) for i in (0, 1))
        sky = replace(sky, environment=Environment(pixels[::down, ::across], digest=""))
    lut = cache.recall("OCCT's LUT")
    if lut is None:
        lut = finish(occt_viewer.lut_steps(_ROUGH_LUT_SIZE))
    return finish(occt.steps(finish(packed_sky(sky, _ROUGH_SIZE)), lut))
