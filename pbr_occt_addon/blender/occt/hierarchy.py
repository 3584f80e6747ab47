"""The tree of the exported objects: their parents and instancers, as glTF's nodes."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from mathutils import Matrix

from ...common import Array

_TO_Y_UP = np.array([[1, 0, 0, 0], [0, 0, 1, 0], [0, -1, 0, 0], [0, 0, 0, 1]], float)
_UNUSED_ID = 2**31 - 1  # fills the rest of a persistent id


@dataclass(eq=False)
class _Node:
    name: str
    matrix: Array  # to the world
    parents: tuple[Any, ...]  # keys; the first that exists counts
    stand_in: str | None = None
    children: dict["_Node", None] = field(default_factory=dict)


class Hierarchy:
    def __init__(self) -> None:
        self._nodes: dict[Any, _Node] = {}
        self._drawn: list[_Node] = []

    def add(self, item: Any, stand_in: str | None, matrix: Array | None) -> None:
        """Any item of a dependency graph. A stand-in's matrix has an even scale."""
        obj = item.object
        if item.is_instance:
            owner = self._object(item.parent)
            path = tuple(it for it in item.persistent_id if it != _UNUSED_ID)
            # Its parent in the same copy of a collection, an inner instancer, or the outermost.
            sibling = owner, path[1:], obj.parent and obj.parent.original.session_uid
            parents = sibling, (owner, path[1:]), owner
            node = _Node(obj.name, _rigid(item.matrix_world), parents)
            self._nodes[owner, path] = node
            self._nodes.setdefault((owner, path[1:], obj.original.session_uid), node)
        else:
            node = self._nodes[self._object(obj)]
        if stand_in and matrix is not None:
            node.stand_in, node.matrix = stand_in, matrix
            self._drawn.append(node)

    def as_gltf(self, meshes: dict[str, int]) -> tuple[list[dict[str, Any]], list[int]]:
        """The nodes and the roots, given each stand-in's mesh. Branches without one drop out."""
        top = _Node("", np.eye(4), ())
        for node in self._drawn:
            while node is not top:
                parent = self._parent_of(node) or top
                is_known = bool(parent.children)
                parent.children[node] = None
                node = top if is_known else parent
        nodes: list[dict[str, Any]] = []
        root: dict[str, Any] = {}
        entry: dict[str, Any]
        waiting = [(child, top, root) for child in reversed(top.children)]
        while waiting:
            node, parent, above = waiting.pop()
            only, *others = node.children or [node]
            if not (node.stand_in or others) and only.name == node.name:
                node = only  # text and curves appear again, as an instance of their own mesh
            entry = {"name": node.name, **_placement(np.linalg.solve(parent.matrix, node.matrix))}
            if node.stand_in in meshes:
                entry["mesh"] = meshes[node.stand_in]
            above.setdefault("children", []).append(len(nodes))
            nodes.append(entry)
            waiting += [(child, node, entry) for child in reversed(node.children)]
        return nodes, root["children"]

    def _object(self, obj: Any) -> int:
        """Its key. Its ancestors are added too, since hidden ones are no items."""
        key = uid = obj.original.session_uid
        while obj and uid not in self._nodes:
            above = obj.parent and obj.parent.original.session_uid
            self._nodes[uid] = _Node(obj.name, _rigid(obj.matrix_world), (above,))
            obj, uid = obj.parent, above
        return key

    def _parent_of(self, node: _Node) -> _Node | None:
        parent = next((self._nodes[key] for key in node.parents if key in self._nodes), None)
        if parent and not np.linalg.det(parent.matrix):  # nothing can be placed relative to it
            return self._parent_of(parent)
        return parent


def _rigid(matrix: Any) -> Array:
    """Without its scale, which OCCT takes only if it is even. The meshes below carry it."""
    if not np.isfinite(matrix).all():
        return np.eye(4)
    location, rotation, _ = matrix.decompose()
    return np.array(Matrix.LocRotScale(location, rotation.normalized(), None), float)


def _placement(matrix: Array) -> dict[str, list[float]]:
    matrix = _TO_Y_UP @ matrix @ _TO_Y_UP.T
    scale = float(np.cbrt(np.linalg.det(matrix[:3, :3])))
    turn = matrix[:3, :3] / scale if scale else np.eye(3)
    w, x, y, z = Matrix(turn.tolist()).to_quaternion().normalized()[:]
    placement = {"translation": matrix[:3, 3].tolist(), "rotation": [x, y, z, w]}
    return placement if abs(scale - 1) < 1e-6 else placement | {"scale": [scale] * 3}
