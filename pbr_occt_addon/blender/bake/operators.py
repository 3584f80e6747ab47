"""The operators that bake into the .blend file: blocking in scripts, and modal from a panel."""

import time
from dataclasses import dataclass
from typing import Any

import bpy

from ...common import InputError, UserError
from ...progress import Steps, between
from ...sync.world.reader import WorldPlan, read_world
from ..lighting import live_bake
from ..lighting.job import environment_steps
from ..ui.stepped_operator import SteppedOperator, running
from . import store
from .backends import Backend, bake_steps, choose_backend
from .recipes import LABELS, WHITE, Recipe, read_recipes

_shortcuts: list[tuple[Any, Any]] = []


@dataclass(frozen=True)
class _Baked:
    recipe: Recipe
    result: Any
    seconds: float
    backend: Backend


def world_in(context: Any) -> Any:
    return context.view_layer.world_override or context.scene.world


def running_fraction() -> float | None:
    """How far the bake that was started from a panel has come, if there is one."""
    return next((each.fraction for each in running if isinstance(each, _Bake)), None)


def _bake_each(plan: WorldPlan, recipes: list[Recipe], requested: str) -> Steps[list[_Baked]]:
    pixels, start, baked = WHITE, 0.0, []
    if any(recipe.kind != "lut" for recipe in recipes):
        if plan.unreadable:
            raise InputError(plan.unreadable[0])
        start = 0.8 if plan.light.panorama else 0.0
        environment = yield from between(0, start, environment_steps(plan.light))
        pixels = environment.pixels if environment else WHITE
    share = (1 - start) / len(recipes)
    for index, recipe in enumerate(recipes):
        backend = choose_backend(requested, recipe)
        began, first = time.perf_counter(), start + index * share
        result = yield from between(first, first + share, bake_steps(recipe, pixels, backend))
        baked.append(_Baked(recipe, result, time.perf_counter() - began, backend))
    return baked


class _Bake(SteppedOperator):
    """Nothing is stored until all is baked, so a cancel or an error leaves the file as it was."""

    bl_options: Any = {"REGISTER", "UNDO"}
    locks_interface = False
    kinds: tuple[str, ...]

    @classmethod
    def poll(cls, context: Any) -> bool:
        return context.scene.library is None and running_fraction() is None

    def steps(self, context: Any) -> Steps[None]:
        settings = context.scene.pbr_occt
        recipes = [recipe for kind, recipe in read_recipes(settings).items() if kind in self.kinds]
        plan = read_world(None if self.kinds == ("lut",) else world_in(context))
        uid = context.scene.session_uid  # a reference would not survive an undo
        baked = yield from _bake_each(plan, recipes, settings.bake_backend)

        scenes: Any = bpy.data.scenes
        scene = next((each for each in scenes if each.session_uid == uid), None)
        if scene is None:
            raise UserError("the scene was deleted during its bake")
        for each in baked:
            kind, key = each.recipe.kind, each.recipe.key(plan.light.key)
            store.save(scene.pbr_occt, kind, key, each.result, each.seconds, each.backend.name)
            if each.backend.note:
                self.report({"INFO"}, each.backend.note)
        scene.update_tag()
        for notice in plan.notices:
            self.report({"WARNING"}, str(notice))
        names = ", ".join(LABELS[kind] for kind in self.kinds)
        self.report({"INFO"}, f"Baked the {names} in {sum(each.seconds for each in baked):.2f} s")


class PBR_OCCT_OT_bake_lut(_Bake, bpy.types.Operator):
    """Bake the BRDF's look-up table, and save it in this file"""

    bl_idname = "pbr_occt.bake_lut"
    bl_label = "Bake LUT"
    kinds = ("lut",)


class PBR_OCCT_OT_bake_specular(_Bake, bpy.types.Operator):
    """Bake the world's reflections at each roughness, and save them in this file"""

    bl_idname = "pbr_occt.bake_specular"
    bl_label = "Bake Specular Map"
    kinds = ("specular",)


class PBR_OCCT_OT_bake_sh(_Bake, bpy.types.Operator):
    """Bake the world's diffuse light as spherical harmonics, and save them in this file"""

    bl_idname = "pbr_occt.bake_sh"
    bl_label = "Bake Harmonics"
    kinds = ("sh",)


class PBR_OCCT_OT_bake_all(_Bake, bpy.types.Operator):
    """Bake the LUT, the specular map and the harmonics, and save them in this file"""

    bl_idname = "pbr_occt.bake_all"
    bl_label = "Bake All"
    kinds = tuple(LABELS)


class PBR_OCCT_OT_cancel_viewport_bake(bpy.types.Operator):
    """Stop the bake that a viewport started, and keep its rough lighting"""

    bl_idname = "pbr_occt.cancel_viewport_bake"
    bl_label = "Cancel Viewport Bake"
    bl_options = {"INTERNAL"}

    @classmethod
    def poll(cls, context: Any) -> bool:
        return live_bake.is_baking()

    def execute(self, context: Any) -> Any:
        live_bake.cancel_all()
        return {"FINISHED", "PASS_THROUGH"}  # the same key press may be meant for a render too


CLASSES = (
    PBR_OCCT_OT_bake_lut,
    PBR_OCCT_OT_bake_specular,
    PBR_OCCT_OT_bake_sh,
    PBR_OCCT_OT_bake_all,
    PBR_OCCT_OT_cancel_viewport_bake,
)


def register() -> None:
    manager: Any = bpy.context.window_manager
    if shortcuts := manager and manager.keyconfigs.addon:
        keymap = shortcuts.keymaps.new(name="Window")
        item = keymap.keymap_items.new(PBR_OCCT_OT_cancel_viewport_bake.bl_idname, "ESC", "PRESS")
        _shortcuts.append((keymap, item))


def unregister() -> None:
    while _shortcuts:
        keymap, item = _shortcuts.pop()
        keymap.keymap_items.remove(item)
