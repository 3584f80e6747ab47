"""What a render will really hold: its own dependency graph knows, and `scene.objects` does not."""

from dataclasses import dataclass, field
from types import SimpleNamespace
from typing import Any

import numpy as np

from ...common import Array
from ..occt.render_graph import with_render_graph
from .console import blender_silenced


@dataclass
class Contents:
    has_lamp: bool = False
    cameras: list[Any] = field(default_factory=list)
    _boxes: list[Array] = field(default_factory=list)
    _matrices: list[Array] = field(default_factory=list)

    @property
    def corners(self) -> Array:
        """Of the box of every mesh that the camera can see, in world space."""
        boxes, stack = np.reshape(self._boxes, (-1, 8, 3)), np.reshape(self._matrices, (-1, 4, 4))
        corners = (boxes @ stack[:, :3, :3].swapaxes(1, 2) + stack[:, None, :3, 3]).reshape(-1, 3)
        return corners[np.isfinite(corners).all(axis=1)]

    def add(self, depsgraph: Any) -> None:
        for item in depsgraph.object_instances:
            obj = item.object
            if not item.show_self:
                continue
            if obj.type == "LIGHT":
                self.has_lamp |= bool(obj.data.energy and any(obj.data.color))
            elif obj.type == "CAMERA" and not item.is_instance:
                self.cameras.append(obj.original)
            elif obj.type == "MESH" and len(obj.data.polygons) and _is_seen(item, depsgraph):
                self._boxes.append(np.array(obj.bound_box))
                self._matrices.append(np.array(item.matrix_world))


def rendered_layers(scene: Any) -> list[Any]:
    return [layer for layer in scene.view_layers if layer.use] or list(scene.view_layers)


def read_contents(scene: Any) -> Contents:
    contents = Contents()
    with blender_silenced():
        for layer in rendered_layers(scene):
            with_render_graph(SimpleNamespace(scene=scene, view_layer=layer), contents.add)
    return contents


def _is_seen(item: Any, depsgraph: Any) -> bool:
    obj, owner = item.object, (item.parent or item.object).original
    is_indirect = owner.indirect_only_get(view_layer=depsgraph.view_layer)
    return obj.visible_camera and not obj.is_shadow_catcher and not is_indirect
