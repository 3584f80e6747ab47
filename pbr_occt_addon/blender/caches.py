"""Frees what the add-on keeps, when a file is closed or the add-on is disabled."""

from typing import Any

import bpy

from ..render.gpu.programs import release_shaders
from ..sync import images
from ..sync.environment import image
from ..sync.world import studio_lights
from .bake import visibility
from .engine import final, notices, viewport
from .lighting import final as lighting
from .occt import check_panel
from .occt import lighting as viewer_lighting


@bpy.app.handlers.persistent
def _on_load(*_: Any) -> None:
    for keeper in (final, notices, images, image, studio_lights, viewer_lighting, check_panel):
        keeper.release()
    visibility.release()


def register() -> None:
    bpy.app.handlers.load_pre.append(_on_load)


def unregister() -> None:
    bpy.app.handlers.load_pre.remove(_on_load)
    viewport.release()
    lighting.release()
    _on_load()
    release_shaders()
