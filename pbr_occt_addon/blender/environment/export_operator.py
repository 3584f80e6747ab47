"""`export_ibl`: the world's baked lighting, as files for another engine."""

# Blender declares properties as annotations that are calls.
# mypy: disable-error-code="valid-type"

from dataclasses import replace
from pathlib import Path
from typing import Any

import bpy
from bpy.props import EnumProperty, FloatProperty, IntProperty, StringProperty

from ...common import InputError
from ...formats.atomic import staged_folder, write_files
from ...formats.targets import PLAIN, TARGETS
from ...ibl import limits
from ...progress import Steps, between
from ...sync.compat import RELATIVE_PATHS
from ...sync.environment.color import scene_to_rec709
from ...sync.world.reader import read_world
from ..bake.operators import world_in
from ..bake.recipes import read_recipes
from ..lighting.job import environment_steps
from ..ui.panel_base import property_column
from ..ui.stepped_operator import SteppedOperator
from .export import EXPOSURE, Exporter, Request

_TARGETS = {"PLAIN": PLAIN} | {name.upper(): target for name, target in TARGETS.items()}
_MENU: Any = bpy.types.TOPBAR_MT_file_export


class PBR_OCCT_OT_export_ibl(SteppedOperator, bpy.types.Operator):
    """Bake the world's light, and write it to a folder for another engine"""

    bl_idname = "pbr_occt.export_ibl"
    bl_label = "Export Lighting"

    directory: StringProperty(name="Folder", subtype="DIR_PATH", options=RELATIVE_PATHS)
    target: EnumProperty(
        name="Target", items=[(key, each.label, each.description) for key, each in _TARGETS.items()]
    )
    stem: StringProperty(name="Name", description="Starts the files' names; empty for the world's")
    size: IntProperty(
        name="Size",
        description="A cube face's edge; 0 for the target's usual one",
        min=0,
        soft_max=limits.SIZE.most,
        subtype="PIXEL",
    )
    levels: IntProperty(
        name="Levels",
        description="Steps of roughness; 0 for the target's usual number",
        min=0,
        soft_max=limits.LEVELS.most,
    )
    rotation: FloatProperty(
        name="Rotation", description="Adds to the world's own rotation about Z", subtype="ANGLE"
    )
    exposure: FloatProperty(
        name="Exposure",
        description="In stops, on top of the world's strength",
        soft_min=EXPOSURE.least,
        soft_max=EXPOSURE.most,
    )

    def invoke(self, context: Any, event: Any) -> Any:
        context.window_manager.fileselect_add(self)
        return {"RUNNING_MODAL"}

    def draw(self, context: Any) -> None:
        column, target = property_column(self.layout), _TARGETS[self.target]
        unused = {"stem": target is PLAIN, "levels": not target.takes_levels}
        for name in ("target", "stem", "size", "levels", "rotation", "exposure"):
            if not unused.get(name):
                column.prop(self, name)

    def steps(self, context: Any) -> Steps[None]:
        folder, world, settings = self._folder(), world_in(context), context.scene.pbr_occt
        if world is None:
            raise InputError("the scene has no world to export")
        plan = read_world(world)
        if plan.unreadable:
            raise InputError(plan.unreadable[0])
        target = _TARGETS[self.target]
        request = Request(
            target,
            read_recipes(settings),
            settings.bake_backend,
            self.size or None,
            (target.takes_levels and self.levels) or None,
            self.rotation,
            self.exposure,
        )
        exporter = Exporter(request, scene_to_rec709())
        name = _file_stem(self.stem or world.name)
        inputs = [bpy.data.filepath, *bpy.utils.blend_paths(absolute=True, packed=True)]
        with staged_folder(folder, [Path(path) for path in inputs if path]) as stage:
            yield 0.0
            start = 0.6 if plan.light.panorama else 0.0
            environment = yield from between(0, start, environment_steps(plan.light))
            sky = replace(plan.light.sky, environment=environment)
            output = yield from between(start, 1, exporter.files(name, sky))
            write_files(stage, output.files)
        self.report({"INFO"}, f"Wrote {', '.join(output.files)} to {folder}")
        for warning in (*plan.notices, *exporter.notes, *output.notes):
            self.report({"WARNING"}, str(warning))

    def _folder(self) -> Path:
        if not self.directory:
            raise InputError("give the folder to write to, as `directory`")
        if self.directory.startswith("//") and not bpy.data.filepath:
            raise InputError(f"{self.directory}: is relative to a .blend file that is not saved")
        return Path(bpy.path.abspath(self.directory))


def _file_stem(name: str) -> str:
    """A world's name can hold what no file's may."""
    kept = (letter if letter.isalnum() or letter in " -+.()" else "_" for letter in name)
    return "".join(kept).strip(" .") or "world"


def _in_export_menu(menu: Any, context: Any) -> None:
    menu.layout.operator(
        PBR_OCCT_OT_export_ibl.bl_idname, text="Baked Lighting (.ktx2, .env, .exr)"
    )


CLASSES = (PBR_OCCT_OT_export_ibl,)


def register() -> None:
    _MENU.append(_in_export_menu)


def unregister() -> None:
    _MENU.remove(_in_export_menu)
