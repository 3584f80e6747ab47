"""What a CAD file holds, once it is meshed. Lengths are in metres."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ...common import Array
from ..models.origin import far_centre, moved_warning
from .options import FILES

Rgba = tuple[float, ...]  # linear Rec. 709, and opacity
_OF_POINTS, _OF_TRIANGLES = ("points", "normals"), ("triangles", "slots", "faces")


class Appearance(NamedTuple):
    rgba: Rgba
    name: str = ""  # such as "Steel - Satin"


@dataclass(frozen=True, eq=False)
class Part:
    """One mesh. No two of its CAD faces share a point."""

    name: str
    colors: list[Appearance | None]  # None takes the colour of the node that places the part
    points: Array
    normals: Array
    triangles: Array
    slots: Array  # for each triangle, an index of `colors`
    faces: Array  # for each triangle, the number of its CAD face


@dataclass(frozen=True)
class Node:
    name: str
    parent: int | None  # an earlier node
    part: int | None
    color: Appearance | None
    product: str = ""  # the name of the part or assembly that it is a use of
    kind: int | None = None  # the same for all uses of that. None for one of its parent's bodies
    body: str = ""  # the name of a part's only body


@dataclass(frozen=True, eq=False)
class Assembly:
    parts: list[Part]
    nodes: list[Node]
    matrices: Array  # of each node, in its parent's space
    warnings: list[str]  # each reads on from the file's name
    names_other_files: bool = False


def save_assembly(assembly: Assembly, folder: Path) -> None:
    parts = assembly.parts
    columns = {
        name: np.concatenate([getattr(part, name) for part in parts])
        for name in _OF_POINTS + _OF_TRIANGLES
    }
    np.savez(folder / FILES[1], matrices=assembly.matrices, **columns)  # type: ignore[arg-type]
    listing = {
        "parts": [(it.name, it.colors, len(it.points), len(it.triangles)) for it in parts],
        "nodes": [tuple(vars(node).values()) for node in assembly.nodes],
        "warnings": assembly.warnings,
        "names_other_files": assembly.names_other_files,
    }
    (folder / FILES[0]).write_text(json.dumps(listing), "utf-8")


def load_assembly(folder: Path) -> Assembly:
    listing = json.loads((folder / FILES[0]).read_text("utf-8"))
    with np.load(folder / FILES[1]) as file:
        arrays = dict(file)
    parts, point, triangle = [], 0, 0
    for name, colors, points, triangles in listing["parts"]:
        columns = [arrays[it][point : point + points] for it in _OF_POINTS]
        columns += [arrays[it][triangle : triangle + triangles] for it in _OF_TRIANGLES]
        parts.append(Part(name, list(map(_appearance, colors)), *columns))
        point, triangle = point + points, triangle + triangles
    nodes = [Node(*it[:3], _appearance(it[3]), *it[4:]) for it in listing["nodes"]]  # type: ignore
    return Assembly(
        parts, nodes, arrays["matrices"], listing["warnings"], listing["names_other_files"]
    )


def _appearance(stored: Any) -> Appearance | None:
    return Appearance(tuple(stored[0]), stored[1]) if stored else None


def world_matrices(parents: list[int | None], local: Array) -> Array:
    world, above = local.copy(), np.array([-1 if it is None else it for it in parents])
    level = above < 0
    while (level := level[above] & (above >= 0)).any():
        world[level] = world[above[level]] @ local[level]
    return world


def near_origin(parts: list[Part], nodes: list[Node], local: Array, warnings: list[str]) -> Array:
    """Blender's matrices are single precision, so no link of a chain may stay far out."""
    world = world_matrices([node.parent for node in nodes], local)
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
