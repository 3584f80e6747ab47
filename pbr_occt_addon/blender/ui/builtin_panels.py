"""Shows Blender's own panels under this engine."""

import re
from collections.abc import Iterator
from typing import Any

import bpy

from .panel_base import ENGINE_ID

# Panels for any engine name BLENDER_RENDER. These are EEVEE's, but edit what this engine reads.
_BORROWED = {
    "DATA_PT_EEVEE_light",
    "DATA_PT_spot",
    "EEVEE_MATERIAL_PT_context_material",
    "EEVEE_MATERIAL_PT_surface",
    "EEVEE_WORLD_PT_surface",
    "MATERIAL_PT_preview",
    "MATERIAL_PT_viewport",
}
# The shader editor's copy of a panel shares its COMPAT_ENGINES.
_LEFT_OUT = re.compile(r"DATA_PT_light$|freestyle")


def _panels(base: Any = bpy.types.Panel) -> Iterator[Any]:
    for panel in base.__subclasses__():
        if panel.__module__.startswith("bl_ui.") and hasattr(panel, "COMPAT_ENGINES"):
            yield panel
        yield from _panels(panel)


def register() -> None:
    for panel in _panels():
        name = panel.__name__
        general = "BLENDER_RENDER" in panel.COMPAT_ENGINES and not _LEFT_OUT.search(name)
        if general or name in _BORROWED:
            panel.COMPAT_ENGINES.add(ENGINE_ID)


def unregister() -> None:
    for panel in _panels():
        panel.COMPAT_ENGINES.discard(ENGINE_ID)
