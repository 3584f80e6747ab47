"""The panel that brings environments in and sends baked lighting out."""

from typing import Any

import bpy

from ..ui.panel_base import EnginePanel
from .capture import PBR_OCCT_OT_capture_environment
from .export_operator import PBR_OCCT_OT_export_ibl
from .import_operator import PBR_OCCT_OT_import_environment


class PBR_OCCT_PT_environments(EnginePanel, bpy.types.Panel):
    bl_label = "Environments"

    def draw(self, context: Any) -> None:
        layout: Any = self.layout
        column = layout.column()
        column.operator(PBR_OCCT_OT_import_environment.bl_idname, icon="IMPORT")
        column.operator(PBR_OCCT_OT_capture_environment.bl_idname, icon="CURSOR").set_world = True
        column.operator(PBR_OCCT_OT_export_ibl.bl_idname, icon="EXPORT")


CLASSES = (PBR_OCCT_PT_environments,)
