# mypy: disable-error-code="valid-type"
"""`add_section` and its kin, and the Studio tab's panel for edges and sections."""

from typing import Any

import bpy
import numpy as np
from bpy.props import BoolProperty, EnumProperty, FloatProperty, IntProperty, StringProperty

from ...common import InputError
from ...scene.notice import Notice
from ...sync.sections.planes import MOST_PLANES, sections_of
from ..studio.parts.patterns import Names, unmatched
from ..studio.sections import AXES, Section, add_section, remove_section, set_uncut
from .part_operators import PartOperator
from .sidebar import Tab


class PBR_OCCT_OT_add_section(PartOperator, bpy.types.Operator):
    """Cut the model by a plane that can be moved and animated. No mesh is changed"""

    bl_idname = "pbr_occt.add_section"
    bl_label = "Add Section"

    axis: EnumProperty(name="Axis", items=[(it, it, f"Across the {it} axis") for it in AXES])
    fraction: FloatProperty(
        name="Fraction",
        description="Of the way along the model's bounds",
        default=0.5,
        min=0,
        max=1,
        options={"SKIP_SAVE"},
    )

    def run(self, context: Any) -> list[Notice]:
        plane = add_section(context.scene, Section(self.axis, self.fraction))
        if context.mode == "OBJECT":
            for obj in list(context.view_layer.objects.selected):
                obj.select_set(False)
            plane.select_set(True)
            context.view_layer.objects.active = plane
        if overlay := getattr(context.space_data, "overlay", None):
            overlay.show_extras = True  # or the plane could not be seen
        return []


class PBR_OCCT_OT_remove_section(PartOperator, bpy.types.Operator):
    """Delete this section and its plane"""

    bl_idname = "pbr_occt.remove_section"
    bl_label = "Remove Section"

    index: IntProperty(min=0, options={"HIDDEN"})

    def run(self, context: Any) -> list[Notice]:
        if self.index >= len(context.scene.pbr_occt.sections):
            raise InputError("there is no such section")
        remove_section(context.scene, self.index)
        return []


class PBR_OCCT_OT_leave_uncut(PartOperator, bpy.types.Operator):
    """Choose whether sections leave the selected parts whole, as is usual for shafts and screws"""

    bl_idname = "pbr_occt.leave_uncut"
    bl_label = "Leave Uncut"

    pattern: StringProperty(
        name="Pattern", description="In place of the selection", options={"SKIP_SAVE"}
    )
    uncut: BoolProperty(name="Uncut", default=True, options={"SKIP_SAVE"})

    def run(self, context: Any) -> list[Notice]:
        names = Names(context.scene.objects)
        chosen = (
            names.matching(self.pattern) if self.pattern else context.view_layer.objects.selected
        )
        if set_uncut(context.scene, chosen, self.uncut):
            return []
        if not self.pattern:
            raise InputError("select the parts first, or give a pattern")
        return [unmatched(self.pattern, names)]


class PBR_OCCT_PT_studio_sections(Tab, bpy.types.Panel):
    bl_label = "Edges and Sections"
    bl_order = 5
    bl_options = {"DEFAULT_CLOSED"}

    def draw(self, context: Any) -> None:
        settings, column = context.scene.pbr_occt, self.layout.column()
        row = column.row(align=True)
        row.prop(settings, "use_edges", toggle=True)
        row.prop(settings, "use_line_drawing", toggle=True)
        if settings.use_edges or settings.use_line_drawing:
            row = column.row(align=True)
            row.prop(settings, "edge_width", text="Width")
            row.prop(settings, "edge_color", text="")
            column.prop(settings, "use_tangent_edges")
        column.separator()
        shown = [(at, it) for at, it in enumerate(settings.sections) if it.plane]
        shown = [(at, it) for at, it in shown if it.plane.users_collection]
        row = column.row(align=True)
        row.enabled = len(shown) < MOST_PLANES
        row.label(text="Cut")
        for axis in AXES:
            row.operator("pbr_occt.add_section", text=axis).axis = axis
        for index, section in shown:
            across = int(np.abs(section.plane.matrix_world.col[2].xyz).argmax())
            row = column.row(align=True)
            row.prop(section.plane, "location", index=across, text=AXES[across])
            row.prop(section, "side", text="")
            row.operator("pbr_occt.remove_section", text="", icon="X").index = index
        if sections_of(context.scene):
            column.prop(settings, "use_hatching")
            row = column.row(align=True)
            row.operator("pbr_occt.leave_uncut")
            row.operator("pbr_occt.leave_uncut", text="Cut Again").uncut = False


CLASSES = (
    PBR_OCCT_OT_add_section,
    PBR_OCCT_OT_remove_section,
    PBR_OCCT_OT_leave_uncut,
    PBR_OCCT_PT_studio_sections,
)
