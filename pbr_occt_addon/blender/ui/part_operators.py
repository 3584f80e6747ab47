# mypy: disable-error-code="valid-type"
"""`apply_finish`, `stand_up`, `show_parts` and `save_parts`."""

from pathlib import Path
from typing import Any

import bpy
import numpy as np
from bpy.props import EnumProperty, StringProperty

from ...common import InputError, UserError
from ...formats.atomic import refuse_overwriting, staged_folder
from ...progress import Steps
from ...scene.notice import Notice
from ...sync.compat import RELATIVE_PATHS
from ...sync.objects.reslotting import reslotting
from ..cad.importing import stand_up
from ..cad.operators import up_property
from ..cad.records import imports_in, imports_of
from ..loading.formats import files_in_use
from ..output.each_part import EachPart, part_template
from ..output.pictures import Output
from ..studio.finishes.catalogue import FINISHES
from ..studio.finishes.rules import apply_choice, apply_rules, parse_rule
from ..studio.parts.explode import assembled
from ..studio.parts.showing import show_parts
from ..studio.set_up import follow_model, has_studio, options_of
from ..studio.stage import Stage
from .stepped_operator import SteppedOperator
from .studio_operators import kept_settings

_PATTERNS = "Wildcards such as *bolt*, in any letter case, with ; between several"


class PartOperator:
    """A mixin. A subclass gives `run`, which may raise `UserError`."""

    bl_options: Any = {"REGISTER", "UNDO"}
    report: Any

    def run(self, context: Any) -> list[Notice]:
        raise NotImplementedError

    @classmethod
    def poll(cls, context: Any) -> bool:
        return context.scene.library is None

    def execute(self, context: Any) -> Any:
        try:
            notices = self.run(context)
        except UserError as error:
            self.report({"ERROR"}, str(error))
            return {"CANCELLED"}
        for notice in notices:
            self.report({notice.level}, str(notice))
        return {"FINISHED"}


class PBR_OCCT_OT_apply_finish(PartOperator, bpy.types.Operator):
    """Give a finish to the selected parts, or to all that a pattern names"""

    bl_idname = "pbr_occt.apply_finish"
    bl_label = "Apply Finish"

    finish: EnumProperty(
        name="Finish", items=[(it.identifier, it.label, it.summary) for it in FINISHES.values()]
    )
    pattern: StringProperty(
        name="Pattern",
        description="A wildcard such as *bolt*. Empty for the selection",
        options={"SKIP_SAVE"},
    )
    color: StringProperty(
        name="Colour", description="Hex digits, in place of the usual colour", options={"SKIP_SAVE"}
    )

    def run(self, context: Any) -> list[Notice]:
        rule = parse_rule(
            f"{self.pattern or '*'}={self.finish}" + f":{self.color}" * bool(self.color)
        )
        with reslotting(context.view_layer):
            if self.pattern:
                return apply_rules(context.scene, [rule])
            if not apply_choice(context.scene, rule.choice, context.view_layer.objects.selected):
                raise InputError("select the parts first, or give a pattern")
        return []


class PBR_OCCT_OT_stand_up(PartOperator, bpy.types.Operator):
    """Turn the imported model so that this axis of its file points up"""

    bl_idname = "pbr_occt.stand_up"
    bl_label = "Stand Up"

    up: up_property()

    @classmethod
    def poll(cls, context: Any) -> bool:
        return bool(imports_in(context.scene))

    def run(self, context: Any) -> list[Notice]:
        with assembled(context.scene):
            for collection in imports_of(context.scene, context.view_layer.objects.selected):
                stand_up(collection, self.up)
        follow_model(context.scene)
        return []


class PBR_OCCT_OT_show_parts(PartOperator, bpy.types.Operator):
    """Hide or highlight parts by their names. With no pattern, show all again"""

    bl_idname = "pbr_occt.show_parts"
    bl_label = "Show Parts"

    hide: StringProperty(name="Hide", description=_PATTERNS, options={"SKIP_SAVE"})
    only: StringProperty(name="Only", description=_PATTERNS, options={"SKIP_SAVE"})
    highlight: StringProperty(name="Highlight", description=_PATTERNS, options={"SKIP_SAVE"})

    def run(self, context: Any) -> list[Notice]:
        texts = self.hide, self.only, self.highlight
        patterns = ([it.strip() for it in text.split(";") if it.strip()] for text in texts)
        with reslotting(context.view_layer), assembled(context.scene):
            notices = show_parts(context.scene, *patterns)
        follow_model(context.scene)
        return notices


class PBR_OCCT_OT_save_parts(SteppedOperator, bpy.types.Operator):
    """Render each different part by itself, into a folder"""

    bl_idname = "pbr_occt.save_parts"
    bl_label = "Save Each Part"

    directory: StringProperty(subtype="DIR_PATH", options={"SKIP_SAVE"} | RELATIVE_PATHS)

    @classmethod
    def poll(cls, context: Any) -> bool:
        return has_studio(context.scene)

    def invoke(self, context: Any, event: Any) -> Any:
        context.window_manager.fileselect_add(self)
        return {"RUNNING_MODAL"}

    def steps(self, context: Any) -> Steps[None]:
        if not self.directory:
            raise InputError("give the folder to write to, as `directory`")
        scene, folder = context.scene, Path(bpy.path.abspath(self.directory))
        output = Output(part_template(folder), with_alpha=scene.render.film_transparent)
        parts, options = EachPart(scene, output), options_of(scene)
        refuse_overwriting(parts.files, files_in_use())
        stage = Stage(scene, np.empty((0, 3)))
        try:
            with kept_settings(scene), staged_folder(folder, files_in_use()) as staged:
                yield from parts.steps(stage, options, staged)
        finally:
            follow_model(scene, reframe=False)
        for notice in stage.notices:
            self.report({notice.level}, str(notice))
        self.report({"INFO"}, f"Saved {len(parts.files)} pictures in {folder}")


CLASSES = (
    PBR_OCCT_OT_apply_finish,
    PBR_OCCT_OT_stand_up,
    PBR_OCCT_OT_show_parts,
    PBR_OCCT_OT_save_parts,
)
