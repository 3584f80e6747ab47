"""The bake panels: settings, buttons, and each stored result with its time and state."""

from typing import Any

import bpy

from ...ibl import Harmonics
from ...sync.world.reader import read_world
from ..ui.panel_base import EnginePanel, paragraph, property_column
from . import previews, store
from .operators import running_fraction, world_in
from .recipes import read_recipes

_PICTURE_UNITS = 9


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

    def draw_result(self, context: Any, result: Any, icon: int) -> None:
        raise NotImplementedError

    def draw(self, context: Any) -> None:
        layout, settings = self.layout, context.scene.pbr_occt
        column = property_column(layout)
        for name in self.shown(settings):
            column.prop(settings, name)
        layout.operator(f"pbr_occt.bake_{self.kind}")
        text, icon = bake_state(context, self.kind)
        paragraph(layout, context, text, icon)
        if (result := previews.result_of(context, self.kind)) is not None:
            self.draw_result(context, result, previews.icon_of(context, self.kind, result))


class PBR_OCCT_PT_bake_specular(_ResultPanel, bpy.types.Panel):
    bl_label = "Specular Map"
    kind = "specular"

    def shown(self, settings: Any) -> list[str]:
        sampling = ["bake_samples", "bake_u"] if settings.bake_method == "SAMPLED" else []
        return ["bake_method", "bake_size", "bake_levels", *sampling]

    def draw_result(self, context: Any, result: Any, icon: int) -> None:
        self.layout.template_icon(icon_value=icon, scale=_PICTURE_UNITS)
        self.layout.prop(context.window_manager, "pbr_occt_roughness")


class PBR_OCCT_PT_bake_sh(_ResultPanel, bpy.types.Panel):
    bl_label = "Harmonics"
    kind = "sh"

    def shown(self, settings: Any) -> list[str]:
        return ["sh_method", "sh_samples"] if settings.sh_method == "SAMPLED" else ["sh_method"]

    def draw_result(self, context: Any, result: Any, icon: int) -> None:
        self.layout.template_icon(icon_value=icon, scale=_PICTURE_UNITS)
        table = self.layout.column(align=True)
        table.scale_y = 0.8
        for cells in coefficient_table(result):
            row = table.row(align=True)
            for text in cells:
                row.label(text=text, translate=False)


class PBR_OCCT_PT_bake_lut(_ResultPanel, bpy.types.Panel):
    bl_label = "LUT"
    kind = "lut"

    def shown(self, settings: Any) -> list[str]:
        return ["lut_size", "lut_samples"]

    def draw_result(self, context: Any, result: Any, icon: int) -> None:
        row = self.layout.row(align=True)
        row.alignment = "CENTER"
        down, square = row.column(align=True), row.column(align=True)
        down.ui_units_x, square.ui_units_x = 1, _PICTURE_UNITS
        for text in ("0", *[""] * 3, "r", *[""] * 3, "1"):
            down.label(text=text, translate=False)
        square.template_icon(icon_value=icon, scale=_PICTURE_UNITS)
        across = square.split(align=True)
        for text, alignment in (("0", "LEFT"), ("N\N{MIDDLE DOT}V", "CENTER"), ("1", "RIGHT")):
            cell = across.row()
            cell.alignment = alignment
            cell.label(text=text, translate=False)
        paragraph(self.layout, context, "Red scales F0, and green is the bias. r is the roughness.")


def coefficient_table(harmonics: Harmonics) -> list[list[str]]:
    """Of the environment's radiance, before the world's strength and rotation."""
    orders = [f"{band}, {order}" for band in range(3) for order in range(-band, band + 1)]
    rows = zip(orders, harmonics.coefficients.tolist(), strict=True)
    return [["l, m", *"RGB"], *([name, *(f"{it:+z.3f}" for it in rgb)] for name, rgb in rows)]


CLASSES = (PBR_OCCT_PT_bakes, PBR_OCCT_PT_bake_specular, PBR_OCCT_PT_bake_sh, PBR_OCCT_PT_bake_lut)
