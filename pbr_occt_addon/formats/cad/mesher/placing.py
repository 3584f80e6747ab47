"""Unfolds the products into every single use, each with its matrix and its colours."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ....common import Array
from ..assembly import Rgba, world_matrices
from ..flush import Body
from ..step.marks import HIDDEN
from .documents import Reading, Style
from .parts import MeshedBody, MeshedPart
from .shapes import MM
from .tree import Product, Tree, Use

_TWINS = 0.05  # of a box's diagonal: how far a coarse mesh may be from its surfaces
_TO_METRES = np.array([[1, 1, 1, MM]] * 3 + [[1, 1, 1, 1]])


@dataclass(eq=False)
class Piece:
    """A body as some uses show it."""

    body: MeshedBody
    colors: list[Rgba | None]  # of each face. None takes the use's


@dataclass(eq=False)
class Placed:
    name: str
    product: Product
    parent: "Placed | None"
    matrix: Array
    color: Rgba | None
    is_named: bool  # or else OCCT made it up, to hold some of its parent's bodies
    pieces: list[Piece] = field(default_factory=list)

    @property
    def owner(self) -> "Placed":
        return self if self.is_named or self.parent is None else self.parent.owner

    def opacity(self) -> float:
        colors = {color or self.color for piece in self.pieces for color in set(piece.colors)}
        return max(color[3] if color else 1 for color in colors)


class _Above(NamedTuple):
    """What the uses on the way from the root hand down."""

    color: Rgba | None = None
    nested: list[tuple[list[object], Rgba]] = []
    tags: frozenset[int] = frozenset()
    styles: tuple[Style, ...] = ()


class Placing:
    def __init__(self, tree: Tree, parts: list[MeshedPart], reading: Reading) -> None:
        self.placed: list[Placed] = []  # each after its parent
        self.hidden: list[str] = []
        self.damaged: list[str] = []
        self._name, self._parts, self._scales = tree.name, parts, reading.scales
        self._styles: dict[int | None, list[Style]] = {}
        for style in sorted(reading.styles, key=lambda it: len(it.uses)):
            for tag in style.uses:
                self._styles.setdefault(tag, []).append(style)
        self._pieces: dict[tuple[object, ...], list[Piece]] = {}
        self._alike: dict[tuple[object, ...], Piece] = {}
        for root in tree.roots:
            self._place(root, None, _Above())
        self._drop_twins()

    def body_uses(self) -> list[tuple[Body, Array]]:
        numbers = {it: index for index, it in enumerate(self.placed)}
        parents = [None if it.parent is None else numbers[it.parent] for it in self.placed]
        world = world_matrices(parents, np.array([it.matrix for it in self.placed]))
        return [(piece.body.mesh, world[numbers[it]]) for it in self.placed for piece in it.pieces]

    def _place(self, use: Use, parent: Placed | None, above: _Above) -> None:
        product, name = use.product, use.name or use.product.name
        tags = above.tags if use.tag is None else above.tags | {use.tag}
        styles = (*above.styles, *(it for it in self._styles.get(use.tag, ()) if it.uses <= tags))
        part = None if product.part is None else self._parts[product.part]
        # A style for all the faces needs no mesh of its own.
        own = {face.number for it in part.bodies for face in it.faces} if part and styles else {0}
        whole = [it for it in styles if it.faces is None or own <= it.faces]
        nested = [(chain[1:], it) for chain, it in above.nested if chain and chain[0] == use.label]
        chosen = whole[-1].color if whole else next((it for way, it in nested if not way), None)
        color = chosen or use.color or product.color or above.color
        placed = Placed(name or self._name, product, parent, self._matrix(use), color, bool(name))
        owner = placed.owner.name
        if any(it.color == HIDDEN for it in whole):
            self.hidden.append(owner)
            return
        if part:
            self.damaged += [owner] * bool(part.lost_faces)
            if part.is_hidden and placed.is_named:
                self.hidden.append(owner)
            else:
                self.hidden += [f"{owner}: {it}" for it in part.hidden]
            partial = tuple(it for it in styles if it not in whole and it.faces and it.faces & own)
            self.hidden += [f"{owner}: some faces" for it in partial if it.color == HIDDEN]
            if (key := (product, bool(whole), partial)) not in self._pieces:
                pieces = (_piece(body, bool(whole), partial) for body in part.bodies)
                pieces = (self._alike.setdefault((it.body, *it.colors), it) for it in pieces)
                self._pieces[key] = [it for it in pieces if set(it.colors) != {HIDDEN}]
            placed.pieces = self._pieces[key]
            if any(part.centre):
                placed.matrix[:3, 3] += placed.matrix[:3, :3] @ part.centre * MM
        self.placed.append(placed)
        for inner in product.uses:
            self._place(inner, placed, _Above(color, nested + use.nested, tags, styles))

    def _matrix(self, use: Use) -> Array:
        matrix = np.array((*use.matrix, 0, 0, 0, 1), float).reshape(4, 4) * _TO_METRES
        if use.tag in self._scales:
            matrix[:3, :3] *= self._scales[use.tag]
        return matrix

    def _drop_twins(self) -> None:
        """AP242 may give a body twice: as surfaces, and as triangles."""
        if all(body.has_surfaces for part in self._parts for body in part.bodies):
            return
        exact: dict[Placed, list[Array]] = {}
        for it in self.placed:
            boxes = [_box(piece) for piece in it.pieces if piece.body.has_surfaces]
            exact.setdefault(it.owner, []).extend(boxes)
        for it in (it for it in self.placed if exact[it.owner]):
            own = np.array(exact[it.owner])
            boxes = [*own, np.array([own[:, 0].min(axis=0), own[:, 1].max(axis=0)])]
            it.pieces = [p for p in it.pieces if p.body.has_surfaces or not _is_among(p, boxes)]


def _piece(body: MeshedBody, takes_uses_color: bool, styles: tuple[Style, ...]) -> Piece:
    colors = [None if takes_uses_color and not it.has_own_color else it.color for it in body.faces]
    for style in sorted(styles, key=lambda it: it.is_of_face):
        for index, face in enumerate(body.faces):
            is_stronger = style.is_of_face or style.color == HIDDEN or not face.has_own_color
            if is_stronger and face.number in (style.faces or ()):
                colors[index] = style.color
    return Piece(body, colors)


def _box(piece: Piece) -> Array:
    points = piece.body.mesh.points
    return np.array([points.min(axis=0), points.max(axis=0)])


def _is_among(piece: Piece, boxes: list[Array]) -> bool:
    box = _box(piece)
    return bool(
        (abs(boxes - box).max(axis=(1, 2)) < _TWINS * np.linalg.norm(box[1] - box[0])).any()
    )
