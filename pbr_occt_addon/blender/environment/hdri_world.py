"""`use_hdri`, which makes a studio HDRI the world, and the viewport's lighting switches."""

# Blender declares properties as annotations that are calls.
# mypy: disable-error-code="valid-type"

from pathlib import Path
from typing import Any

import bpy
from bpy.props import FloatProperty, StringProperty

from ...common import Array, InputError, UserError
from ...ibl.studio import studio_light
from ...sync.environment.decode import decode_file
from ..ui.panel_base import ENGINE_ID
from .import_operator import PBR_OCCT_OT_import_environment
from .world import packed_image, use_as_world

_NEUTRAL = "Neutral Studio"


class PBR_OCCT_OT_use_hdri(bpy.types.Operator):
    """Make this HDRI the scene's world, for final renders too. The present world is kept"""

    bl_idname = "pbr_occt.use_hdri"
    bl_label = "Use as World"
    bl_options = {"UNDO"}

    hdri: StringProperty(
        name="HDRI",
        description="One of Blender's, such as forest.exr. Empty for the neutral studio",
        options={"SKIP_SAVE"},
    )
    rotation: FloatProperty(name="Rotation", subtype="ANGLE", options={"SKIP_SAVE"})
    strength: FloatProperty(name="Strength", default=1, min=0, options={"SKIP_SAVE"})

    @classmethod
    def poll(cls, context: Any) -> bool:
        return context.scene.library is None

    def execute(self, context: Any) -> Any:
        try:
            pixels = _pixels(context, self.hdri)
        except UserError as error:
            self.report({"ERROR"}, str(error))
            return {"CANCELLED"}
        image = packed_image(Path(self.hdri).stem or _NEUTRAL, pixels)
        nodes = {node.type: node for node in use_as_world(context, image).node_tree.nodes}
        nodes["MAPPING"].inputs["Rotation"].default_value = 0, 0, self.rotation
        nodes["BACKGROUND"].inputs["Strength"].default_value = self.strength
        for area in context.screen.areas if context.screen else ():
            if area.type == "VIEW_3D":
                area.spaces.active.shading.use_scene_world_render = True
        return {"FINISHED"}


class PBR_OCCT_MT_hdris(bpy.types.Menu):
    bl_label = "HDRI as World"

    def draw(self, context: Any) -> None:
        layout: Any = self.layout
        layout.operator(PBR_OCCT_OT_use_hdri.bl_idname, text=_NEUTRAL)
        layout.separator()
        for name in _hdris(context):
            text = bpy.path.display_name(name)
            layout.operator(PBR_OCCT_OT_use_hdri.bl_idname, text=text, translate=False).hdri = name
        layout.separator()
        layout.operator_context = "INVOKE_DEFAULT"
        layout.operator(PBR_OCCT_OT_import_environment.bl_idname, text="From a File...")


class PBR_OCCT_PT_viewport_lighting(bpy.types.Panel):
    """Blender shows these switches only for its own engines."""

    bl_space_type = "VIEW_3D"
    bl_region_type = "HEADER"
    bl_parent_id = "VIEW3D_PT_shading"
    bl_label = "Lighting"

    @classmethod
    def poll(cls, context: Any) -> bool:
        return context.engine == ENGINE_ID and context.space_data.shading.type == "RENDERED"

    def draw(self, context: Any) -> None:
        layout: Any = self.layout
        column, shading = layout.column(), context.space_data.shading
        column.prop(shading, "use_scene_lights_render")
        column.prop(shading, "use_scene_world_render")
        if shading.use_scene_world_render:
            return
        picker = column.row()
        picker.scale_y = 0.6
        picker.template_icon_view(shading, "studio_light", scale_popup=3)
        column.prop(shading, "studiolight_rotate_z", text="Rotation")
        column.prop(shading, "studiolight_intensity")
        column.prop(shading, "studiolight_background_alpha")
        button = column.operator(PBR_OCCT_OT_use_hdri.bl_idname, icon="WORLD")
        button.hdri = shading.studio_light
        button.rotation = shading.studiolight_rotate_z
        button.strength = shading.studiolight_intensity


def _hdris(context: Any) -> dict[str, Path]:
    """Blender's own, and those that the user has installed."""
    lights = context.preferences.studio_lights
    return {light.name: Path(light.path) for light in lights if light.type == "WORLD"}


def _pixels(context: Any, name: str) -> Array:
    if not name:
        return studio_light()
    if name not in (known := _hdris(context)):
        raise InputError(f"there is no studio HDRI {name!r}; use one of {', '.join(known)}")
    return decode_file(known[name]).pixels


CLASSES = (PBR_OCCT_OT_use_hdri, PBR_OCCT_MT_hdris, PBR_OCCT_PT_viewport_lighting)
