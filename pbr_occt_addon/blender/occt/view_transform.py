"""OCCT encodes its pixels as plain sRGB, so any other colour management hides what it shows."""

from contextlib import suppress
from typing import Any

import bpy

from ...scene.notice import Notice
from ..ui.panel_base import paragraph

# As Blender's own configuration and those of ACES name them.
_DISPLAYS, _VIEWS = ("sRGB", "sRGB - Display"), ("Standard", "Un-tone-mapped")
_PLAIN = {
    "look": "None",
    "exposure": 0.0,
    "gamma": 1.0,
    "use_curve_mapping": False,
    "use_white_balance": False,
}


def departures(scene: Any) -> str:
    """The colour management settings that OCCT lacks, in words. Empty if there are none."""
    view, found = scene.view_settings, []
    if view.view_transform not in _VIEWS:
        found.append(f"view transform {view.view_transform}")
    for name, plain in _PLAIN.items():
        value = getattr(view, name, plain)  # older versions have no white balance
        if value != plain:
            label = name.removeprefix("use_").replace("_", " ")
            shown = f"{value:.3g}" if isinstance(value, float) else value
            found.append(label if value is True else f"{label} {shown}")
    if scene.display_settings.display_device not in _DISPLAYS:
        found.append(f"display {scene.display_settings.display_device}")
    return ", ".join(found)


def use_plain_view(scene: Any) -> bool:
    """Plain sRGB. False if the OpenColorIO configuration has no such view."""
    has_display = _choose(scene.display_settings, "display_device", _DISPLAYS)
    return _choose(scene.view_settings, "view_transform", _VIEWS) and has_display


def _choose(settings: Any, name: str, choices: tuple[str, ...]) -> bool:
    for choice in choices:
        # Blender lists these choices only by refusing the others.
        with suppress(TypeError):
            setattr(settings, name, choice)
            return True
    return False


def show_as_occt(scene: Any) -> bool:
    is_plain = use_plain_view(scene)
    for name, plain in _PLAIN.items():
        if hasattr(scene.view_settings, name):
            setattr(scene.view_settings, name, plain)
    return is_plain


def view_notices(scene: Any) -> list[Notice]:
    if scene.pbr_occt.look != "OCCT_VIEWER" or not (found := departures(scene)):
        return []
    return [Notice("Color Management", f"OCCT will not apply this: {found}")]


def draw_warning(layout: Any, context: Any) -> None:
    for notice in view_notices(context.scene):
        box = layout.box()
        box.label(text="View is not Standard", icon="ERROR")
        paragraph(box, context, f"{notice.message}.")
        box.operator(PBR_OCCT_OT_use_standard_view.bl_idname, text="Use Standard")


class PBR_OCCT_OT_use_standard_view(bpy.types.Operator):
    """Set the Standard view transform, with no look, exposure, gamma or curves, as OCCT has it"""

    bl_idname = "pbr_occt.use_standard_view"
    bl_label = "Use Standard View Transform"
    bl_options = {"REGISTER", "UNDO"}

    def execute(self, context: Any) -> Any:
        if not show_as_occt(context.scene):
            self.report({"ERROR"}, "this OpenColorIO configuration has no Standard view on sRGB")
            return {"CANCELLED"}
        return {"FINISHED"}


CLASSES = (PBR_OCCT_OT_use_standard_view,)
