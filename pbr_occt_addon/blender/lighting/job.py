"""The work between a scene's settings and a `World`: panoramas first, then bakes."""

import time
from collections.abc import Hashable
from dataclasses import dataclass, replace
from typing import Any

from ... import ibl
from ...common import Array
from ...ibl import equirect as maps
from ...ibl.specular import level_roughnesses
from ...progress import Steps, between
from ...render.counters import counters
from ...scene.notice import Notice
from ...scene.world import Environment, Sky, World
from ...sync.world.cycles_panorama import render_panorama
from ...sync.world.reader import SkyPlan, WorldPlan, read_world
from ..bake import cache, store
from ..bake.backends import bake_steps, choose_backend
from ..bake.recipes import LABELS, Recipe, read_recipes

_ROUGH_SIZE, _ROUGH_LEVELS, _ROUGH_SOURCE_ROWS = 32, 4, 512
_SETTLE = 0.3  # seconds; a value that is being dragged starts no Blender at each step


@dataclass(frozen=True, eq=False)
class BakeRequest:
    """All that is needed of Blender's data."""

    plan: WorldPlan
    recipes: dict[str, Recipe]
    backend: str
    stored: dict[str, Any]  # the fresh results in the file, by kind
    notices: tuple[Notice, ...]

    @property
    def work(self) -> Hashable:
        """Equal for requests that differ only in what the renderer applies by itself."""
        keys = tuple(recipe.key(self.plan.light.key) for recipe in self.recipes.values())
        stored = tuple(id(result) for result in self.stored.values())
        return keys, self.plan.light.key, self.plan.background.key, self.backend, stored


def read_request(scene: Any, world: Any) -> BakeRequest:
    settings, plan = scene.pbr_occt, read_world(world)
    recipes = read_recipes(settings)
    if plan.light.key is None:
        recipes = {"lut": recipes["lut"]}
    stored, notices = {}, list(plan.notices)
    for kind, recipe in recipes.items():
        result, problems = store.load(settings, kind, recipe.key(plan.light.key))
        notices += problems
        if result is not None:
            stored[kind] = result
    return BakeRequest(plan, recipes, settings.bake_backend, stored, tuple(notices))


@dataclass(frozen=True, eq=False)
class Lighting:
    light: Environment | None
    background: Environment | None
    bakes: dict[str, Any]
    notices: tuple[Notice, ...] = ()

    def as_world(self, request: BakeRequest, *notices: Notice) -> World:
        return World(
            _sky(request.plan.light, self.light),
            _sky(request.plan.background, self.background),
            self.bakes["lut"],
            self.bakes.get("specular"),
            self.bakes.get("sh"),
            tuple(dict.fromkeys(request.notices + self.notices + notices)),
        )


def _sky(plan: SkyPlan, environment: Environment | None) -> Sky:
    if environment is None and plan.key:
        return Sky((0.05, 0.05, 0.05))  # Blender's default grey, until Cycles has a picture
    return replace(plan.sky, environment=environment)


def environment_steps(plan: SkyPlan, on_rough: Any = None) -> Steps[Environment | None]:
    panorama = plan.panorama
    if panorama is None:
        return plan.sky.environment
    if known := cache.recall(panorama.digest):
        return known
    start = time.monotonic() + (_SETTLE if on_rough else 0)
    while time.monotonic() < start:
        time.sleep(0.005)
        yield 0.0
    counters["panoramas"] += 1
    rendered = yield from render_panorama(panorama, on_rough)
    return cache.remember(panorama.digest, rendered)


class LightingJob:
    """`steps` gives the full lighting. Meanwhile a live job keeps a rough one in `preview`."""

    def __init__(self, request: BakeRequest, live: bool = False) -> None:
        self.request, self._live = request, live
        self.activity = "Baking"
        self.preview: Lighting | None = None
        self._environments: dict[str | None, Environment | None] = {}
        self._bakes = dict(request.stored)

    def steps(self) -> Steps[Lighting]:
        plan = self.request.plan
        notices: list[Notice] = []
        skies = {sky.key: sky for sky in (plan.light, plan.background)}
        start = 0.8 if any(sky.panorama for sky in skies.values()) else 0.0
        for index, (key, sky) in enumerate(skies.items()):
            self.activity = "Rendering the world with Cycles"
            span = start * index / len(skies), start * (index + 1) / len(skies)
            self._environments[key] = environment = yield from between(*span, self._render(sky))
            notices += environment.notices if environment else ()
        light = self._environments[plan.light.key]
        missing = {}
        for kind, recipe in self.request.recipes.items():
            if kind not in self._bakes:
                backend = choose_backend(self.request.backend, recipe)
                # With the back end, so that no frame depends on what this process baked before.
                name = recipe.key(plan.light.key), backend.name
                notices += [Notice("Bake", backend.note)] if backend.note else []
                if (known := cache.recall(name)) is None:
                    missing[name] = recipe, backend
                else:
                    self._bakes[kind] = known
        if missing and self._live:
            self._update_preview()
        for index, (name, (recipe, backend)) in enumerate(missing.items()):
            self.activity = f"Baking the {LABELS[recipe.kind]}"
            first, last = (start + (1 - start) * i / len(missing) for i in (index, index + 1))
            yield first
            work = bake_steps(recipe, light.pixels if light else None, backend)
            result = yield from between(first, last, work)
            self._bakes[recipe.kind] = cache.remember(name, result)
        return Lighting(light, self._environments[plan.background.key], self._bakes, (*notices,))

    def _render(self, sky: SkyPlan) -> Steps[Environment | None]:
        def on_rough(environment: Environment) -> None:
            self._environments[sky.key] = environment
            self._update_preview()

        return environment_steps(sky, on_rough if self._live else None)

    def _update_preview(self) -> None:
        plan = self.request.plan
        light, background = (
            self._environments.get(sky.key) or sky.sky.environment
            for sky in (plan.light, plan.background)
        )
        bakes = rough_bakes(light.pixels if light else None, self._bakes)
        self.preview = Lighting(light, background, bakes)


def rough_bakes(pixels: Array | None, known: dict[str, Any]) -> dict[str, Any]:
    """Stand-ins for the bakes that are not `known`, quick enough for a redraw to wait for."""
    bakes = {"lut": known["lut"] if "lut" in known else ibl.bake_lut(32)}
    if pixels is not None:
        down = max(1, pixels.shape[0] // _ROUGH_SOURCE_ROWS)
        across = max(1, pixels.shape[1] // (2 * _ROUGH_SOURCE_ROWS))
        small = maps.at_most(pixels[down // 2 :: down, across // 2 :: across], 4 * _ROUGH_SIZE)
        bakes["sh"] = known.get("sh") or ibl.bake_sh(small)
        bakes["specular"] = known.get("specular") or ibl.SpecularMap(
            ibl.prefilter(small, level_roughnesses(_ROUGH_LEVELS), _ROUGH_SIZE)
        )
    return bakes
