"""AP242's triangles. OCCT gets them as plain lists with a normal for each corner, wound to match.

By itself it drops some strips and fans, and smooths a face with no normals across its creases.
"""

import math

import numpy as np

from ....common import Array
from .exchange import Entity, Exchange, Reference

_FACES = "TRIANGULATED_FACE", "COMPLEX_TRIANGULATED_FACE"
_SETS = "TRIANGULATED_SURFACE_SET", "COMPLEX_TRIANGULATED_SURFACE_SET"
_CREASE = math.cos(math.radians(35))
_MOST_AROUND = 64  # triangles at one point that share in each other's normals


def rewrite_triangles(file: Exchange) -> list[str]:
    """Returns warnings."""
    lists = {it: _triples(it.rows(2)) for it in file.all("COORDINATES_LIST")}
    with np.errstate(all="ignore"):
        patches = {it: _Patch(it, lists.get(it.entity(1))) for it in file.all(*_FACES, *_SETS)}
        for solid in file.all("TESSELLATED_SOLID"):
            own = [patches[it] for it in solid.entities(1) if it in patches]
            if sum(patch.volume() for patch in own) < 0:
                for patch in own:
                    patch.turn_over()
        for patch in patches.values():
            patch.write()
    is_damaged = any(patch.is_damaged for patch in patches.values())
    return ["has triangles whose points are missing; they are left out"] * is_damaged


class _Patch:
    def __init__(self, entity: Entity, points: Array | None) -> None:
        self._entity = entity
        first = 5 if entity.is_a(*_FACES) else 4  # a face has a link to its surface before
        points = np.zeros((0, 3)) if points is None else points
        chosen = entity.numbers(first) - 1 if len(entity.numbers(first)) else np.arange(len(points))
        if entity.types[0].startswith("COMPLEX"):
            triangles = _from_strips_and_fans(entity.rows(first + 1), entity.rows(first + 2)) - 1
        else:
            triangles = _triples(entity.rows(first + 1)) - 1
        is_known = np.append((chosen >= 0) & (chosen < len(points)), False)
        triangles = np.where((triangles >= 0) & (triangles < len(chosen)), triangles, -1)
        is_whole = is_known[triangles.astype(int)].all(axis=1)
        self.is_damaged = not is_whole.all()
        triangles = triangles[is_whole].astype(int)
        corners = points[chosen[triangles].astype(int)]
        facing = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
        has_area = np.linalg.norm(facing, axis=1) > 0  # strips turn corners by repeating a point
        self._corners, facing = corners[has_area], facing[has_area]

        given = _triples(entity.rows(3))
        if len(given) in (1, len(chosen)) and (np.linalg.norm(given, axis=1) > 0).all():
            self._normals = _unit(given)[triangles[has_area] % max(len(given), 1)]
            is_backward = np.einsum("tci,ti->t", self._normals, facing) < 0
            for column in (self._corners, self._normals):
                column[is_backward] = column[is_backward, ::-1]
        else:
            self._normals = _creased_normals(self._corners, facing)

    def volume(self) -> float:
        return float(np.linalg.det(self._corners).sum())

    def turn_over(self) -> None:
        self._corners, self._normals = self._corners[:, ::-1], -self._normals[:, ::-1]

    def write(self) -> None:
        entity, corners = self._entity, np.dstack([self._corners, self._normals]).reshape(-1, 6)
        if not len(corners):
            entity.file.replace(entity, [""], "TESSELLATED_ITEM")
            return
        nodes, triangles = np.unique(np.nan_to_num(corners), axis=0, return_inverse=True)
        points = entity.file.add("COORDINATES_LIST", ["", len(nodes), _table(nodes[:, :3], "%.9E")])
        values = ["", points, len(nodes), _table(nodes[:, 3:], "%.6f")]
        if entity.is_a(*_FACES):
            link = entity.entity(4)
            values.append(Reference(link.number) if link.types else b"$")
        values += [[], _table(triangles.reshape(-1, 3) + 1, "%d")]
        entity.file.replace(entity, values, entity.types[0].removeprefix("COMPLEX_"))


def _triples(rows: list[list[float]]) -> Array:
    return np.array([row if len(row) == 3 else [math.nan] * 3 for row in rows]).reshape(-1, 3)


def _table(rows: Array, number: str) -> bytes:
    row = f"({number},{number},{number})"
    return f"({','.join([row] * len(rows)) % tuple(rows.ravel().tolist())})".encode()


def _from_strips_and_fans(strips: list[list[float]], fans: list[list[float]]) -> Array:
    pieces = [np.zeros((0, 3))]
    for row in map(np.array, strips):
        pieces.append(np.stack([row[:-2], row[1:-1], row[2:]], axis=1))
        pieces[-1][1::2] = pieces[-1][1::2, ::-1]
    for row in map(np.array, fans):
        pieces.append(np.stack([row[:1].repeat(len(row[2:])), row[1:-1], row[2:]], axis=1))
    return np.concatenate(pieces)


def _unit(vectors: Array) -> Array:
    return vectors / np.linalg.norm(vectors, axis=-1, keepdims=True)


def _creased_normals(corners: Array, facing: Array) -> Array:
    """At each corner, the mean over the triangles there that face nearly its way, by angle."""
    sides = _unit(np.roll(corners, -1, axis=1) - corners)
    angles = np.arccos(np.clip(-(sides * np.roll(sides, 1, axis=1)).sum(axis=2), -1, 1)).ravel()
    point = np.unique(corners.reshape(-1, 3), axis=0, return_inverse=True)[1].ravel()
    order = np.argsort(point)
    point, own = point[order], _unit(facing).repeat(3, axis=0)[order]
    weighted = own * np.maximum(angles[order, None], 1e-6)
    sums = weighted.copy()
    for gap in range(1, _MOST_AROUND):
        here = np.flatnonzero(point[gap:] == point[:-gap])
        if not len(here):
            break
        here = here[(own[here] * own[here + gap]).sum(axis=1) > _CREASE]
        sums[here] += weighted[here + gap]
        sums[here + gap] += weighted[here]
    return _unit(sums)[np.argsort(order)].reshape(-1, 3, 3).round(6)
