"""How a mesh's triangles join, wherever their corners are at the same place."""

from functools import cached_property
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from ..common import Array
from .mesh import Mesh
from .solids import label_shells

_WIDEST_GAPS = 2e-3  # of a shell's area: what its holes may span, for it to count as closed
_known: WeakKeyDictionary[Mesh, "Topology"] = WeakKeyDictionary()


class Edges(NamedTuple):
    """Each is given by two of the sides that run along it, or by its only one twice."""

    counts: Array  # of those sides
    lows: Array  # (2, edges): each side's corner at one end, as an index of `triangles.ravel()`
    highs: Array  # and at the other


class Shells(NamedTuple):
    of_triangle: Array
    is_closed: Array  # of each shell, as all below
    volumes: Array
    slots: Array  # the material slot that covers most of it
    is_oriented: bool  # all triangles of a shell face the same side of it


def topology_of(mesh: Mesh) -> "Topology":
    if mesh not in _known:
        _known[mesh] = Topology(mesh)
    return _known[mesh]


class Topology:
    def __init__(self, mesh: Mesh) -> None:
        self._positions, self._welds = mesh.positions, mesh.welds
        rows = np.ascontiguousarray(mesh.positions + np.float32(0)).view("V12").ravel()  # no -0
        self.places = np.unique(rows, return_inverse=True)[1].ravel()  # of each vertex
        triangles = np.concatenate(list(mesh.parts.values()))
        slots = np.repeat(list(mesh.parts), list(map(len, mesh.parts.values())))
        joined = self.places[triangles]
        is_finite = np.isfinite(mesh.positions.sum(axis=1)[triangles].sum(axis=1))
        kept = (joined != joined[:, [1, 2, 0]]).all(axis=1) & is_finite
        self.triangles, self.slots = triangles[kept], slots[kept]

    @cached_property
    def facings(self) -> Array:
        """Each triangle's normal, as long as twice its area."""
        a, b, c = (self._positions[it].astype(float) for it in self.triangles.T)
        return np.cross(b - a, c - a)

    @cached_property
    def edges(self) -> Edges:
        places, starts = self.places[self.triangles.ravel()], np.arange(self.triangles.size)
        ends = np.roll(starts.reshape(-1, 3), -1, axis=1).ravel()
        is_rising = places < places[ends]
        lows, highs = np.where(is_rising, starts, ends), np.where(is_rising, ends, starts)
        keys = places[lows].astype(np.int64) << 32 | places[highs]
        order = np.argsort(keys)
        firsts = np.flatnonzero(np.diff(keys[order], prepend=-1))
        counts = np.diff(firsts, append=len(keys))
        sides = order[np.array([firsts, firsts + counts - 1])]
        return Edges(counts, lows[sides], highs[sides])

    @cached_property
    def runs_up(self) -> Array:
        """(2, edges): whether that side runs from the edge's low end."""
        return (self.edges.highs - self.edges.lows) % 3 == 1

    @cached_property
    def shells(self) -> Shells:
        shell = np.unique(self._shell_labels(), return_inverse=True)[1].ravel()
        count, areas = shell.max() + 1, np.linalg.norm(self.facings, axis=1)
        corners = self._positions[self.triangles[:, 0]] - self._positions[self.triangles[0, 0]]
        volumes = np.bincount(shell, (corners * self.facings).sum(axis=1)) / 6
        width = self.slots.max() + 1
        cover = np.bincount(shell * width + self.slots, areas, count * width).reshape(count, width)
        is_closed = self._gaps(shell, count) < _WIDEST_GAPS * np.bincount(shell, areas)
        is_pair = (self.edges.counts == 2) & is_closed[shell[self.edges.lows[0] // 3]]
        is_oriented = bool((self.runs_up[0] != self.runs_up[1])[is_pair].all())
        return Shells(shell, is_closed, volumes, cover.argmax(axis=1), is_oriented)

    def _shell_labels(self) -> Array:
        """Solids that share an edge are told apart by their materials, or by their own vertices."""
        corners = self.places[self.triangles]
        labels = label_shells(corners).astype(np.int64)
        if self.edges.counts.max() > 2:
            own = self.triangles if self._welds is None else self._welds[self.triangles]
            for keys in (corners * (self.slots.max() + 1) + self.slots[:, None], own):
                pieces, sides = (
                    label_shells(keys),
                    np.sort([keys, np.roll(keys, 1, axis=1)], axis=0),
                )
                edges = sides[0].astype(np.int64) << 32 | sides[1]
                _, first, counts = np.unique(edges, return_index=True, return_counts=True)
                is_closed = ~np.isin(pieces, pieces[first[counts != 2] // 3])
                labels = np.where(is_closed, labels.max() + 1 + pieces, labels)
        return labels

    def _gaps(self, shell: Array, count: int) -> Array:
        """Twice the area that each shell's borders span. A crack spans none."""
        edges, is_border = self.edges, self.edges.counts % 2 == 1
        if not is_border.any():
            return np.zeros(count)
        corners = np.column_stack([edges.lows[0], edges.highs[0]])[is_border]
        corners = np.where(self.runs_up[0][is_border, None], corners, corners[:, ::-1])
        ends = self.triangles.ravel()[corners]
        loops = label_shells(self.places[ends[:, [0, 1, 1]]])
        _, first, loop = np.unique(loops, return_index=True, return_inverse=True)
        points = self._positions[ends].astype(float) - self._positions[ends[first, :1]][loop]
        spans = np.zeros((len(first), 3))
        np.add.at(spans, loop, np.cross(points[:, 0], points[:, 1]))
        return np.bincount(shell[corners[first, 0] // 3], np.linalg.norm(spans, axis=1), count)
