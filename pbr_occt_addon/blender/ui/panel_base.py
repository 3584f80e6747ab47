"""What the add-on's panels share."""

import textwrap
from typing import Any

import bpy

ENGINE_ID = "PBR_OCCT"


class EnginePanel:
    """A mixin for a `bpy.types.Panel` in the Render properties, shown under this engine."""

    bl_space_type: Any = "PROPERTIES"
    bl_region_type: Any = "WINDOW"
    bl_context = "render"
    COMPAT_ENGINES = {ENGINE_ID}

    @classmethod
    def poll(cls, context: Any) -> bool:
        return context.engine in cls.COMPAT_ENGINES


def property_column(layout: Any) -> Any:
    layout.use_property_split = True
    layout.use_property_decorate = False
    return layout.column()


def full_width(layout: Any) -> Any:
    """For checkboxes, whose labels do not fit in half of a narrow panel."""
    column = layout.column()
    column.use_property_split = False
    return column


def redraw_panels() -> None:
    manager: Any = bpy.context.window_manager
    for window in manager.windows:
        for area in window.screen.areas:
            if area.type == "PROPERTIES":
                area.tag_redraw()
            for region in area.regions if area.type == "VIEW_3D" else ():
                if region.type == "UI":
                    region.tag_redraw()


def paragraph(layout: Any, context: Any, text: str, icon: str = "NONE") -> None:
    """A label does not wrap by itself."""
    letters = int(context.region.width / (7 * (context.preferences.system.ui_scale or 1))) - 6
    column = layout.column(align=True)
    column.scale_y = 0.8
    indent = "NONE" if icon == "NONE" else "BLANK1"
    for index, line in enumerate(textwrap.wrap(text, max(letters, 20))):
        column.label(text=line, icon=indent if index else icon, translate=False)
