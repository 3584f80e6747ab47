"""The settings of a light that Blender's borrowed panel leaves out."""

from typing import Any

import bpy

from .panel_base import EnginePanel, full_width


class PBR_OCCT_PT_lamp(EnginePanel, bpy.types.Panel):
    bl_label = "OCCT PBR"
    bl_context = "data"

    @classmethod
    def poll(cls, context: Any) -> bool:
        return super().poll(context) and context.light is not None

    def draw(self, context: Any) -> None:
        light = context.light
        column = full_width(self.layout)
        column.prop(light, "use_shadow", text="Shadow")
        if light.type in ("POINT", "SPOT") and context.scene.pbr_occt.look == "OCCT_VIEWER":
            column.prop(light, "use_custom_distance", text="Limit Range")
            if light.use_custom_distance:
                column.prop(light, "cutoff_distance", text="Range")


CLASSES = (PBR_OCCT_PT_lamp,)
