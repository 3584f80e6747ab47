"""The viewport's Studio tab, which leads from a file to its picture."""

from contextlib import suppress
from typing import Any

import bpy

from ..engine import notices
from ..studio.set_up import has_studio
from ..studio.viewport import fit_frame
from .panel_base import paragraph

CATEGORY = "Studio"
_TURNTABLE_FRAMES = 72


class Tab:
    bl_space_type: Any = "VIEW_3D"
    bl_region_type: Any = "UI"
    bl_category = CATEGORY
    layout: Any


class _InStudio(Tab):
    @classmethod
    def poll(cls, context: Any) -> bool:
        return has_studio(context.scene)


class PBR_OCCT_PT_studio_model(Tab, bpy.types.Panel):
    bl_label = "Model"

    def draw(self, context: Any) -> None:
        column = self.layout.column()
        row = column.row(align=True)
        row.operator("pbr_occt.import_cad", icon="IMPORT")
        row.operator("pbr_occt.import_model", text="Other Model")
        if not has_studio(context.scene):
            column.operator("pbr_occt.set_up_studio", icon="LIGHT_AREA")


class PBR_OCCT_PT_studio_light(_InStudio, bpy.types.Panel):
    bl_label = "Light and Backdrop"
    bl_order = 3

    def draw(self, context: Any) -> None:
        settings, row = context.scene.pbr_occt_studio, self.layout.split(factor=0.36)
        row.template_icon_view(settings, "light", show_labels=True, scale=3.2, scale_popup=4)
        column = row.column()
        choice = column.row(align=True)
        choice.prop(settings, "light", text="")
        choice.operator("pbr_occt.import_environment", text="", icon="FILE_FOLDER")
        backdrop = column.row(align=True)
        backdrop.prop(settings, "backdrop", text="")
        if settings.backdrop == "COLOR":
            backdrop.prop(settings, "color", text="")
        column.prop(settings, "use_floor")


class PBR_OCCT_PT_studio_view(_InStudio, bpy.types.Panel):
    bl_label = "View"
    bl_order = 4

    def draw(self, context: Any) -> None:
        settings, column = context.scene.pbr_occt_studio, self.layout.column()
        row = column.row()
        row.prop(settings, "view", text="")
        row.prop(settings, "zoom", slider=True)
        if settings.view == "CUSTOM":
            row = column.row(align=True)
            row.prop(settings, "azimuth")
            row.prop(settings, "elevation")
        column.operator("pbr_occt.frame_view", icon="VIEW_CAMERA")


class PBR_OCCT_PT_studio_picture(_InStudio, bpy.types.Panel):
    bl_label = "Picture"
    bl_order = 6

    def draw(self, context: Any) -> None:
        scene, column = context.scene, self.layout.column()
        column.prop(scene.pbr_occt, "look", text="")
        row = column.row(align=True)
        row.prop(scene.render, "resolution_x", text="")
        row.prop(scene.render, "resolution_y", text="")
        row = column.row(align=True)
        row.scale_y = 1.4
        row.operator("pbr_occt.save_picture", icon="RENDER_STILL")
        film = row.operator("pbr_occt.save_picture", text="Turntable", icon="RENDER_ANIMATION")
        film.turntable = _TURNTABLE_FRAMES
        if count := len(notices.of_viewport(scene)):
            paragraph(
                column, context, f"{count} not shown as set: see the Render properties", "ERROR"
            )


def open_sidebar() -> None:
    """At this tab, which Blender lists only once the sidebar has been drawn."""
    tries = iter(range(40))

    def choose() -> float | None:
        manager: Any = bpy.context.window_manager
        for window in manager.windows:
            for area in window.screen.areas:
                if area.type == "VIEW_3D" and area.spaces.active.shading.type == "RENDERED":
                    area.spaces.active.show_region_ui = True
                    region = next(it for it in area.regions if it.type == "UI")
                    with suppress(TypeError, AttributeError):  # it is too soon
                        region.active_panel_category = CATEGORY
                        fit_frame(area, window.scene)
                        area.tag_redraw()
                        return None
        return None if next(tries, None) is None else 0.05

    if not bpy.app.background:
        bpy.app.timers.register(choose)


CLASSES = (
    PBR_OCCT_PT_studio_model,
    PBR_OCCT_PT_studio_light,
    PBR_OCCT_PT_studio_view,
    PBR_OCCT_PT_studio_picture,
)
