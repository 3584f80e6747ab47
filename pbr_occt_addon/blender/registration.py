"""Registers each module's `CLASSES`, then calls its `register`, and undoes both in reverse."""

from typing import Any

import bpy

from . import (
    bake_operators,
    bake_panels,
    builtin_panels,
    caches,
    engine,
    environment_capture,
    environment_import,
    environment_panel,
    ibl_export_operator,
    lamp_panel,
    main_thread,
    panels,
    properties,
    stepped_operator,
)
from .cli import command
from .occt import check_panel, export_operator, view_transform
from .selftest import button as selftest_button

MODULES: tuple[Any, ...] = (
    properties,
    engine,
    panels,
    view_transform,
    check_panel,
    export_operator,
    bake_operators,
    bake_panels,
    environment_capture,
    environment_import,
    ibl_export_operator,
    environment_panel,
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
