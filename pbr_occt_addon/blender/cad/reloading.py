"""Reads a new revision into the objects that the last one made, so that the work on them stays."""

from contextlib import ExitStack
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any

import bpy
import numpy as np
from mathutils import Matrix

from ...formats.cad.assembly import world_matrices
from ...formats.cad.reader import read_steps
from ...progress import Steps, between, in_turn
from ..studio.finishes.materials import choice_of
from ..studio.finishes.rules import Painter, follow_rules, parse_rule
from ..studio.parts.explode import assembled
from ..studio.parts.patterns import plain_name
from ..studio.parts.showing import forget_ghost, is_ghost, make_ghost
from . import records
from .matching import matches
from .objects import Builder, appearance_key
from .options import upright
from .records import APPEARANCE, PartRecord, TreeNode

_MOST_NAMES = 12


@dataclass
class Changes:
    came: list[str]
    went: list[str]
    warnings: list[str]

    def __str__(self) -> str:
        told = [_listed(names, verb) for verb in ("came", "went") if (names := vars(self)[verb])]
        return "; ".join(told) or "no part came or went"


def reload_steps(collections: list[Any], scene: Any, path: Path | None) -> Steps[list[Changes]]:
    """Nothing changes before all the files are read, and their meshes made."""
    with ExitStack() as undo:
        revisions = [_Revision(collection, scene, path) for collection in collections]
        yield from in_turn([revision.prepare_steps(undo) for revision in revisions])
        undo.pop_all()
    with assembled(scene):
        return [revision.apply() for revision in revisions]


class _Revision:
    def __init__(self, collection: Any, scene: Any, path: Path | None) -> None:
        record = records.read_import(collection)
        self._record = (
            replace(record, path=str(path.absolute()), relative_path="") if path else record
        )
        self._collection, self._scene, self._painter = collection, scene, Painter(scene)
        self._choice_of = cache(choice_of)
        self._old_tree, self._earlier = records.read_tree(collection), records.objects_of(record)
        self._rules = list(map(parse_rule, record.rules))
        self._meshes = {obj.data for obj, _ in self._earlier if obj.type == "MESH"}
        materials = {slot.material for obj, _ in self._earlier for slot in obj.material_slots}
        materials.update(material for mesh in self._meshes for material in mesh.materials)
        # A copy has its original's mark too, and a later name.
        own = (it for it in materials if it and APPEARANCE in it)
        self._materials = sorted(own, key=lambda it: it.name, reverse=True)

    def prepare_steps(self, undo: ExitStack) -> Steps[None]:
        record = self._record
        assembly = yield from between(0, 0.9, read_steps(record.file(), record.options.reading))
        self._builder = builder = Builder(assembly, record, self._materials)
        undo.callback(builder.discard)
        self._tree = builder.tree()
        self._old_numbers = matches(self._old_tree, self._tree)
        yield from between(0.9, 0.97, builder.mesh_steps())
        fresh = (number for number in range(len(self._tree)) if number not in self._old_numbers)
        self._added = yield from between(0.97, 1, builder.object_steps(fresh))

    def apply(self) -> Changes:
        numbers = {old: new for new, old in self._old_numbers.items()}
        kept = [(obj, it, numbers[it.node]) for obj, it in self._earlier if it.node in numbers]
        gone = {obj: part for obj, part in self._earlier if part.node not in numbers}
        self._update(kept)
        if gone:
            _remove(list(gone))
        bpy.data.batch_remove([mesh for mesh in self._meshes if not mesh.users])
        bpy.data.batch_remove([material for material in self._materials if not material.users])
        assembly = self._builder.assembly
        for mesh, part in zip(self._builder.meshes, assembly.parts, strict=True):
            mesh.name = part.name  # which the old mesh had
        follow_rules(self._scene, self._rules if self._added else [], self._added.values())
        records.write_import(self._collection, self._record)
        records.write_tree(self._collection, self._tree)
        came = [self._tree[it].name for it in self._added if self._tree[it].has_mesh]
        return Changes(came, [it.names[0] for it in gone.values() if it.colors], assembly.warnings)

    def _update(self, kept: list[tuple[Any, PartRecord, int]]) -> None:
        nodes, added = self._builder.assembly.nodes, self._added
        objects = {number: obj for obj, _, number in reversed(kept)} | added
        old_parents = {obj: obj.parent and records.read_part(obj.parent) for obj, _, _ in kept}
        new_numbers: dict[int | None, int | None] = {part.node: it for _, part, it in kept}
        new_numbers[None] = None
        world = world_matrices([it.parent for it in nodes], self._builder.matrices)
        world = upright(self._record.options.up) @ world

        def adopt(obj: Any, number: int) -> None:
            parent = nodes[number].parent
            obj.parent = None if parent is None else objects.get(parent)
            # The user may have deleted its parent.
            basis = self._builder.basis(number) if obj.parent else world[number]
            obj.matrix_basis = Matrix(basis.tolist())

        for number, obj in added.items():
            adopt(obj, number)
            self._collection.objects.link(obj)
        for obj, part, number in kept:
            old, above = self._old_tree[part.node], old_parents[obj]
            is_where_it_was = (above.node if above else None) == old.parent
            if is_where_it_was and new_numbers.get(old.parent, -1) != nodes[number].parent:
                adopt(obj, number)
            elif old.matrix != self._tree[number].matrix:
                self._move(obj, old, number)
            if nodes[number].name != old.name == plain_name(obj.name):
                obj.name = nodes[number].name
            self._reshape(obj, part, number)

    def _move(self, obj: Any, old: TreeNode, number: int) -> None:
        """By as much as the file has moved it, so that the user's own move stays."""
        matrix = self._builder.matrices[number]
        if abs(matrix[:3].ravel() - old.matrix).max() > 1e-9:
            before = np.reshape([*old.matrix, 0, 0, 0, 1], (4, 4))
            obj.matrix_basis @= Matrix((np.linalg.inv(before) @ matrix).tolist())

    def _reshape(self, obj: Any, old: PartRecord, number: int) -> None:
        part = self._builder.assembly.nodes[number].part
        if part is None or obj.type != "MESH":  # the user may have converted it
            records.write_part(obj, self._builder.part_record(number))
            return
        was_ghost = is_ghost(obj)
        forget_ghost(obj)
        chosen = {}  # what the user has put in place of each of the file's colours
        slots = obj.material_slots[:]
        for color, slot in zip(old.colors, slots, strict=False):
            material = slot.material
            if material and material != self._builder.materials.get(appearance_key(color)):
                chosen[color] = material
        for slot in (it for it in slots if it.link == "OBJECT"):
            slot.material, slot.link = None, "DATA"
        obj.data = self._builder.meshes[part]
        colors = self._builder.dress(obj, number).colors
        is_whole = len(chosen) == len(set(old.colors))
        ways = {self._choice_of(it) or it for it in chosen.values()} if is_whole else set()
        for index, color in enumerate(colors if chosen else ()):
            way = chosen.get(color) or (next(iter(ways)) if len(ways) == 1 else None)
            if isinstance(way, tuple):  # a finish, which takes the new colour
                self._painter.paint(obj, {index: way})  # type: ignore[dict-item]
            elif way:
                obj.material_slots[index].link = "OBJECT"
                obj.material_slots[index].material = way
        if was_ghost:
            make_ghost(obj)


def _remove(gone: list[Any]) -> None:
    """What the user has hung on them stays where it is."""
    leaving = set(gone)
    for obj in bpy.data.objects:
        if obj.parent in leaving and obj not in leaving:
            place = obj.matrix_world.copy()
            obj.parent = None
            obj.matrix_world = place
    bpy.data.batch_remove(gone)


def _listed(names: list[str], verb: str) -> str:
    distinct = list(dict.fromkeys(names))
    shown = ", ".join(f'"{name}"' for name in distinct[:_MOST_NAMES])
    return f"{len(names)} {verb} ({shown}{', ...' * (len(distinct) > _MOST_NAMES)})"
