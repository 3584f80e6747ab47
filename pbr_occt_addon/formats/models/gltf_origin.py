"""Brings a glTF scene to the origin, where its nodes place it too far out for floats."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ...common import Array
from .gltf_document import Document, whole_range
from .origin import far_centre, moved_warning


def move_to_origin(document: Document, roots: list[int]) -> list[str]:
    if document.all("skins") or document.all("animations"):
        return []  # these hold places of their own
    boxes = list(_boxes(document, roots))
    centre = far_centre(np.concatenate(boxes)) if boxes else None
    if centre is None:
        return []
    nodes, pending = document.all("nodes"), [(root, centre) for root in roots]
    while pending:
        index, shift = pending.pop()
        node, matrix = nodes[index], _matrix(nodes[index])
        place = matrix[:3, 3] - shift
        # A mere group hands the shift down, so that no two large numbers are left to cancel.
        is_group = "mesh" not in node and "camera" not in node and not node.get("extensions")
        if is_group and np.linalg.det(matrix[:3, :3]):
            inner = -np.linalg.solve(matrix[:3, :3], place)
            pending += [(child, inner) for child in node.get("children", ())]
            place = np.zeros(3)
        if "matrix" in node:
            node["matrix"][12:15] = place.tolist()
        else:
            node["translation"] = place.tolist()
    return [moved_warning(centre)]


def _boxes(document: Document, roots: list[int]) -> Iterator[Array]:
    pending = [(root, np.eye(4)) for root in roots]
    while pending:
        index, above = pending.pop()
        node = document.all("nodes")[index]
        matrix = above @ _matrix(node)
        pending += [(child, matrix) for child in node.get("children", ())]
        for part in document.all("meshes")[node["mesh"]]["primitives"] if "mesh" in node else ():
            points = document.all("accessors")[part["attributes"]["POSITION"]]
            if "min" in points and "max" in points:
                box = np.array([points["min"], points["max"]], float)
                if points.get("normalized") and abs(box).max() > 1:  # given as stored, by the rule
                    box /= whole_range(points)
                yield box @ matrix[:3, :3].T + matrix[:3, 3]


def _matrix(node: Any) -> Array:
    if "matrix" in node:
        return np.array(node["matrix"], float).reshape(4, 4).T
    x, y, z, w = node.get("rotation", (0, 0, 0, 1))
    cross = np.array([[0, -z, y], [z, 0, -x], [-y, x, 0]], float)
    matrix = np.eye(4)
    matrix[:3, :3] = (np.eye(3) + 2 * (w * cross + cross @ cross)) * node.get("scale", 1)
    matrix[:3, 3] = node.get("translation", 0)
    return matrix
