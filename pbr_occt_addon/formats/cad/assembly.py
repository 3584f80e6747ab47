"""What a CAD file holds, once it is meshed. Lengths are in metres."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ...common import Array
from ..models.origin import far_centre, moved_warning

Rgba = tuple[float, ...]  # linear Rec. 709, and opacity


@dataclass(frozen=True, eq=False)
class Part:
    name: str
    points: Array
    normals: Array
    triangles: Array
    slots: Array  # for each triangle, an index of `colors`
    colors: list[Rgba | None]  # None takes the colour of the node that places the part


@dataclass(frozen=True)
class Node:
    name: str
    parent: int | None  # an earlier node
    part: int | None
    color: Rgba | None


@dataclass(frozen=True, eq=False)
class Assembly:
    parts: list[Part]
    nodes: list[Node]
    matrices: Array  # of each node, in its parent's space
    warnings: list[str]  # each reads on from the file's name


def load_assembly(folder: Path) -> Assembly:
    """From what `mesher` has written there."""
    listing = json.loads((folder / "assembly.json").read_text("utf-8"))
    with np.load(folder / "arrays.npz") as file:
        arrays = dict(file)
    parts = [_part(entry, arrays) for entry in listing["parts"]]
    nodes = [Node(name, parent, part, _rgba(it)) for name, parent, part, it in listing["nodes"]]
    warnings = listing["warnings"]
    return Assembly(
        parts, nodes, _near_origin(parts, nodes, arrays["matrices"], warnings), warnings
    )


def _rgba(color: list[float] | None) -> Rgba | None:
    return tuple(color) if color else None


def _part(entry: dict[str, Any], arrays: dict[str, Array]) -> Part:
    points, triangles = slice(*entry["points"]), slice(*entry["triangles"])
    return Part(
        entry["name"],
        arrays["points"][points],
        arrays["normals"][points],
        arrays["triangles"][triangles],
        arrays["slots"][triangles],
        [_rgba(color) for color in entry["colors"]],
    )


def _near_origin(parts: list[Part], nodes: list[Node], local: Array, warnings: list[str]) -> Array:
    """Blender's matrices are single precision, so no link of a chain may stay far out."""
    world = local.copy()
    for index, node in enumerate(nodes):
        if node.parent is not None:
            world[index] = world[node.parent] @ local[index]
    placed = np.array([node.part is not None for node in nodes])
    boxes = np.array([(part.points.min(axis=0), part.points.max(axis=0)) for part in parts])
    corners = boxes[[node.part for node in nodes if node.part is not None]]
    corners = corners @ world[placed, :3, :3].swapaxes(1, 2) + world[placed, None, :3, 3]
    centre = far_centre(corners.reshape(-1, 3))
    if centre is None:
        return local
    warnings.append(moved_warning(centre))
    world[:, :3, 3] = np.where(placed[:, None], world[:, :3, 3] - centre, 0)
    parents = [np.eye(4) if node.parent is None else world[node.parent] for node in nodes]
    return np.linalg.inv(np.array(parents)) @ world
