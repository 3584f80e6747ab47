"""The meshes, in their own space, as one table for rays. A mesh's rows are built only once.

Its BVH comes first, then its quads, then its vertices. A quad is two triangles that share an edge,
or one alone.
"""

from collections.abc import Sequence
from typing import NamedTuple

import gpu
import numpy as np

from ....common import Array
from ....progress import Steps, between
from ....scene.mesh import Mesh
from ...counters import counters
from ..kernel import upload_rows
from ..layouts import QUAD, TRIANGLE
from .bvh import build_bvhs

_LEAF_ROWS = QUAD.rows + 2 * TRIANGLE.rows
_ZEROS = np.zeros((3, 4), np.float32)
# For each edge, a triangle's corners in the order that makes it the last.
_TURNS = np.array([[(own + 1) % 3, (own + 2) % 3, own] for own in range(3)], np.int8)


class _Built(NamedTuple):
    bvh: Array
    quads: Array
    vertices: Array


class MeshPlace(NamedTuple):
    """As fields of a `PLACEMENT`."""

    bvh_rows: int
    first_quad: int
    first_vertex: int
    vertex_rows: int


class MeshTable:
    texture: gpu.types.GPUTexture

    def __init__(self) -> None:
        self._built: dict[Mesh, _Built] = {}
        self._places: dict[Mesh, MeshPlace] = {}

    def load(self, meshes: Sequence[Mesh]) -> Steps[None]:
        if hasattr(self, "texture") and all(mesh in self._places for mesh in meshes):
            return
        built = {mesh: self._built[mesh] for mesh in meshes if mesh in self._built}
        if new := [mesh for mesh in meshes if mesh not in built]:
            counters["mesh_bvhs"] += len(new)
            built |= zip(new, (yield from _build(new)), strict=True)
        # A float holds four times as many rows exactly, if they count in fours.
        pieces = [
            piece
            for bvh, quads, vertices in built.values()
            for piece in (_pad(bvh), bvh, quads, _pad(quads), vertices, _pad(vertices))
        ]
        ends = np.cumsum([0, *map(len, pieces)])[1:].reshape(-1, 6)
        self.texture, self._built = upload_rows(*pieces), built
        self._places = {
            mesh: MeshPlace(len(it.bvh), own[1], own[3], 1 + len(mesh.attributes))
            for (mesh, it), own in zip(built.items(), ends.tolist(), strict=True)
        }

    def place_of(self, mesh: Mesh) -> MeshPlace:
        return self._places[mesh]

    def triangles_of(self, mesh: Mesh) -> tuple[Array, Array]:
        """Their (n, 3, 3) corners and their parts, in the order in which a `HIT` counts them."""
        leaves = self._built[mesh].quads.reshape(-1, 4 * _LEAF_ROWS)
        corners = np.stack([QUAD.field(leaves, name) for name in "abcacd"], axis=1)
        parts = TRIANGLE.field(leaves[:, 4 * QUAD.rows :].reshape(-1, 4), "part")
        return corners.reshape(-1, 3, 3), parts.astype(int)


def rows_needed(mesh: Mesh) -> int:
    """At most: when no two triangles pair up."""
    return mesh.triangle_count * (_LEAF_ROWS + 2) + len(mesh.positions) * (1 + len(mesh.attributes))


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

    positions = _joined([mesh.positions for mesh in meshes])
    if not (is_sound := abs(positions) < 1e18).all():  # or one would spoil its whole mesh
        positions = np.where(is_sound.all(axis=1, keepdims=True), positions, 0)
    a, b, c, d = (positions.take(vertices.ravel()[corners[:, it]], axis=0) for it in (0, 1, 2, 5))
    halves = TRIANGLE.pack(
        2 * len(a),
        vertices=own_vertices.ravel()[corners].reshape(-1, 3),
        part=part_of[triangles].ravel(),
    )
    rows = QUAD.pack(len(a), a=a, b=b, c=c, d=d), halves
    quads = np.hstack([it.reshape(len(a), -1) for it in rows])
    low, high = (
        np.ascontiguousarray(end(end(a, b), end(c, d)).T) for end in (np.minimum, np.maximum)
    )
    counts = np.bincount(mesh_of[triangles[:, 0]])
    yield 0.3

    bvhs = yield from between(0.3, 1, build_bvhs(low, high, counts))
    each = zip(meshes, bvhs, np.split(quads, np.cumsum(counts)[:-1]), strict=True)
    return [_Built(bvh, own.reshape(-1, 4), _vertex_rows(mesh)) for mesh, bvh, own in each]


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
