"""The studio marks what it makes, so that setting it up again changes that and adds nothing."""

from itertools import chain
from typing import Any

import bpy

MARK = "pbr_occt_studio"  # a custom property, whose value says what the thing is


def owned_object(scene: Any, role: str) -> Any:
    candidates = chain(scene.collection.objects, scene.objects)  # unless it was moved, the first
    return next((obj for obj in candidates if obj.get(MARK) == role), None)


def add_object(scene: Any, name: str, data: Any, role: str = "") -> Any:
    obj = bpy.data.objects.new(name, data)
    if role:
        obj[MARK] = role
    scene.collection.objects.link(obj)
    return obj


def assign(owner: Any, **values: Any) -> None:
    """Only those that differ: even the same value has Blender evaluate the whole scene again."""
    for name, value in values.items():
        if getattr(owner, name) != value:
            setattr(owner, name, value)
