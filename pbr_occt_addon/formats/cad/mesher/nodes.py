"""Makes the uses into an assembly's nodes and meshes, with a part's bodies joined or apart."""

import numpy as np

from ....common import Array
from ..assembly import Appearance, Node, Part, Rgba
from ..step.marks import HIDDEN
from ..step.palette import Palette
from .placing import Piece, Placed
from .tree import check_count


class Nodes:
    def __init__(
        self, placed: list[Placed], palette: Palette, separate_bodies: bool, is_opaque: bool
    ) -> None:
        self.parts: list[Part] = []
        self.nodes: list[Node] = []
        self._palette, self._is_opaque = palette, is_opaque
        self._matrices: list[Array] = []
        self._numbers: dict[Placed | None, int] = {}
        self._part_numbers: dict[tuple[Piece, ...], int] = {}
        self._kinds: dict[object, int] = {}
        self._appearances: dict[Rgba | None, Appearance | None] = {None: None}
        shown = {it for it in placed if it.pieces}
        for it in reversed(placed):
            if it in shown and it.parent:
                shown.add(it.parent)
        placed = [it for it in placed if it in shown]
        if separate_bodies:
            self._add_apart(placed)
        else:
            for it in placed:
                body = it.pieces[0].body.name if len(it.pieces) == 1 else ""
                self._add(
                    it, it.matrix, self._part(it.product.name or it.name, it.pieces), it, body
                )
        self.matrices = np.array(self._matrices)

    def _add_apart(self, placed: list[Placed]) -> None:
        """What OCCT made up is dropped, and its bodies go to the part that has them in the file."""
        within: dict[Placed | None, Array] = {}  # the matrix in the owner's space
        bodies: dict[Placed, list[tuple[Placed, Piece]]] = {}
        for it in placed:
            is_own = it.owner is it
            within[it] = _IDENTITY if is_own else within[it.parent] @ it.matrix
            bodies.setdefault(it.owner, []).extend((it, piece) for piece in it.pieces)
        assemblies = {it.parent.owner for it in bodies if it.parent}
        check_count(len(bodies) + sum(len(it) for it in bodies.values() if len(it) > 1))
        for it, own in bodies.items():
            matrix = within.get(it.parent, _IDENTITY) @ it.matrix
            product = it.product.name or it.name
            if len(own) == 1 and it not in assemblies:
                ((holder, piece),) = own
                if not it.is_named and piece.body.name:
                    it.name = product = piece.body.name
                part = self._part(product, [piece])
                self._add(it, matrix @ within[holder], part, holder, piece.body.name)
                continue
            self._add(it, matrix, None, it)
            for count, (holder, piece) in enumerate(own, 1):
                name = piece.body.name or f"{product} {count}"
                part, color = self._part(name, [piece]), self._appearance(holder.color)
                self.nodes.append(Node(name, self._numbers[it], part, color))
                self._matrices.append(within[holder])

    def _add(
        self, it: Placed, matrix: Array, part: int | None, holder: Placed, body: str = ""
    ) -> None:
        above = it.parent
        while above and above not in self._numbers:
            above = above.parent
        kind = self._kinds.setdefault(it.product, len(self._kinds))
        self._numbers[it] = len(self.nodes)
        color = self._appearance(holder.color)
        parent = self._numbers.get(above)
        self.nodes.append(Node(it.name, parent, part, color, it.product.name, kind, body))
        self._matrices.append(matrix)

    def _part(self, name: str, pieces: list[Piece]) -> int | None:
        key = tuple(pieces)
        if pieces and key not in self._part_numbers:
            self._part_numbers[key] = len(self.parts)
            self.parts.append(self._joined(name, pieces))
        return self._part_numbers.get(key)

    def _joined(self, name: str, pieces: list[Piece]) -> Part:
        colors = [color for piece in pieces for color in piece.colors]
        meshes = [piece.body.mesh for piece in pieces]
        first_points = np.cumsum([0, *(len(it.points) for it in meshes)]).tolist()
        first_faces = np.cumsum([0, *(len(it.colors) for it in pieces)]).tolist()
        points = np.concatenate([it.points for it in meshes])
        normals = np.concatenate([it.normals for it in meshes])
        triangles = np.concatenate([it.triangles + first_points[i] for i, it in enumerate(meshes)])
        faces = np.concatenate([it.faces + first_faces[i] for i, it in enumerate(meshes)])
        if HIDDEN in colors:
            is_shown = np.array([color != HIDDEN for color in colors])[faces]
            used, triangles = np.unique(triangles[is_shown], return_inverse=True)
            points, normals, faces = points[used], normals[used], faces[is_shown]
            triangles = triangles.reshape(-1, 3).astype(np.int32)
        shown = dict.fromkeys(colors[it] for it in np.flatnonzero(np.bincount(faces)).tolist())
        slots = {color: slot for slot, color in enumerate(shown)}
        of_face = np.array([slots.get(color, 0) for color in colors], np.int32)
        appearances = list(map(self._appearance, slots))
        return Part(name, appearances, points, normals, triangles, of_face[faces], faces)

    def _appearance(self, color: Rgba | None) -> Appearance | None:
        if color and color not in self._appearances:
            rgba = (*color[:3], 1.0) if self._is_opaque else color
            self._appearances[color] = self._palette.appearance(rgba)
        return self._appearances[color]


_IDENTITY = np.eye(4)
