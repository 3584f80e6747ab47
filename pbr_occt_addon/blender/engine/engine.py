"""The render engine. It only delegates."""

from typing import Any

import bpy

from ..gpu.context import gpu_problem
from ..ui.panel_base import ENGINE_ID
from . import final
from .viewport import Viewport


class Engine(bpy.types.RenderEngine):
    bl_idname = ENGINE_ID
    bl_label = "OCCT PBR"
    bl_use_gpu_context = True
    bl_use_preview = True
    bl_use_shading_nodes_custom = False

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self._viewport: Viewport | None = None

    def render(self, depsgraph: Any) -> None:  # type: ignore[override]
        final.render(self, depsgraph)

    def update_render_passes(self, scene: Any = None, renderlayer: Any = None) -> None:
        self.register_pass(scene, renderlayer, "Combined", 4, "RGBA", "COLOR")
        if renderlayer.use_pass_z:
            self.register_pass(scene, renderlayer, "Depth", 1, "Z", "VALUE")
        if renderlayer.use_pass_normal:
            self.register_pass(scene, renderlayer, "Normal", 3, "XYZ", "VECTOR")

    def view_update(self, context: Any, depsgraph: Any) -> None:
        self._viewport = self._viewport or Viewport()
        self._viewport.update(context, depsgraph)
        self.tag_redraw()

    def view_draw(self, context: Any, depsgraph: Any) -> None:
        if self._viewport is None:
            self.view_update(context, depsgraph)
        assert self._viewport
        self._viewport.draw(self, context)


def choose_context() -> None:
    """With a window, `main_thread` draws. With no driver, Blender would crash making a context."""
    Engine.bl_use_gpu_context = bpy.app.background and not gpu_problem()


CLASSES = (Engine,)
