"""A CAD file as a new collection, and standing it upright."""

import uuid
from collections.abc import Iterable
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import Any

import bpy
from mathutils import Matrix

from ...formats.cad.reader import read_steps
from ...formats.cad.signatures import model_name
from ...progress import Steps, between
from .objects import Builder
from .options import CadOptions, upright
from .records import Import, objects_of, read_import, read_tree, write_import, write_tree


def import_steps(
    path: Path, options: CadOptions, scene: Any, parent: Any
) -> Steps[tuple[Any, list[str]]]:
    """Returns the new collection in `parent`, and warnings. Stopped, it leaves nothing."""
    assembly = yield from between(0, 0.9, read_steps(path, options.reading))
    unit = scene.unit_settings.scale_length
    record = Import(uuid.uuid4().hex[:12], str(path.absolute()), options, unit)
    builder = Builder(assembly, record)
    with ExitStack() as undo:
        undo.callback(builder.discard)
        yield from between(0.9, 0.95, builder.mesh_steps())
        objects = yield from between(0.95, 1, builder.object_steps(range(len(assembly.nodes))))
        undo.pop_all()
    collection: Any = bpy.data.collections.new(model_name(path))
    link = collection.objects.link
    for number, node in enumerate(assembly.nodes):
        if node.parent is not None:
            objects[number].parent = objects[node.parent]
        link(objects[number])
    write_import(collection, record)
    write_tree(collection, builder.tree())
    parent.children.link(collection)
    return collection, assembly.warnings


def stand_up(collection: Any, up: str) -> None:
    """Turns an import so that this axis of its file points up."""
    record, tree = read_import(collection), read_tree(collection)
    roots = [obj for obj, part in objects_of(record) if tree[part.node].parent is None]
    turn(roots, upright(up) @ upright(record.options.up).T)
    write_import(collection, replace(record, options=replace(record.options, up=up)))


def turn(objects: Iterable[Any], matrix: Any) -> None:
    for obj in objects:
        obj.matrix_basis = Matrix(matrix.tolist()) @ obj.matrix_basis
