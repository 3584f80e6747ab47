"""Faces of two bodies that overlap in one plane, as a label does on a case.

No renderer can tell which is in front, so the smaller is lifted, by too little to be seen.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ...common import Array

_LIFT = 1e-4  # of the whole model's diagonal
_MOST_LIFT = 0.01  # of the lifted body's diagonal
_MOST_LAYERS = 4
_PAIRS_AT_ONCE = 200_000  # of triangles


@dataclass(eq=False)
class Body:
    points: Array  # changed in place
    normals: Array
    triangles: Array
    faces: Array  # of each triangle, in rising order
    is_clear: bool = False


@dataclass
class _Planes:
    """The flat faces of a body, joined where they share a plane."""

    of_triangle: Array  # -1 if curved
    normals: Array
    lows: Array
    highs: Array
    anchors: Array  # a point on each
    areas: Array


def lift_flush_faces(uses: list[tuple[Body, Array]]) -> None:
    """Each use has its matrix. All uses of a body share a lift."""
    boxes = {body: (body.points.min(axis=0), body.points.max(axis=0)) for body in dict(uses)}
    bounds = np.array([boxes[body] for body, _ in uses], float)
    middles, reach = _placed_boxes(np.array([it for _, it in uses]), bounds[:, 0], bounds[:, 1])
    lift = _LIFT * np.linalg.norm((middles + reach).max(axis=0) - (middles - reach).min(axis=0))
    meeting = np.unique(_meeting_boxes(np.arange(len(uses)), middles, reach, lift / 4))
    uses = [uses[at] for at in meeting.tolist()]
    if not uses:
        return
    planes = {body: _planes(body) for body in dict(uses)}
    own = [planes[body] for body, _ in uses]
    counts = [len(it.areas) for it in own]
    use = np.repeat(np.arange(len(uses)), counts)
    plane = np.arange(len(use)) - np.repeat(np.cumsum(counts) - counts, counts)
    if len(use) < 2:
        return
    matrices = np.array([matrix for _, matrix in uses])[use]
    normals, lows, highs, anchors, areas = (
        np.concatenate([getattr(it, name) for it in own])
        for name in ("normals", "lows", "highs", "anchors", "areas")
    )
    turn, shift = matrices[:, :3, :3], matrices[:, :3, 3]
    normals = _unit(np.einsum("nij,nj->ni", turn, normals))
    anchors = np.einsum("nij,nj->ni", turn, anchors) + shift
    middles, reach = _placed_boxes(matrices, lows, highs)
    # A flat sheet or a clear body is seen from both sides, so it lies on any face that it meets.
    is_sheet = np.array([len(it.areas) == 1 and it.of_triangle.min() == 0 for it in own])
    is_sheet = (is_sheet | [body.is_clear for body, _ in uses])[use]
    areas = np.where(is_sheet, areas / 1e6, areas)
    row = np.concatenate([np.arange(len(use)), np.flatnonzero(is_sheet)])
    sides = np.where(np.arange(len(row)) < len(use), 1, -1)

    def corners(at: int) -> Array:
        body, matrix = uses[use[at]]
        chosen = body.triangles[planes[body].of_triangle == plane[at]]
        return body.points[chosen] @ matrix[:3, :3].T + matrix[:3, 3] - anchors[0]

    facing = normals[row] * sides[:, None]
    pairs = [
        (a, b) if (areas[row[a]], -row[a]) < (areas[row[b]], -row[b]) else (b, a)
        for group in _coplanar(facing, anchors[row], lift / 4)
        for a, b in _meeting_boxes(group, middles[row[group]], reach[row[group]], lift / 4)
        if uses[use[row[a]]][0] is not uses[use[row[b]]][0]
    ]
    layers: dict[tuple[Body, int], int] = {}  # the sign says toward which side
    for upper, lower in sorted(pairs, key=lambda pair: (-areas[row[pair[0]]], row[pair[0]])):
        key, below = ((uses[use[row[it]]][0], plane[row[it]]) for it in (upper, lower))
        layer = min(abs(layers.get(below, 0)) + 1, _MOST_LAYERS)
        if layer > abs(layers.get(key, 0)) and _overlap(
            corners(row[upper]), corners(row[lower]), facing[upper], lift / 4
        ):
            layers[key] = layer * sides[upper]
    _move(layers, planes, float(lift))


def _placed_boxes(matrices: Array, lows: Array, highs: Array) -> tuple[Array, Array]:
    """Their middles and half sizes."""
    turn = matrices[:, :3, :3]
    middles = np.einsum("nij,nj->ni", turn, (lows + highs) / 2) + matrices[:, :3, 3]
    return middles, np.einsum("nij,nj->ni", abs(turn), (highs - lows) / 2)


def _unit(vectors: Array) -> Array:
    return vectors / np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), 1e-30)


def _planes(body: Body) -> _Planes:
    normals = body.normals.take(body.triangles, axis=0)
    _, starts, face = np.unique(body.faces, return_index=True, return_inverse=True)
    first, anchors = normals[starts, 0], body.points[body.triangles[starts, 0]].astype(float)
    bend = np.maximum.reduceat(abs(normals - first[face, None]).ravel(), 9 * starts)
    flat = np.flatnonzero(bend < 1e-4)
    size = max(np.ptp(body.points, axis=0).max(), 1e-30)
    offsets = (first * anchors).sum(axis=1) / size
    keys = np.rint(np.column_stack([1e3 * first, 1e5 * offsets])[flat]).astype(np.int64)
    _, leaders, joined = np.unique(keys, axis=0, return_index=True, return_inverse=True)
    of_face = np.full(len(starts), -1)
    of_face[flat] = joined.ravel()
    of_triangle, leaders = of_face[face], flat[leaders]
    is_flat = of_triangle >= 0
    plane, corners = of_triangle[is_flat], body.points[body.triangles[is_flat]].astype(float)
    lows, highs = np.full((len(leaders), 3), np.inf), np.full((len(leaders), 3), -np.inf)
    np.minimum.at(lows, plane, corners.min(axis=1))
    np.maximum.at(highs, plane, corners.max(axis=1))
    sides = corners[:, 1:] - corners[:, :1]
    areas = np.bincount(plane, np.linalg.norm(np.cross(sides[:, 0], sides[:, 1]), axis=1))
    return _Planes(of_triangle, first[leaders].astype(float), lows, highs, anchors[leaders], areas)


def _coplanar(normals: Array, anchors: Array, gap: float) -> Iterator[Array]:
    cells = np.floor(normals * 499.7 + 0.37).astype(np.int64)  # no usual direction is on a border
    _, leaders, direction = np.unique(
        cells @ [1, 2**11, 2**22], return_index=True, return_inverse=True
    )
    offsets = ((anchors - anchors[0]) * normals[leaders][direction]).sum(axis=1)
    order = np.lexsort((offsets, direction))
    breaks = (np.diff(direction[order]) != 0) | (np.diff(offsets[order]) > gap)
    return (it for it in np.split(order, np.flatnonzero(breaks) + 1) if len(it) > 1)


def _meeting_boxes(group: Array, middles: Array, reach: Array, gap: float) -> list[Array]:
    """Sweeps along the axis on which the boxes are the most spread out."""
    axis = np.argmax(np.ptp(middles, axis=0) / (reach.mean(axis=0) + gap))
    order = np.argsort(middles[:, axis] - reach[:, axis])
    lows, highs = (middles - reach)[order], (middles + reach)[order]
    ends = np.searchsorted(lows[:, axis], highs[:, axis] + gap)
    pairs, here = [], np.arange(len(group))
    for step in range(1, len(group)):
        here = here[here + step < ends[here]]
        if not len(here):
            break
        shared = np.minimum(highs[here], highs[here + step])
        shared -= np.maximum(lows[here], lows[here + step])
        met = here[(shared > -gap).all(axis=1) & ((shared > gap).sum(axis=1) >= 2)]
        pairs += list(group[order[np.column_stack([met, met + step])]])
    return pairs


def _overlap(first: Array, second: Array, normal: Array, gap: float) -> bool:
    """Whether two sets of triangles in a plane share some area."""
    across = _unit(np.cross(normal, np.eye(3)[np.argmin(abs(normal))]))
    first, second = (it @ np.array([across, np.cross(normal, across)]).T for it in (first, second))
    second = second[_boxes_meet(first.reshape(1, -1, 2), second)[0]]
    step = max(_PAIRS_AT_ONCE // max(len(second), 1), 1)
    for start in range(0, len(first), step):
        a, b = np.nonzero(_boxes_meet(first[start : start + step], second))
        both = np.stack([first[start + a], second[b]], axis=1)  # pair, triangle, corner, axis
        sides = (both - np.roll(both, 1, axis=2)).reshape(-1, 6, 2)
        along = np.einsum("psi,ptci->pstc", _unit(sides[..., ::-1] * (1, -1)), both)
        if ((along.max(axis=3).min(axis=2) - along.min(axis=3).max(axis=2)) > gap).all(1).any():
            return True
    return False


def _boxes_meet(first: Array, second: Array) -> Array:
    below = first.min(axis=1)[:, None] < second.max(axis=1)
    return (below & (first.max(axis=1)[:, None] > second.min(axis=1))).all(axis=2)


def _move(layers: dict[tuple[Body, int], int], planes: dict[Body, _Planes], lift: float) -> None:
    """The neighbouring faces stretch, so the body stays closed."""
    places: dict[Body, Array] = {}
    for (body, plane), layer in layers.items():
        if body not in places:
            places[body] = np.unique(body.points + 0.0, axis=0, return_inverse=True)[1].ravel()
        on_plane = body.triangles[planes[body].of_triangle == plane]
        step = min(lift, _MOST_LIFT * float(np.linalg.norm(np.ptp(body.points, axis=0))))
        moved = np.isin(places[body], places[body][on_plane])
        body.points[moved] += layer * step * planes[body].normals[plane]
