"""What an import leaves in the .blend file, so that it can be read again. See docs/cad.md."""

import json
from dataclasses import dataclass, field, replace
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

import bpy

from ...common import InputError
from ...formats.cad.assembly import Appearance
from .options import CadOptions

VERSION = 1
APPEARANCE = "_pbr_occt_appearance"  # on a material: the file's colour that it was made for
_IMPORT, _TREE, _PART = "_pbr_occt_import", "_pbr_occt_tree", "_pbr_occt_part"


@dataclass(frozen=True)
class Import:
    """On the collection."""

    key: str  # which its objects have too, wherever they are moved
    path: str
    options: CadOptions
    unit: float
    rules: list[str] = field(default_factory=list)
    relative_path: str = ""  # from the .blend file, if that had been saved

    def file(self) -> Path:
        """The two may have been moved together."""
        beside = Path(bpy.path.abspath(self.relative_path.replace("\\", "/")))
        return beside if self.relative_path and beside.is_file() else Path(self.path)


class TreeNode(NamedTuple):
    """As the file had it, whatever has become of its object."""

    name: str
    parent: int | None
    has_mesh: bool
    matrix: list[float]  # three rows, in the scene's unit, before it is stood up


class PartRecord(NamedTuple):
    """On an object."""

    key: str
    node: int
    names: tuple[str, str, str]  # of the use, the part or assembly, and a part's only body
    kind: int | None  # as `Node.kind`
    colors: tuple[Appearance | None, ...]  # of each slot


def imports_in(scene: Any) -> list[Any]:
    return [it for it in scene.collection.children_recursive if _IMPORT in it and not it.library]


def imports_of(scene: Any, objects: Any) -> list[Any]:
    """Those that the objects came from, or else all."""
    keys = {part.key for part in map(read_part, objects) if part}
    every = imports_in(scene)
    return [it for it in every if read_import(it).key in keys] or every


def objects_of(record: Import) -> list[tuple[Any, PartRecord]]:
    parts = ((obj, read_part(obj)) for obj in bpy.data.objects if not obj.library)
    return [(obj, part) for obj, part in parts if part and part.key == record.key]


def read_import(collection: Any) -> Import:
    stored = json.loads(collection[_IMPORT])
    if stored.pop("version") > VERSION:
        raise InputError(f'"{collection.name}" was imported by a later release of this add-on')
    return Import(**stored | {"options": CadOptions(**stored["options"])})


def write_import(collection: Any, record: Import) -> None:
    if bpy.data.filepath and (path := record.file()).drive == Path(bpy.data.filepath).drive:
        record = replace(record, path=str(path), relative_path=bpy.path.relpath(str(path)))
    stored = vars(record) | {"version": VERSION, "options": vars(record.options)}
    collection[_IMPORT] = json.dumps(stored)


def read_tree(collection: Any) -> list[TreeNode]:
    return [TreeNode(*node) for node in json.loads(collection[_TREE])]


def write_tree(collection: Any, nodes: list[TreeNode]) -> None:
    collection[_TREE] = json.dumps(nodes)


def read_part(obj: Any) -> PartRecord | None:
    stored = obj.get(_PART)
    return _parsed_part(stored) if stored else None


def write_part(obj: Any, record: PartRecord) -> None:
    obj[_PART] = json.dumps(record)


@lru_cache(maxsize=20_000)
def _parsed_part(stored: str) -> PartRecord:
    key, node, names, kind, colors, *_ = json.loads(stored)
    colors = tuple(it and Appearance(tuple(it[0]), it[1]) for it in colors)
    return PartRecord(key, node, tuple(names), kind, colors)
