"""`check_occt`, and the panel that lists its findings."""

# Blender declares properties as annotations that are calls.
# mypy: disable-error-code="valid-type"

from typing import Any

import bpy
from bpy.props import IntProperty

from ...progress import Steps
from ...sync.occt.check.rules import Finding
from ..ui.panel_base import EnginePanel, paragraph
from ..ui.stepped_operator import SteppedOperator
from .check import check_steps

_LISTED = 40
_ICONS = {"Material": "MATERIAL", "Lamp": "LIGHT", "Camera": "CAMERA_DATA", "World": "WORLD"}

_findings: dict[int, list[Finding]] = {}  # of each scene's last check


def findings_of(scene: Any) -> list[Finding] | None:
    return _findings.get(scene.session_uid)


def release() -> None:
    _findings.clear()


class PBR_OCCT_OT_check_occt(SteppedOperator, bpy.types.Operator):
    """List everything in the scene that OCCT will drop or change"""

    bl_idname = "pbr_occt.check_occt"
    bl_label = "Check for OCCT"

    def steps(self, context: Any) -> Steps[None]:
        uid, area = context.scene.session_uid, context.area
        found = _findings[uid] = yield from check_steps(context)
        for finding in found:
            self.report({"WARNING"}, str(finding))
        self.report({"INFO"}, summary(found))
        if area:
            area.tag_redraw()


class PBR_OCCT_OT_select_finding(bpy.types.Operator):
    """Select the culprit"""

    bl_idname = "pbr_occt.select_finding"
    bl_label = "Select Culprit"
    bl_options = {"INTERNAL", "UNDO"}

    index: IntProperty(min=0)

    def execute(self, context: Any) -> Any:
        found = (findings_of(context.scene) or [])[self.index : self.index + 1]
        if found and found[0].kind == "World":
            if context.area and context.area.type == "PROPERTIES":
                context.space_data.context = "WORLD"
            return {"FINISHED"}
        names = set(found[0].objects if found else ())
        culprits = [obj for obj in context.view_layer.objects if obj.name_full in names]
        if not culprits:
            self.report({"WARNING"}, "It is no longer in this view layer: check again")
            return {"CANCELLED"}
        if context.mode != "OBJECT":
            bpy.ops.object.mode_set(mode="OBJECT")
        for obj in context.view_layer.objects:
            obj.select_set(obj.name_full in names)
        active = context.view_layer.objects.active = culprits[0]
        for index, slot in enumerate(active.material_slots if found[0].kind == "Material" else ()):
            if slot.material and slot.material.name_full == found[0].name:
                active.active_material_index = index
        return {"FINISHED"}


class PBR_OCCT_PT_occt(EnginePanel, bpy.types.Panel):
    bl_label = "Hand Over to OCCT"

    def draw(self, context: Any) -> None:
        layout: Any = self.layout
        row = layout.row()
        row.operator(PBR_OCCT_OT_check_occt.bl_idname, text="Check", icon="VIEWZOOM")
        row.operator("pbr_occt.export_occt", text="Export...", icon="EXPORT")
        found = findings_of(context.scene)
        if found is None:
            return
        layout.label(text=f"Last check: {summary(found)}", icon="ERROR" if found else "CHECKMARK")
        for index, finding in enumerate(found[:_LISTED]):
            box, icon = layout.box(), _ICONS.get(finding.kind, "OBJECT_DATA")
            select = PBR_OCCT_OT_select_finding.bl_idname
            box.operator(select, text=finding.name, icon=icon, translate=False).index = index
            paragraph(box, context, f"{finding.effect[:1].upper()}{finding.effect[1:]}.")
            remedy = box.column()
            remedy.active = False
            paragraph(remedy, context, f"{finding.remedy}.")
        if len(found) > _LISTED:
            paragraph(layout, context, f"{len(found) - _LISTED} more: see the Info editor")


def summary(found: list[Finding]) -> str:
    return f"{len(found) or 'no'} finding{'' if len(found) == 1 else 's'}"


CLASSES = (PBR_OCCT_OT_check_occt, PBR_OCCT_OT_select_finding, PBR_OCCT_PT_occt)
