"""A mirror ball of each light. They are made one at a time, once the list has been asked for."""

from typing import Any

import bpy
import bpy.utils.previews
import numpy as np

from ...common import UserError
from ..studio.light import light_names, light_pixels
from .panel_base import redraw_panels

_SIZE = 128
_previews: list[Any] = []
_items: list[tuple[str, str, str, int, int]] = []  # Blender keeps no reference to their texts
_waiting: list[str] = []


def light_items() -> list[tuple[str, str, str, int, int]]:
    names = light_names()
    if [name.upper() for name in names] != [item[0] for item in _items]:
        if not _previews:
            _previews.append(bpy.utils.previews.new())
        _waiting.extend(new := [name for name in names if name not in _previews[0]])
        for name in new:
            _previews[0].new(name)
        _items[:] = [
            (name.upper(), bpy.path.display_name(name), "", _previews[0][name].icon_id, number)
            for number, name in enumerate(names)
        ]
        if not (bpy.app.background or bpy.app.timers.is_registered(_draw_next)):
            bpy.app.timers.register(_draw_next, persistent=True)
    return _items


def _draw_next() -> float | None:
    if not _waiting:
        return None
    name = _waiting.pop(0)
    try:
        pixels = light_pixels(name)
    except UserError:  # a damaged HDRI keeps a blank thumbnail, and choosing it says why
        return 0.0
    x, z = np.meshgrid(*[np.linspace(-1.02, 1.02, _SIZE)] * 2)
    facing = np.sqrt((1 - x * x - z * z).clip(0))
    x, y, z = 2 * facing * x, 1 - 2 * facing**2, 2 * facing * z  # as mirrored, seen from -Y
    rows = np.arccos(z.clip(-1, 1)) / np.pi * (len(pixels) - 1)
    columns = (0.5 - np.arctan2(y, x) / (2 * np.pi)) * (pixels.shape[1] - 1)
    ball = pixels[np.rint(rows).astype(int), np.rint(columns).astype(int)].clip(0, 1) ** (1 / 2.2)
    alpha = (facing**2 * _SIZE / 4).clip(0, 1)[..., None]
    preview = _previews[0][name]
    preview.image_size = _SIZE, _SIZE
    preview.image_pixels_float.foreach_set(np.dstack([ball * alpha, alpha]).astype("f4").ravel())
    redraw_panels()
    return 0.05


def unregister() -> None:
    if bpy.app.timers.is_registered(_draw_next):
        bpy.app.timers.unregister(_draw_next)
    while _previews:
        bpy.utils.previews.remove(_previews.pop())
    _items.clear()
    _waiting.clear()
