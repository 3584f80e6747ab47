"""Hides parts, or makes ghosts of them, in a way that can be taken back."""

from collections.abc import Iterable, Sequence
from typing import Any

import bpy

from ....common import InputError
from ....scene.notice import Notice
from ..finishes.catalogue import FINISHES
from ..finishes.materials import new_material
from .patterns import Names, unmatched

_HIDDEN, _GHOST = "_pbr_occt_hidden", "_pbr_occt_ghost"
_GHOST_COLOR, _GHOST_OPACITY = (0.2, 0.25, 0.33), 0.16
_SHAPES = {"MESH", "CURVE", "SURFACE", "FONT", "META"}


def is_part(obj: Any) -> bool:
    """Something with faces, other than a floor."""
    return obj.type in _SHAPES and not (obj.library or obj.is_shadow_catcher)


def show_parts(
    scene: Any, hide: Sequence[str] = (), only: Sequence[str] = (), highlight: Sequence[str] = ()
) -> list[Notice]:
    """In place of what the last call did. With no patterns, all is as it was before."""
    names = Names(scene.objects)
    parts = [it for it in names.objects if is_part(it) and (_HIDDEN in it or not it.hide_render)]
    idle = [it for it in (*hide, *only, *highlight) if not any(map(is_part, names.matching(it)))]
    notices = [unmatched(pattern, names) for pattern in idle]
    shown = set(names.matching(*only) if only else parts) - set(names.matching(*hide))
    if (hide or only) and shown.isdisjoint(parts):
        raise InputError(
            "the patterns leave no part to show" + "".join(f". {it}" for it in notices)
        )
    lit = shown.intersection(names.matching(*highlight), parts)
    if highlight and not lit and not set(highlight) <= set(idle):
        notices.append(Notice.of("Pattern", highlight[0], "highlights only parts that are hidden"))
    show_only(parts, shown, lit)
    return notices


def show_only(parts: Iterable[Any], shown: set[Any], lit: set[Any]) -> None:
    """If any are `lit`, the other shown ones are ghosts."""
    ghost = _ghost_material() if lit else None
    for obj in parts:
        if obj not in shown and _HIDDEN not in obj:
            obj[_HIDDEN] = obj.hide_viewport
            obj.hide_viewport = obj.hide_render = True
        elif obj in shown and _HIDDEN in obj:
            obj.hide_viewport, obj.hide_render = bool(obj.pop(_HIDDEN)), False
        if lit and obj in shown and obj not in lit:
            _make_ghost(obj, ghost)
        else:
            forget_ghost(obj)


def is_ghost(obj: Any) -> bool:
    return _GHOST in obj


def forget_ghost(obj: Any) -> None:
    if _GHOST in obj:
        earlier = obj[_GHOST]
        for index, slot in enumerate(obj.material_slots):
            slot.material = earlier.get(str(index))
            slot.link = "OBJECT" if slot.material else "DATA"
        obj.visible_shadow = bool(earlier["shadow"])
        del obj[_GHOST]


def make_ghost(obj: Any) -> None:
    _make_ghost(obj, _ghost_material())


def _make_ghost(obj: Any, ghost: Any) -> None:
    if _GHOST in obj:
        return
    if not obj.material_slots:
        obj.data.materials.append(None)
    slots = enumerate(obj.material_slots)
    own = {str(index): it.material for index, it in slots if it.link == "OBJECT" and it.material}
    obj[_GHOST] = own | {"shadow": obj.visible_shadow}
    obj.visible_shadow = False
    for slot in obj.material_slots:
        slot.link = "OBJECT"
        slot.material = ghost


def _ghost_material() -> Any:
    materials: Any = bpy.data.materials
    material = next((it for it in materials if _GHOST in it and not it.library), None)
    if material is None:
        material = new_material("Ghost", FINISHES["plastic"], _GHOST_COLOR, 1, _GHOST_OPACITY)
        material.use_backface_culling = material[_GHOST] = True
    return material
