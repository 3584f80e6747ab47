"""Finds the nodes that only turn a world. The renderer does that itself, with no new bake."""

from typing import Any

import numpy as np
from mathutils import Euler, Matrix

from ...common import Array
from .graph import Link, Node, behind

_AXES = {"X_AXIS": (1, 0, 0), "Y_AXIS": (0, 1, 0), "Z_AXIS": (0, 0, 1)}


def _constant(nodes: list[Node], value: Any) -> Array | None:
    if not isinstance(value, Link):
        return np.array(value, float)
    node = nodes[value.node]
    if node.kind == "Value":
        return np.array(node.settings["value"])
    if node.kind == "CombineXYZ":
        parts = [_constant(nodes, node.inputs.get(axis, 0.0)) for axis in "XYZ"]
        return None if any(part is None or part.ndim for part in parts) else np.array(parts)
    return None


def _euler(angles: Any) -> Array:
    return np.array(Euler(np.broadcast_to(angles, 3).tolist()).to_matrix())


def _mapping(kind: str, location: Any, rotation: Any, scale: Any) -> Array | None:
    scale = np.broadcast_to(scale, 3)
    moves = kind in ("POINT", "TEXTURE") and np.any(location)
    if moves or not scale[0] or np.ptp(abs(scale)):
        return None
    matrix = _euler(rotation) * np.sign(scale)
    return matrix.T if kind == "TEXTURE" else matrix


def _turn_of(nodes: list[Node], node: Node) -> Array | None:
    if node.kind not in ("Mapping", "VectorRotate"):
        return None
    values: Any = {k: _constant(nodes, v) for k, v in node.inputs.items() if k != "Vector"}
    if any(value is None for value in values.values()):
        return None
    if node.kind == "Mapping":
        kind = node.settings["vector_type"]
        return _mapping(kind, values.get("Location", 0), values["Rotation"], values["Scale"])
    kind = node.settings["rotation_type"]
    axis = np.broadcast_to(_AXES.get(kind, values.get("Axis", 1)), 3)
    if values["Center"].any() or not axis.any() or np.ndim(values.get("Angle")):
        return None
    if kind == "EULER_XYZ":
        matrix = _euler(values["Rotation"])
    else:
        matrix = np.array(Matrix.Rotation(float(values["Angle"]), 3, axis.tolist()))
    return matrix.T if node.settings["invert"] else matrix


def rotation_of(nodes: list[Node], vector: Any) -> Array | None:
    """M, if `vector` is M times the ray's direction, but for its length."""
    matrix = np.eye(3)
    while isinstance(vector, Link):
        node = nodes[vector.node]
        if (node.kind, vector.output) in (("TexCoord", "Generated"), ("NewGeometry", "Position")):
            return matrix
        turn = _turn_of(nodes, node)
        if turn is None:
            return None
        matrix, vector = matrix @ turn, node.inputs["Vector"]
    return None


def texture_rotation(nodes: list[Node], texture: Node) -> Array | None:
    """The same for an Environment Texture, with the mapping that its sidebar holds."""
    vector, own = texture.inputs["Vector"], texture.settings["texture_mapping"]
    if [own[f"mapping_{axis}"] for axis in "xyz"] != ["X", "Y", "Z"]:
        return None
    first = rotation_of(nodes, vector) if isinstance(vector, Link) else np.eye(3)
    second = _mapping(own["vector_type"], own["translation"], own["rotation"], own["scale"])
    return None if first is None or second is None else second @ first


def without_rotation(nodes: list[Node], link: Link) -> tuple[list[Node], Array]:
    """The nodes with no rotation, and that rotation, if one node turns all that feeds `link`."""
    used = {index: nodes[index] for index in behind(nodes, link)}
    readers = [
        index
        for index, node in used.items()
        for value in node.inputs.values()
        if isinstance(value, Link) and used[value.node].kind in ("TexCoord", "NewGeometry")
    ]
    if len(readers) != 1 or any(_reads_ray_itself(node) for node in used.values()):
        return nodes, np.eye(3)
    turner = used[readers[0]]
    rotation = rotation_of(nodes, Link(readers[0], "Vector"))
    if rotation is None or turner.kind != "Mapping":
        return nodes, np.eye(3)
    scale = _constant(nodes, turner.inputs["Scale"])
    assert scale is not None
    # The vector's length stays, since a procedural texture depends on it.
    inputs = {"Vector": turner.inputs["Vector"], "Scale": [float(abs(scale).max())] * 3}
    unturned = nodes.copy()
    unturned[readers[0]] = Node("Mapping", turner.settings, inputs)
    return unturned, rotation


def _reads_ray_itself(node: Node) -> bool:
    if node.kind.startswith("Tex") and node.kind != "TexCoord":
        return not isinstance(node.inputs.get("Vector"), Link)
    return node.kind in ("CameraData", "Fresnel", "LayerWeight", "Bump", "NormalMap", "Tangent")
