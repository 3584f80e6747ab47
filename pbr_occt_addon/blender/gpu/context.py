"""Makes the `gpu` module usable outside a render."""

from typing import Any

import bpy

from ...common import GpuUnavailableError
from ...render.gpu import compat
from .probe import has_opengl, has_vulkan

_NO_GPU = (
    "no usable GPU; install your graphics card's driver, or Mesa's software one "
    "(Debian and Ubuntu: apt install {})"
)


class _EmptyEngine(bpy.types.RenderEngine):
    bl_idname = "PBR_OCCT_CONTEXT"
    bl_label = "OCCT PBR context"
    bl_use_gpu_context = True

    def render(self, depsgraph: Any) -> None:  # type: ignore[override]
        """Blender has made the context by now, and that is all that is wanted."""


def gpu_problem() -> str | None:
    """Why Blender could make no context. Blender itself would crash on trying."""
    if not bpy.app.background or compat.has_context():
        return None
    preferences: Any = bpy.context.preferences
    if preferences.system.gpu_backend == "VULKAN":
        is_usable, packages = has_vulkan() or has_opengl(), "libvulkan1 mesa-vulkan-drivers"
    else:
        is_usable, packages = has_opengl(), "libegl1 libegl-mesa0 libgl1-mesa-dri"
    return None if is_usable else _NO_GPU.format(packages)


def ensure_gpu() -> None:
    """Raises `GpuUnavailableError`, with what to install, if there can be no context."""
    if compat.has_context():
        return
    if problem := gpu_problem():
        raise GpuUnavailableError(problem)
    if not compat.start_context():
        _render_nothing()
    if not compat.has_context():
        raise GpuUnavailableError(_NO_GPU.format("libgl1-mesa-dri"))


def regain_context() -> None:
    """Closing any window leaves timers and operators without a context until something is drawn."""
    if not (bpy.app.background or compat.is_context_current()):
        context: Any = bpy.context
        with context.temp_override(window=context.window_manager.windows[0]):
            bpy.ops.wm.redraw_timer(type="DRAW_WIN_SWAP", iterations=1)


def _render_nothing() -> None:
    """Older Blenders make their context at the first render that needs one, and then keep it."""
    scene: Any = bpy.data.scenes.new(_EmptyEngine.bl_label)
    camera = bpy.data.cameras.new(scene.name)
    scene.camera = holder = bpy.data.objects.new(scene.name, camera)
    bpy.utils.register_class(_EmptyEngine)
    try:
        scene.render.engine = _EmptyEngine.bl_idname
        scene.render.resolution_x = scene.render.resolution_y = 4
        bpy.ops.render.render(scene=scene.name)
    finally:
        bpy.data.batch_remove([scene, holder, camera])
        bpy.utils.unregister_class(_EmptyEngine)
