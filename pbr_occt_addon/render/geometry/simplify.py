"""Coarser copies of a mesh, by clustering its vertices in an octree.

Each vertex moves to one that stands for the largest cell whose error is allowed. Where the surface
is smooth, that error is the distance from the vertices' tangent planes, so cells can be large.
Where a crease, a seam or a border runs, it is the whole distance moved, and each vertex keeps its
own normal and attributes. Split vertices share their cells, so no crack opens.
"""

from collections.abc import Generator, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...common import Array
from ...scene.mesh import Mesh
from .z_curve import codes_within

_DEPTH = 12
_ALIKE = 0.85  # the cosine between normals that may become one
# The farthest that a vertex slides along the surface, in errors. Attributes slide with it.
_SLIDE, _SLIDE_WITH_ATTRIBUTES = 16, 4
_ERRORS = 2.0 ** np.arange(-_DEPTH, -3, 0.5)  # of the mesh's size
_WORTH_KEEPING = 0.6  # of the triangles of the level before


class Level(NamedTuple):
    error: float  # in the mesh's own units
    mesh: Mesh


class _Cells(NamedTuple):
    """One depth of the octree. Each cell is a run of the sorted vertices."""

    sizes: Array
    leaders: Array
    errors: Array
    is_smooth: Array


def simplify(mesh: Mesh) -> Iterator[Level | None]:
    """From fine to coarse, with None after each other step of the work."""
    codes = codes_within(mesh.positions, mesh.bounds, _DEPTH)
    order = np.argsort(codes).astype(np.int32)
    yield None
    depths = yield from _octree(mesh, codes[order], order)
    size, count = float(np.ptp(mesh.bounds, axis=0).max()), mesh.triangle_count
    parts = mesh.parts
    for error in size * _ERRORS:
        while len(depths) > 1 and depths[1].errors.max() <= error:
            del depths[0]  # larger cells cover it all
        moved_to, merged_with = order.copy(), order.copy()  # by rank in `order`
        for cells in depths:
            if (fits := cells.errors <= error).any():
                inside, sizes = np.repeat(fits, cells.sizes), cells.sizes[fits]
                moved_to[inside] = np.repeat(cells.leaders[fits], sizes)
                is_smooth = np.repeat(cells.is_smooth[fits], sizes)
                merged_with[inside] = np.where(is_smooth, moved_to[inside], order[inside])
        moved_to[order], merged_with[order] = moved_to.copy(), merged_with.copy()
        # Cells only grow, so what has collapsed stays so.
        parts = {slot: _uncollapsed(it, moved_to) for slot, it in parts.items()}
        if sum(map(len, parts.values())) > _WORTH_KEEPING * count:
            yield None
            continue
        merged = {slot: merged_with[_unfolded(it, mesh, moved_to)] for slot, it in parts.items()}
        coarse = _compacted(mesh, merged, moved_to)
        count = coarse.triangle_count
        yield Level(float(error), coarse)


def _octree(mesh: Mesh, codes: Array, order: Array) -> Generator[None, None, list[_Cells]]:
    """From small cells to large ones."""
    on_border = _on_border(mesh)[order]
    # By columns, which numpy reduces far faster.
    points, normals = (np.nan_to_num(it.T[:, order]) for it in (mesh.positions, mesh.normals))
    points -= mesh.bounds[0][:, None]
    slide, depths = _SLIDE_WITH_ATTRIBUTES if mesh.attributes else _SLIDE, []
    for shift in range(0, 3 * (_DEPTH - 1), 3):
        yield
        starts = np.flatnonzero(np.diff(codes >> shift, prepend=-1))
        if len(starts) == len(codes):
            continue
        sizes = np.diff(starts, append=len(codes))
        centres = np.add.reduceat(points, starts, axis=1) / sizes.astype(np.float32)
        off_centre = np.square(points - np.repeat(centres, sizes, axis=1)).sum(axis=0)
        is_nearest = off_centre == np.repeat(np.minimum.reduceat(off_centre, starts), sizes)
        leaders = np.maximum.reduceat(is_nearest * np.arange(len(codes)), starts).clip(starts)
        moves = points - np.repeat(points[:, leaders], sizes, axis=1)
        cosines = (normals * np.repeat(normals[:, leaders], sizes, axis=1)).sum(axis=0)
        is_smooth = ~np.logical_or.reduceat(on_border | (cosines < _ALIKE), starts)
        along = np.sqrt(np.maximum.reduceat(np.square(moves).sum(axis=0), starts))
        across = np.maximum.reduceat(abs((moves * normals).sum(axis=0)), starts)
        errors = np.where(is_smooth, np.maximum(across, along / slide), along)
        depths.append(_Cells(sizes, order[leaders], errors, is_smooth))
    return depths


def _on_border(mesh: Mesh) -> Array:
    """Around any other vertex, each neighbour comes once before it and once after, in each part."""
    count = len(mesh.positions)
    marks = np.random.default_rng(0).integers(2**30, size=count).astype(float)
    found = np.zeros(count, bool)
    for part in mesh.parts.values():
        corners = marks[part]
        turns = corners[:, [1, 2, 0]] - corners[:, [2, 0, 1]]
        sums = np.bincount(part.ravel(), turns.ravel())
        found[: len(sums)] |= sums != 0
    return found


def _uncollapsed(triangles: Array, moved_to: Array) -> Array:
    """At least one, since a draw cannot be empty."""
    a, b, c = moved_to[triangles].T
    kept = triangles[(a != b) & (b != c) & (c != a)]
    return kept if len(kept) else triangles[:1]


def _unfolded(triangles: Array, mesh: Mesh, moved_to: Array) -> Array:
    """One that the moves turn over is turned back, or it would be shaded as a back face."""
    corners = (mesh.positions.take(it.T, axis=0) for it in (triangles, moved_to[triangles]))
    before, after = (np.cross(b - a, c - a) for a, b, c in corners)
    is_turned = np.einsum("ij,ij->i", before, after) < 0
    return np.where(is_turned[:, None], triangles[:, ::-1], triangles)


def _compacted(mesh: Mesh, parts: dict[int, Array], moved_to: Array) -> Mesh:
    is_used = np.zeros(len(moved_to), bool)
    for part in parts.values():
        is_used[part] = True
    used, numbers = np.flatnonzero(is_used), np.cumsum(is_used, dtype=np.int32) - 1
    return replace(
        mesh,
        digest=b"",
        positions=mesh.positions[moved_to[used]],
        normals=mesh.normals[used],
        attributes={name: values[used] for name, values in mesh.attributes.items()},
        parts={slot: numbers[part] for slot, part in parts.items()},
        welds=moved_to[used],
        triangle_count=sum(map(len, parts.values())),
    )
