"""What a render will really hold: its own dependency graph knows, and `scene.objects` does not."""

from dataclasses import dataclass, field
from types import SimpleNamespace
from typing import Any

import bpy
import numpy as np

from ...common import Array
from ...sync.mesh.columns import column
from ..occt.render_graph import with_render_graph

_MOST_POINTS = 300_000  # beyond this, each mesh gives only its outermost
_LATTICE = np.array([it for it in np.ndindex(5, 5, 5) if {0, 4} & set(it)], np.float32) - 2


@dataclass
class Contents:
    has_lamp: bool = False
    cameras: list[Any] = field(default_factory=list)
    _boxes: list[Array] = field(default_factory=list)
    _matrices: list[Array] = field(default_factory=list)
    _meshes: dict[int, tuple[Array, list[int]]] = field(default_factory=dict)  # with their uses

    @property
    def points(self) -> Array:
        """The vertices of those meshes, or enough of them to frame by."""
        stack, found = np.reshape(self._matrices, (-1, 4, 4)), [np.empty((0, 3))]
        count = sum(len(points) * len(uses) for points, uses in self._meshes.values())
        for points, uses in self._meshes.values():
            points = points[np.isfinite(points).all(axis=1)]
            if count > _MOST_POINTS and len(points) > len(_LATTICE):
                reach = np.maximum(np.ptp(points, axis=0), 1e-12)
                points = points[np.unique([(points @ it).argmax() for it in _LATTICE / reach])]
            placed = points @ stack[uses, :3, :3].swapaxes(1, 2) + stack[uses, None, :3, 3]
            found.append(placed.reshape(-1, 3))
        points = np.concatenate(found)
        return points[np.isfinite(points).all(axis=1)]

    @property
    def corners(self) -> Array:
        """Of the box of every mesh that the camera can see, in world space."""
        boxes, stack = np.reshape(self._boxes, (-1, 8, 3)), np.reshape(self._matrices, (-1, 4, 4))
        corners = (boxes @ stack[:, :3, :3].swapaxes(1, 2) + stack[:, None, :3, 3]).reshape(-1, 3)
        return corners[np.isfinite(corners).all(axis=1)]

    def add(self, depsgraph: Any) -> None:
        known: dict[int, int] = {}  # an address names a mesh only within one graph
        for item in depsgraph.object_instances:
            obj = item.object
            if not item.show_self:
                continue
            if obj.type == "LIGHT":
                self.has_lamp |= bool(obj.data.energy and any(obj.data.color))
            elif obj.type == "CAMERA" and not item.is_instance:
                self.cameras.append(obj.original)
            elif obj.type == "MESH" and len(obj.data.polygons) and _is_seen(item, depsgraph):
                key = known.setdefault(obj.data.as_pointer(), len(self._meshes))
                if key not in self._meshes:
                    self._meshes[key] = (
                        column(obj.data.attributes["position"].data, "vector", 3),
                        [],
                    )
                self._meshes[key][1].append(len(self._matrices))
                self._boxes.append(np.array(obj.bound_box))
                self._matrices.append(np.array(item.matrix_world))


def rendered_layers(scene: Any) -> list[Any]:
    return [layer for layer in scene.view_layers if layer.use] or list(scene.view_layers)


def read_contents(scene: Any, in_viewport: bool = False) -> Contents:
    """`in_viewport`, its graph serves if it shows the same objects: that disturbs no viewport."""
    contents, context = Contents(), bpy.context
    if in_viewport and _viewport_agrees(scene):
        contents.add(context.evaluated_depsgraph_get())
        return contents
    for layer in rendered_layers(scene):
        with_render_graph(SimpleNamespace(scene=scene, view_layer=layer), contents.add)
    return contents


def _viewport_agrees(scene: Any) -> bool:
    if scene != bpy.context.scene or rendered_layers(scene) != [bpy.context.view_layer]:
        return False
    if any(it.hide_render for it in scene.collection.children_recursive):
        return False
    return all(obj.hide_render != obj.visible_get() for obj in rendered_layers(scene)[0].objects)


def _is_seen(item: Any, depsgraph: Any) -> bool:
    obj, owner = item.object, (item.parent or item.object).original
    is_indirect = owner.indirect_only_get(view_layer=depsgraph.view_layer)
    return obj.visible_camera and not obj.is_shadow_catcher and not is_indirect
