# mypy: disable-error-code="valid-type"
"""The Studio tab's panels for parts: which way is up, finishes, and the assembly."""

from functools import cache
from typing import Any

import bpy
from bpy.props import (
    BoolProperty,
    EnumProperty,
    FloatVectorProperty,
    PointerProperty,
    StringProperty,
)

from ..cad.options import UP_AXES
from ..cad.records import imports_in, imports_of, read_import
from ..studio.finishes import thumbnails
from ..studio.finishes.catalogue import FINISHES
from ..studio.parts.explode import explode
from ..studio.parts.patterns import SELECTION
from ..studio.set_up import cancel_following
from .sidebar import PBR_OCCT_PT_studio_model, Tab

_OPERATORS: Any = bpy.ops


@cache  # Blender keeps pointers into these
def _finish_items() -> list[tuple[str, str, str, int, int]]:
    previews = thumbnails.thumbnails()
    return [
        (it.identifier, it.label, it.summary.capitalize(), previews[it.name].icon_id, number)
        for number, it in enumerate(FINISHES.values())
    ]


def _picked(fields: Any, context: Any) -> None:
    """A click on a thumbnail is enough, if parts are selected."""
    if not fields.pattern and any(
        it.type != "CAMERA" for it in context.view_layer.objects.selected
    ):
        try:
            _OPERATORS.pbr_occt.apply_finish("EXEC_DEFAULT", True, **fields.finish_arguments())
        except RuntimeError as error:  # which only an operator could show in the status bar
            text = str(error).strip().removeprefix("Error: ")
            context.window_manager.popup_menu(lambda menu, _: menu.layout.label(text=text))


class PartFields(bpy.types.PropertyGroup):
    """What is typed into the panels. It is not saved."""

    finish: EnumProperty(
        name="Finish", items=lambda fields, context: _finish_items(), update=_picked
    )
    pattern: StringProperty(
        name="Parts", description="A wildcard such as *bolt*. Empty for the selection"
    )
    use_color: BoolProperty(name="Colour", description="In place of the part's or the finish's own")
    color: FloatVectorProperty(
        name="Colour", subtype="COLOR_GAMMA", default=(0.75, 0.2, 0.15), min=0, max=1
    )
    shown: StringProperty(
        name="Parts",
        description="Wildcards such as *bolt*, with ; between. Empty for the selection",
    )

    def finish_arguments(self) -> dict[str, str]:
        digits = bytes(round(255 * it) for it in self.color).hex() * self.use_color
        return {"finish": self.finish, "pattern": self.pattern, "color": digits}


class PBR_OCCT_PT_studio_import(Tab, bpy.types.Panel):
    bl_label = "Import"
    bl_parent_id = PBR_OCCT_PT_studio_model.__name__
    bl_options = {"HIDE_HEADER"}

    @classmethod
    def poll(cls, context: Any) -> bool:
        return bool(imports_in(context.scene))

    def draw(self, context: Any) -> None:
        up = read_import(imports_of(context.scene, [*filter(None, [context.object])])[0]).options.up
        column = self.layout.column()
        row = column.row(align=True)
        row.operator("pbr_occt.reload_cad", icon="FILE_REFRESH")
        row.operator("pbr_occt.reload_cad", text="", icon="FILE_FOLDER").browse = True
        row = column.row(align=True)
        row.label(text="Up")
        for axis in UP_AXES:
            row.operator("pbr_occt.stand_up", text=axis, depress=axis == up).up = axis


class PBR_OCCT_PT_studio_finishes(Tab, bpy.types.Panel):
    bl_label = "Finishes"
    bl_order = 2

    def draw(self, context: Any) -> None:
        fields, row = context.window_manager.pbr_occt_parts, self.layout.split(factor=0.36)
        row.template_icon_view(fields, "finish", show_labels=True, scale=3.2, scale_popup=5)
        column = row.column()
        column.prop(fields, "pattern", text="", icon="VIEWZOOM", placeholder="Selection")
        color = column.row(align=True)
        color.prop(fields, "use_color")
        if fields.use_color:
            color.prop(fields, "color", text="")
        label = next(it[1] for it in _finish_items() if it[0] == fields.finish)
        button = column.operator("pbr_occt.apply_finish", text=f"Apply {label}")
        for name, value in fields.finish_arguments().items():
            setattr(button, name, value)


class PBR_OCCT_PT_studio_assembly(Tab, bpy.types.Panel):
    bl_label = "Assembly"
    bl_order = 5
    bl_options = {"DEFAULT_CLOSED"}

    def draw(self, context: Any) -> None:
        fields, column = context.window_manager.pbr_occt_parts, self.layout.column()
        row = column.split(factor=0.6, align=True)
        row.prop(context.scene.pbr_occt, "explode", slider=True)
        row.prop(context.scene.pbr_occt, "explode_levels")
        column.prop(fields, "shown", text="", icon="VIEWZOOM", placeholder="Selection")
        row = column.row(align=True)
        for way in ("hide", "only", "highlight"):
            button = row.operator("pbr_occt.show_parts", text=way.capitalize())
            setattr(button, way, fields.shown or SELECTION)
        row = column.row(align=True)
        row.operator("pbr_occt.show_parts", text="Show All")
        row.operator("pbr_occt.save_parts", text="Save Each")


@bpy.app.handlers.persistent
def _follow_animation(scene: Any, depsgraph: Any) -> None:
    """Blender calls no `update` for a property that it animates."""
    if scene.animation_data and not scene.library:
        explode(scene, depsgraph.scene_eval.pbr_occt.explode)


CLASSES = (
    PartFields,
    PBR_OCCT_PT_studio_import,
    PBR_OCCT_PT_studio_finishes,
    PBR_OCCT_PT_studio_assembly,
)


def register() -> None:
    manager_type: Any = bpy.types.WindowManager
    manager_type.pbr_occt_parts = PointerProperty(type=PartFields)
    bpy.app.handlers.frame_change_post.append(_follow_animation)


def unregister() -> None:
    bpy.app.handlers.frame_change_post.remove(_follow_animation)
    manager_type: Any = bpy.types.WindowManager
    del manager_type.pbr_occt_parts
    _finish_items.cache_clear()
    thumbnails.release()
    cancel_following()
