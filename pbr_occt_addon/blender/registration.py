"""Registers each module's `CLASSES`, then calls its `register`, and undoes both in reverse."""

from typing import Any

import bpy

from . import caches, properties
from .bake import operators, previews, visibility
from .bake import panels as bake_panels
from .cad import operators as cad_operators
from .cli import command
from .engine import engine, main_thread
from .environment import capture, hdri_world, import_operator, panel
from .environment import export_operator as ibl_export_operator
from .occt import check_panel, export_operator, view_transform
from .selftest import button as selftest_button
from .ui import (
    builtin_panels,
    lamp_panel,
    light_thumbnails,
    model_operator,
    panels,
    part_operators,
    part_panels,
    section_panels,
    sidebar,
    stepped_operator,
    studio_operators,
    studio_settings,
)

MODULES: tuple[Any, ...] = (
    properties,
    engine,
    panels,
    view_transform,
    check_panel,
    export_operator,
    operators,
    previews,
    bake_panels,
    visibility,
    capture,
    import_operator,
    hdri_world,
    cad_operators,
    ibl_export_operator,
    panel,
    light_thumbnails,
    studio_settings,
    studio_operators,
    model_operator,
    sidebar,
    part_operators,
    part_panels,
    section_panels,
    lamp_panel,
    selftest_button,
    builtin_panels,
    caches,
    main_thread,
    stepped_operator,
    command,
)


def register() -> None:
    engine.choose_context()
    for module in MODULES:
        for cls in getattr(module, "CLASSES", ()):
            bpy.utils.register_class(cls)
        if hasattr(module, "register"):
            module.register()


def unregister() -> None:
    for module in reversed(MODULES):
        if hasattr(module, "unregister"):
            module.unregister()
        for cls in reversed(getattr(module, "CLASSES", ())):
            bpy.utils.unregister_class(cls)
