"""The bake panels: settings, buttons, and each stored result with its time and state."""

from typing import Any

import bpy

from ...sync.world.reader import read_world
from ..ui.panel_base import EnginePanel, paragraph, property_column
from . import store
from .operators import running_fraction, world_in
from .recipes import read_recipes


def bake_state(context: Any, kind: str) -> tuple[str, str]:
    """The text and the icon that describe a stored result."""
    settings = context.scene.pbr_occt
    image = store.stored_image(settings, kind)
    if image is None:
        return "Not saved in this file", "BLANK1"
    try:
        header = store.read_header(image)
        result = store.read_result(image, kind)
    except store.UnusableBake as error:
        return f"The saved bake {error}", "ERROR"
    environment = None if kind == "lut" else read_world(world_in(context)).light.key
    made = f"{header.seconds * 1000:,.0f} ms, {'GPU' if header.backend == 'GPU' else 'NumPy'}"
    if header.key == read_recipes(settings)[kind].key(environment):
        if kind == "specular" and settings.bake_method == "EXACT" and not result.rungs:
            return f"Up to date, but coarse: bake again ({made})", "INFO"  # from release 0.1
        return f"Up to date ({made})", "CHECKMARK"
    return f"Stale ({made})", "ERROR"


class PBR_OCCT_PT_bakes(EnginePanel, bpy.types.Panel):
    bl_label = "Lighting Bakes"

    def draw(self, context: Any) -> None:
        layout: Any = self.layout
        property_column(layout).prop(context.scene.pbr_occt, "bake_backend")
        fraction = running_fraction()
        if fraction is None:
            layout.operator("pbr_occt.bake_all", icon="RENDER_STILL")
        else:
            layout.progress(factor=fraction, text=f"{fraction:.0%} (Esc cancels)")
        text = "The engine bakes what is missing or stale. The buttons save bakes in this file."
        paragraph(layout, context, text)


class _ResultPanel(EnginePanel):
    bl_parent_id = "PBR_OCCT_PT_bakes"
    kind: str
    layout: Any

    def shown(self, settings: Any) -> list[str]:
        raise NotImplementedError

    def draw(self, context: Any) -> None:
        layout, settings = self.layout, context.scene.pbr_occt
        column = property_column(layout)
        for name in self.shown(settings):
            column.prop(settings, name)
        layout.operator(f"pbr_occt.bake_{self.kind}")
        text, icon = bake_state(context, self.kind)
        paragraph(layout, context, text, icon)
        if image := store.stored_image(settings, self.kind):
            layout.template_icon(icon_value=image.preview_ensure().icon_id, scale=9)


class PBR_OCCT_PT_bake_specular(_ResultPanel, bpy.types.Panel):
    bl_label = "Specular Map"
    kind = "specular"

    def shown(self, settings: Any) -> list[str]:
        sampling = ["bake_samples", "bake_u"] if settings.bake_method == "SAMPLED" else []
        return ["bake_method", "bake_size", "bake_levels", *sampling]


class PBR_OCCT_PT_bake_sh(_ResultPanel, bpy.types.Panel):
    bl_label = "Harmonics"
    kind = "sh"

    def shown(self, settings: Any) -> list[str]:
        return ["sh_method", "sh_samples"] if settings.sh_method == "SAMPLED" else ["sh_method"]


class PBR_OCCT_PT_bake_lut(_ResultPanel, bpy.types.Panel):
    bl_label = "LUT"
    kind = "lut"

    def shown(self, settings: Any) -> list[str]:
        return ["lut_size", "lut_samples"]


CLASSES = (PBR_OCCT_PT_bakes, PBR_OCCT_PT_bake_specular, PBR_OCCT_PT_bake_sh, PBR_OCCT_PT_bake_lut)
