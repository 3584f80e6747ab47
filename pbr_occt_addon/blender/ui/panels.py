"""The engine's own settings, and the list of what it cannot show."""

from typing import Any

import bpy

from ..engine import notices
from ..occt.view_transform import draw_warning
from .panel_base import EnginePanel, full_width, paragraph, property_column

_LISTED = 30


class PBR_OCCT_PT_render(EnginePanel, bpy.types.Panel):
    bl_label = "OCCT PBR"

    def draw(self, context: Any) -> None:
        settings = context.scene.pbr_occt
        column = property_column(self.layout)
        column.prop(settings, "look")
        draw_warning(column, context)
        samples = column.column(align=True)
        samples.prop(settings, "samples", text="Samples")
        samples.prop(settings, "viewport_samples", text="Viewport")
        if settings.look == "REALISTIC":
            column.prop(context.scene.render, "filter_size", text="Pixel Filter")
        if settings.look == "STANDARD":
            column.prop(settings, "display")
        column = full_width(column)
        column.prop(settings, "use_shadows")
        standard = column.column()
        standard.active = settings.look == "STANDARD"
        standard.prop(settings, "use_world_shadows")
        standard.prop(settings, "use_energy_restoration")
        column.prop(context.scene.render, "film_transparent", text="Transparent Film")
        column.menu("PBR_OCCT_MT_hdris", icon="WORLD")


class PBR_OCCT_PT_notices(EnginePanel, bpy.types.Panel):
    bl_label = "Not Shown as Set"

    @classmethod
    def poll(cls, context: Any) -> bool:
        scene = context.scene
        return super().poll(context) and bool(notices.of_viewport(scene) + notices.of_render(scene))

    def draw(self, context: Any) -> None:
        layout: Any = self.layout
        live = notices.of_viewport(context.scene)
        rendered = [each for each in notices.of_render(context.scene) if each not in live]
        for title, found in (("In the viewport", live), ("In the last render", rendered)):
            if found:
                layout.label(text=title, icon="ERROR")
            for notice in found[:_LISTED]:
                paragraph(layout.box(), context, str(notice))
            if len(found) > _LISTED:
                more = f"{len(found) - _LISTED} more: render, and see the Info editor"
                paragraph(layout, context, more)


class PBR_OCCT_PT_passes(EnginePanel, bpy.types.Panel):
    bl_label = "Passes"
    bl_context = "view_layer"

    def draw(self, context: Any) -> None:
        column, layer = full_width(self.layout), context.view_layer
        column.prop(layer, "use_pass_z")
        column.prop(layer, "use_pass_normal")
        for kind in ("Material", "World"):
            column.label(text=f"{kind} Override")
            column.prop(layer, f"{kind.lower()}_override", text="")


class PBR_OCCT_PT_material(EnginePanel, bpy.types.Panel):
    bl_label = "Settings"
    bl_context = "material"
    bl_order = 5

    @classmethod
    def poll(cls, context: Any) -> bool:
        material = context.material
        return super().poll(context) and bool(material) and not material.grease_pencil

    def draw(self, context: Any) -> None:
        column = full_width(self.layout)
        column.prop(context.material, "use_backface_culling")
        column.prop(context.material, "pass_index")


class PBR_OCCT_PT_visibility(EnginePanel, bpy.types.Panel):
    bl_label = "Ray Visibility"
    bl_context = "object"
    bl_parent_id = "OBJECT_PT_visibility"

    def draw(self, context: Any) -> None:
        column = full_width(self.layout)
        rays, settings = ["camera", "shadow"], context.scene.pbr_occt
        if settings.look == "REALISTIC":
            rays += ("diffuse", "glossy", "transmission")
        elif settings.look == "STANDARD" and settings.use_world_shadows:
            rays += ("diffuse",)
        if "diffuse" in rays:
            column.prop(context.object, "is_shadow_catcher")
        for ray in rays:
            column.prop(context.object, f"visible_{ray}", text=ray.title())


CLASSES = (
    PBR_OCCT_PT_render,
    PBR_OCCT_PT_notices,
    PBR_OCCT_PT_passes,
    PBR_OCCT_PT_material,
    PBR_OCCT_PT_visibility,
)
