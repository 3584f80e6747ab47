"""The meshes, in their own space, as one table for rays. A mesh's rows are built only once.

Its nodes come first, then its quads, then its vertices. A quad is two triangles that share an edge,
or one alone: four rows of corners, and for each triangle a row of its vertices and its part.
"""

from collections.abc import Sequence
from typing import NamedTuple

import gpu
import numpy as np

from ...common import Array
from ...progress import Steps, between
from ...scene.mesh import Mesh
from ..counters import counters
from .hierarchy import build_forest
from .kernel import QUAD_ROWS, upload_rows

_ZEROS = np.zeros((3, 4), np.float32)
# For each edge, a triangle's corners in the order that makes it the last.
_TURNS = np.array([[(own + 1) % 3, (own + 2) % 3, own] for own in range(3)], np.int8)


class _Built(NamedTuple):
    nodes: Array
    quads: Array
    vertices: Array
    grid: Array


class MeshTable:
    texture: gpu.types.GPUTexture

    def __init__(self) -> None:
        self._built: dict[Mesh, _Built] = {}
        self._places: dict[Mesh, tuple[float, ...]] = {}

    def load(self, meshes: Sequence[Mesh]) -> Steps[None]:
        if hasattr(self, "texture") and all(mesh in self._places for mesh in meshes):
            return
        built = {mesh: self._built[mesh] for mesh in meshes if mesh in self._built}
        if new := [mesh for mesh in meshes if mesh not in built]:
            counters["mesh_hierarchies"] += len(new)
            built |= zip(new, (yield from _build(new)), strict=True)
        # A float holds four times as many rows exactly, if they count in fours.
        pieces = [
            piece
            for nodes, quads, vertices, _ in built.values()
            for piece in (_pad(nodes), nodes, quads, _pad(quads), vertices, _pad(vertices))
        ]
        ends = np.cumsum([0, *map(len, pieces)])[1:].reshape(-1, 6)
        self.texture, self._built = upload_rows(*pieces), built
        self._places = {
            mesh: (len(it.nodes), own[1], own[3], 1 + len(mesh.attributes), *it.grid.tolist())
            for (mesh, it), own in zip(built.items(), ends.tolist(), strict=True)
        }

    def place_of(self, mesh: Mesh) -> tuple[float, ...]:
        """Its number of nodes, its first quad and vertex, the rows of a vertex, and its grid."""
        return self._places[mesh]


def rows_needed(mesh: Mesh) -> int:
    """At most: when no two triangles pair up."""
    return mesh.triangle_count * (QUAD_ROWS + 2) + len(mesh.positions) * (1 + len(mesh.attributes))


def _build(meshes: Sequence[Mesh]) -> Steps[list[_Built]]:
    """All at once, since a Python loop over thousands of small builds would take seconds."""
    parts = [
        (number, index, triangles)
        for number, mesh in enumerate(meshes)
        for index, triangles in enumerate(mesh.parts.values())
    ]
    lengths = [len(triangles) for *_, triangles in parts]
    mesh_of, part_of = (
        np.repeat(np.array([part[i] for part in parts], np.int32), lengths) for i in (0, 1)
    )
    vertex_starts = np.cumsum([0, *(len(mesh.positions) for mesh in meshes)], dtype=np.int32)
    own_vertices = _joined([triangles for *_, triangles in parts])
    vertices = own_vertices + vertex_starts[mesh_of, None]
    welds = [np.arange(len(it.positions)) if it.welds is None else it.welds for it in meshes]
    corners, triangles = _pair_up(_joined(welds).astype(np.int32)[vertices], mesh_of)
    yield 0.15

    positions = np.zeros((vertex_starts[-1], 4), np.float32)
    positions[:, :3] = _joined([mesh.positions for mesh in meshes])
    positions[~(abs(positions) < 1e18).all(axis=1)] = 0  # or one would spoil its whole mesh
    quads = np.empty((len(corners), QUAD_ROWS, 4), np.float32)
    quads[:, :4] = positions.take(vertices.ravel()[corners[:, [0, 1, 2, 5]]], axis=0)
    quads[:, 4:, :3] = own_vertices.ravel()[corners].reshape(-1, 2, 3)
    quads[:, 4:, 3] = part_of[triangles]
    a, b, c, d = quads[:, :4].transpose(1, 0, 2)
    low, high = (
        np.ascontiguousarray(end(end(a, b), end(c, d)).T[:3]) for end in (np.minimum, np.maximum)
    )
    counts = np.bincount(mesh_of[triangles[:, 0]])
    yield 0.3

    nodes, grids = yield from between(0.3, 1, build_forest(low, high, counts))
    ends = np.cumsum(counts).tolist()
    return [
        _Built(
            nodes[2 * start - number : 2 * stop - number - 1],
            quads[start:stop].reshape(-1, 4),
            _vertex_rows(mesh),
            grids[number],
        )
        for number, (mesh, start, stop) in enumerate(zip(meshes, [0, *ends], ends, strict=False))
    ]


def _pair_up(points: Array, mesh_of: Array) -> tuple[Array, Array]:
    """For each quad abcd, the corners of abc and acd in `points.ravel()`, and those triangles.

    A triangle that is alone has d = a.
    """
    columns = np.ascontiguousarray(points.T)
    own_edge, next_edge = np.full((2, len(points)), -1, np.int8)
    for own in range(3):
        for other in range(3):
            shared = columns[own, :-1] == columns[(other + 1) % 3, 1:]
            shared &= columns[(own + 1) % 3, :-1] == columns[other, 1:]
            own_edge[:-1][shared], next_edge[:-1][shared] = own, other
    can_pair = own_edge >= 0
    can_pair[:-1] &= mesh_of[1:] == mesh_of[:-1]
    # In a run of triangles that could each take the next, every other one does.
    index = np.arange(len(points), dtype=np.int32)
    run_start = np.maximum.accumulate(np.where(np.r_[True, ~can_pair[:-1]], index, 0))
    first = np.flatnonzero((index - run_start) & 1 == 0).astype(np.int32)
    pairs = can_pair[first]
    corners = np.empty((len(first), 6), np.int32)
    corners[:, :3] = 3 * first[:, None] + _TURNS[own_edge[first]]
    corners[:, 3:] = 3 * first[:, None] + 3 + _TURNS[(next_edge[first] + 2) % 3]
    corners[~pairs, 3:] = corners[~pairs][:, [0, 2, 0]]
    return corners, np.column_stack([first, first + pairs])


def _vertex_rows(mesh: Mesh) -> Array:
    columns = [mesh.normals, *mesh.attributes.values()]
    rows = np.zeros((len(mesh.positions), len(columns), 4), np.float32)
    for index, column in enumerate(columns):
        rows[:, index, : column.shape[1]] = column
    return rows.reshape(-1, 4)


def _pad(rows: Array) -> Array:
    return _ZEROS[: -len(rows) % 4]


def _joined(arrays: list[Array]) -> Array:
    return arrays[0] if len(arrays) == 1 else np.concatenate(arrays)
