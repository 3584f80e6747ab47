"""The studio marks what it makes, so that setting it up again changes that and adds nothing."""

from typing import Any

import bpy

MARK = "pbr_occt_studio"  # a custom property, whose value says what the thing is


def owned_object(scene: Any, role: str) -> Any:
    return next((obj for obj in scene.collection.objects if obj.get(MARK) == role), None)


def add_object(scene: Any, name: str, data: Any, role: str = "") -> Any:
    obj = bpy.data.objects.new(name, data)
    if role:
        obj[MARK] = role
    scene.collection.objects.link(obj)
    return obj
