"""The exploded view. It is held in the objects' delta locations, so their own stay untouched."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from mathutils import Vector

from ....common import Array, InputError
from ....sync.mesh.columns import column
from ...cad.records import read_part
from .layout import Member, moved_box, offsets, own_axis, single
from .patterns import Names
from .showing import is_part

MOST_EXPLODED, MOST_LEVELS = 10.0, 99
_MOVE = "_pbr_occt_explode"  # the offset at a factor of 1, and then the delta that it had before
_SHOWN = "_pbr_occt_exploded"  # on the scene: the factor that the objects stand at


def parse_factor(text: str | float) -> float:
    try:
        factor = float(text)
    except ValueError:
        factor = math.nan
    if not 0 <= factor <= MOST_EXPLODED:
        raise InputError(
            f"give a factor from 0 to {MOST_EXPLODED:g}; at 1 the parts are clear of each other"
        )
    return factor


def parse_levels(text: str) -> int:
    if not text.isdecimal() or int(text) > MOST_LEVELS:
        raise InputError(f"give a number of levels from 1 to {MOST_LEVELS}, or 0 for all")
    return int(text)


def explode(scene: Any, factor: float) -> None:
    """The layout is made when the factor leaves zero."""
    if factor == scene.get(_SHOWN, 0):
        return
    if _SHOWN not in scene:
        _Layout(scene).store()
    for obj in scene.objects:
        if move := obj.get(_MOVE):
            x, y, z, *base = move.to_list()
            obj.delta_location = base[0] + factor * x, base[1] + factor * y, base[2] + factor * z
            if not factor:
                del obj[_MOVE]
    scene[_SHOWN] = factor
    if not factor:
        del scene[_SHOWN]


def is_apart(scene: Any) -> bool:
    return any(_MOVE in obj for obj in scene.objects)


@contextmanager
def assembled(scene: Any) -> Iterator[None]:
    """For changing the parts. Afterwards they are laid out anew."""
    factor = scene.get(_SHOWN, 0)
    explode(scene, 0)
    try:
        yield
    finally:
        explode(scene, factor)


class _Layout:
    def __init__(self, scene: Any) -> None:
        names = Names(scene.objects)
        imported = names.below(obj for obj in names.objects if read_part(obj))
        self._children = names.children
        self._levels = scene.pbr_occt.explode_levels or math.inf
        self._parts = {it for it in imported or names.objects if is_part(it) and not it.hide_render}
        self._holders: set[Any] = set()  # the parts, and all above them
        for obj in self._parts:
            while obj and obj not in self._holders:
                self._holders.add(obj)
                obj = obj.parent
        self._shapes: dict[Any, Member | None] = {}
        self._moves: dict[Any, Array] = {}
        records = ((obj, read_part(obj)) for obj in self._parts)
        # A part's bodies stay together, unless they are all that there is.
        self._bodies = {obj for obj, part in records if part and part.kind is None}
        if len({it.parent if it in self._bodies else it for it in self._parts}) < 2:
            self._bodies = set()

    def store(self) -> None:
        self._member(None, 0)
        for obj, move in self._moves.items():
            if move.any() and not obj.library:
                local: Any = Vector(move.tolist())
                if obj.parent:
                    local = obj.matrix_parent_inverse.to_3x3().inverted_safe() @ local
                obj[_MOVE] = [*local, *obj.delta_location]

    def _member(self, obj: Any, level: int) -> Member | None:
        """In its own space. None stands for the scene. `level` counts the assemblies above it."""
        own = self._shape(obj) if obj in self._parts else None
        children = [it for it in self._children.get(obj, ()) if it in self._holders]
        below = level + (len(children) + bool(own) > 1)
        inner = {it: found for it in children if (found := self._placed(it, below))}
        members = [*inner.values(), *([own] if own else [])]
        if len(members) < 2:
            return members[0] if members else None
        moves = np.zeros((len(members), 3))
        largest = max(members, key=lambda it: it.extent)
        is_one_part = self._bodies.issuperset(inner)
        if level < self._levels and not is_one_part:
            moves = offsets(members, len(inner) if own else None)
            self._moves |= dict(zip(inner, moves, strict=False))
        boxes = np.array([(it.box, it.exploded_box) for it in members])
        boxes[:, 1] += moves[:, None]
        both = np.stack([boxes[:, :, 0].min(axis=0), boxes[:, :, 1].max(axis=0)], axis=1)
        return Member(both[0], both[1], *(largest[2:] if is_one_part else [largest.extent]))

    def _placed(self, obj: Any, level: int) -> Member | None:
        if (member := self._member(obj, level)) is None:
            return None
        basis = obj.matrix_basis
        matrix = np.array(obj.matrix_parent_inverse @ basis if obj.parent else basis)
        axis = None if member.axis is None else matrix[:3, :3] @ member.axis
        axis = None if axis is None or not axis.any() else axis / np.linalg.norm(axis)
        box = moved_box(member.box, matrix)
        apart = box if member.exploded_box is member.box else moved_box(member.exploded_box, matrix)
        extent = member.extent * abs(basis.median_scale) ** 2
        return Member(box, apart, extent, axis, member.head)

    def _shape(self, obj: Any) -> Member | None:
        if obj.data not in self._shapes:
            self._shapes[obj.data] = (
                _mesh_shape(obj.data) if obj.type == "MESH" else _box_shape(obj)
            )
        return self._shapes[obj.data]


def _mesh_shape(mesh: Any) -> Member | None:
    if not mesh.polygons:
        return None
    points = np.nan_to_num(
        column(mesh.attributes["position"].data, "vector", 3), posinf=0, neginf=0
    )
    corners = points.astype(float)[column(mesh.loop_triangles, "vertices", 3, np.int32)]
    box = np.array([corners.min(axis=(0, 1)), corners.max(axis=(0, 1))])
    return single(box, *own_axis(corners))


def _box_shape(obj: Any) -> Member:
    box = np.array([np.min(obj.bound_box, axis=0), np.max(obj.bound_box, axis=0)])
    return single(box)
