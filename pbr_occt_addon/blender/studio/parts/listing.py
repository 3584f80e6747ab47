"""The tree of a scene's parts, and each different part in it."""

import re
from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from typing import Any

from ...cad.records import read_part
from .patterns import Names, plain_name
from .showing import is_part

_UNSAFE = re.compile(r"[^\w.+-]+")
_DEVICES = re.compile(r"(?i)(con|prn|aux|nul|com\w|lpt\w)(\.|$)")
_LONGEST = 100  # bytes


@dataclass
class Entry:
    """Alike siblings, as one."""

    obj: Any  # the first of them
    kind: Hashable
    name: str
    role: str  # "assembly", "part" or "body"
    count: int
    total: int  # in the whole scene
    path: tuple[str, ...]  # the names above it
    meshes: list[Any]  # its own objects that have faces, in all these uses


@dataclass
class DifferentPart:
    obj: Any
    meshes: list[Any]  # of that one use
    file_name: str  # safe on any system, and unlike the others in any letter case


class Listing:
    def __init__(self, scene: Any) -> None:
        names = Names(scene.objects)
        holders = set()
        for obj in filter(is_part, names.objects):
            while obj and obj not in holders:
                holders.add(obj)
                obj = obj.parent
        self._children = {
            parent: sorted((it for it in children if it in holders), key=_order)
            for parent, children in names.children.items()
        }
        self.entries = list(self._entries([None], ()))
        self.parts: dict[Hashable, DifferentPart] = {}
        taken: set[str] = set()
        for entry in self.entries:
            if entry.role != "body" and entry.meshes and entry.kind not in self.parts:
                name = _file_name(entry.name, taken)
                self.parts[entry.kind] = DifferentPart(entry.obj, self._meshes(entry.obj), name)

    def _entries(self, parents: list[Any], path: tuple[str, ...]) -> Iterator[Entry]:
        alike: dict[Hashable, list[Any]] = {}
        for obj in (it for parent in parents for it in self._children.get(parent, ())):
            alike.setdefault(_kind(obj), []).append(obj)
        for kind, uses in alike.items():
            first, part = uses[0], read_part(uses[0])
            name = (part.names[1] or part.names[0]) if part else plain_name(first.name)
            is_assembly = not all(map(_is_body, self._children.get(first, ())))
            role = "body" if _is_body(first) else "assembly" if is_assembly else "part"
            count = sum(it.parent == first.parent for it in uses)
            meshes = [mesh for it in uses for mesh in self._meshes(it)]
            yield Entry(first, kind, name, role, count, len(uses), path, meshes)
            yield from self._entries(uses, (*path, name))

    def _meshes(self, obj: Any) -> list[Any]:
        return list(filter(is_part, [obj, *filter(_is_body, self._children.get(obj, ()))]))


def _is_body(obj: Any) -> bool:
    return bool((part := read_part(obj)) and part.kind is None)


def _order(obj: Any) -> tuple[int, str]:
    return part.node if (part := read_part(obj)) else -1, obj.name


def _kind(obj: Any) -> Hashable:
    part = read_part(obj)
    if part and part.kind is not None:
        return part.key, part.kind
    return obj.data if is_part(obj) else obj


def _file_name(name: str, taken: set[str]) -> str:
    safe = _UNSAFE.sub("_", name).encode()[:_LONGEST].decode(errors="ignore").strip("._+-")
    unique = safe = f"part_{safe}".rstrip("_") if not safe or _DEVICES.match(safe) else safe
    count = 1
    while unique.casefold() in taken:
        count += 1
        unique = f"{safe}-{count}"
    taken.add(unique.casefold())
    return unique
