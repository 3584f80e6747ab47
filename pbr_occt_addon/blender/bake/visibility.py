"""The visibility bake's button and panel. Its result lives on the GPU, and is not stored."""

from typing import Any

import bpy

from ...progress import Steps
from ...render.geometry.draw_list import DrawList
from ...render.visibility import bake
from ...render.visibility.layout import lay_out
from ...sync.images import gpu_texture
from ...sync.scene_reader import SceneReader
from ..gpu.context import ensure_gpu
from ..ui.panel_base import EnginePanel, full_width, paragraph
from ..ui.stepped_operator import SteppedOperator

_kept: list[bake.VisibilityBake] = []  # until a viewport or a render takes it up


class PBR_OCCT_OT_bake_visibility(SteppedOperator, bpy.types.Operator):
    """Find what each point can see of the world, for World Shadows. It also runs by itself"""

    bl_idname = "pbr_occt.bake_visibility"
    bl_label = "Bake Visibility"

    def steps(self, context: Any) -> Steps[None]:
        ensure_gpu()
        geometry = DrawList(gpu_texture)
        geometry.load(SceneReader().update(context.evaluated_depsgraph_get()))
        layout = lay_out(geometry)
        _kept.clear()
        made = bake.VisibilityBake(geometry, layout)
        yield from made.steps(geometry, layout)
        _kept.append(made)
        if made.is_too_large:
            self.report({"WARNING"}, "The scene has too many triangles for world shadows")
        else:
            self.report({"INFO"}, f"Baked the visibility in {made.seconds:.2f} s")


def bake_state() -> str:
    last = bake.latest()
    if last is None:
        return "Not baked yet"
    return f"Last baked in {last.seconds * 1000:,.0f} ms: {bake.MEGABYTES:.0f} MB on the GPU"


class PBR_OCCT_PT_bake_visibility(EnginePanel, bpy.types.Panel):
    bl_label = "Visibility"
    bl_parent_id = "PBR_OCCT_PT_bakes"

    def draw(self, context: Any) -> None:
        layout: Any = self.layout
        full_width(layout).prop(context.scene.pbr_occt, "use_world_shadows")
        layout.operator(PBR_OCCT_OT_bake_visibility.bl_idname)
        paragraph(layout, context, bake_state(), "BLANK1")
        text = "It is baked again when a shape moves, and is not saved in the file."
        paragraph(layout, context, text)


def release() -> None:
    _kept.clear()


CLASSES = (PBR_OCCT_OT_bake_visibility, PBR_OCCT_PT_bake_visibility)
