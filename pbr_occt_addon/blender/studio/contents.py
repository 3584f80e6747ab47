"""What a render will really hold: its own dependency graph knows, and `scene.objects` does not."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import chain
from types import SimpleNamespace
from typing import Any

import bpy
import numpy as np

from ...common import Array
from ...sync.mesh.columns import column
from ...sync.sections.planes import UNCUT
from ..occt.render_graph import with_render_graph

_MOST_POINTS = 300_000  # beyond this, each mesh gives only its outermost
_LATTICE = np.array([it for it in np.ndindex(5, 5, 5) if {0, 4} & set(it)], np.float32) - 2


@dataclass
class Contents:
    has_lamp: bool = False
    cameras: list[Any] = field(default_factory=list)
    _boxes: dict[int, Array] = field(default_factory=dict)
    _matrices: list[Any] = field(default_factory=list)
    _uncut: list[bool] = field(default_factory=list)
    _meshes: dict[int, tuple[Array, list[int]]] = field(default_factory=dict)  # with their uses

    @property
    def points(self) -> Array:
        """The vertices of those meshes, or enough of them to frame by."""
        return self._placed(self._own_points())

    def uses(self) -> Iterator[tuple[Array, Array]]:
        """Those points for each mesh, as (uses, 3, points), and which uses sections leave whole."""
        stack, is_uncut = self._stack(), np.array(self._uncut, bool)
        for key, points in self._own_points().items():
            yield _moved(points, stack[self._meshes[key][1]]), is_uncut[self._meshes[key][1]]

    def _own_points(self) -> dict[int, Array]:
        found = {}
        count = sum(len(points) * len(uses) for points, uses in self._meshes.values())
        for key, (points, _) in self._meshes.items():
            points = points[np.isfinite(points).all(axis=1)]
            if count > _MOST_POINTS and len(points) > len(_LATTICE):
                reach = np.maximum(np.ptp(points, axis=0), 1e-12)
                points = points[np.unique([(points @ it).argmax() for it in _LATTICE / reach])]
            found[key] = points
        return found

    @property
    def corners(self) -> Array:
        """Of the box of every mesh that the camera can see, in world space."""
        return self._placed(self._boxes)

    def _placed(self, by_mesh: dict[int, Array]) -> Array:
        """By columns in memory, along which numpy finds extremes many times as fast."""
        stack, found = self._stack(), [np.empty((3, 0))]
        for key, points in by_mesh.items():
            found.append(_moved(points, stack[self._meshes[key][1]]).swapaxes(0, 1).reshape(3, -1))
        columns = np.concatenate(found, axis=1)
        is_finite = np.isfinite(columns).all(axis=0)
        return (columns if is_finite.all() else columns[:, is_finite]).T

    def _stack(self) -> Array:
        numbers = chain.from_iterable(chain.from_iterable(self._matrices))
        return np.fromiter(numbers, np.float32).reshape(-1, 4, 4)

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
                    self._boxes[key] = np.array(obj.bound_box)
                self._meshes[key][1].append(len(self._matrices))
                self._matrices.append(item.matrix_world.copy())
                self._uncut.append(bool(obj.get(UNCUT) or (item.parent or obj).get(UNCUT)))


def _moved(points: Array, matrices: Array) -> Array:
    rows = matrices[:, :3].astype(points.dtype)
    return rows[..., :3] @ points.T + rows[..., 3:]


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
    if bpy.context.mode != "OBJECT":
        return False
    if any(it.hide_render for it in scene.collection.children_recursive):
        return False
    return all(obj.hide_render != obj.visible_get() for obj in rendered_layers(scene)[0].objects)


def _is_seen(item: Any, depsgraph: Any) -> bool:
    obj, owner = item.object, (item.parent or item.object).original
    is_indirect = owner.indirect_only_get(view_layer=depsgraph.view_layer)
    return obj.visible_camera and not obj.is_shadow_catcher and not is_indirect
