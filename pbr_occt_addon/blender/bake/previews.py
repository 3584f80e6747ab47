"""What the panels show of each bake, whether it is saved in the file or only in memory."""

from typing import Any

import bpy
import bpy.utils.previews
import numpy as np
from bpy.props import FloatProperty

from ...sync.world.reader import read_world
from . import cache, store
from .operators import world_in
from .pictures import picture_at, picture_of
from .recipes import read_recipes

_previews: list[Any] = []
_shown: dict[str, tuple[Any, float]] = {}  # by kind: the result and the roughness in its preview


def result_of(context: Any, kind: str) -> Any:
    """The one that lights the scene, or None if it is not baked yet."""
    settings = context.scene.pbr_occt
    environment = None if kind == "lut" else read_world(world_in(context)).light.key
    key = read_recipes(settings)[kind].key(environment)
    found = (
        store.load(settings, kind, key)[0],
        *(cache.recall((key, it)) for it in ("NUMPY", "GPU")),
    )
    return next((it for it in found if it is not None), None)


def icon_of(context: Any, kind: str, result: Any) -> int:
    if not _previews:
        _previews.append(bpy.utils.previews.new())
    preview = _previews[0].get(kind) or _previews[0].new(kind)
    roughness = context.window_manager.pbr_occt_roughness if kind == "specular" else 0
    earlier, at = _shown.get(kind, (None, 0))
    if earlier is not result or at != roughness:
        _shown[kind] = result, roughness
        picture = picture_at(result, roughness) if kind == "specular" else picture_of(result)
        preview.image_size = picture.shape[1::-1]
        preview.image_pixels_float.foreach_set(picture[::-1].astype(np.float32).ravel())
    return preview.icon_id


def register() -> None:
    manager: Any = bpy.types.WindowManager
    manager.pbr_occt_roughness = FloatProperty(
        name="Roughness",
        description="Show the specular map as a surface this rough reads it",
        min=0,
        max=1,
        default=0.25,
        subtype="FACTOR",
    )


def unregister() -> None:
    manager: Any = bpy.types.WindowManager
    del manager.pbr_occt_roughness
    _shown.clear()
    while _previews:
        bpy.utils.previews.remove(_previews.pop())
