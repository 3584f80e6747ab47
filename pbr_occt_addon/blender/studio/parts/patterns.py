"""A pattern is a shell wildcard, in any letter case, over parts and the assemblies above them."""

import difflib
import fnmatch
import re
from collections.abc import Callable, Iterable
from functools import cache, cached_property
from typing import Any

from ....scene.notice import Notice
from ...cad.records import read_part

SELECTION = "<selection>"  # a pattern for what is selected
_COUNTER = re.compile(r"\.\d{3,}$")


def matcher(pattern: str) -> Callable[[str], bool]:
    """A name such as "Nut [M8]" also matches itself."""
    folded = pattern.casefold()
    match = re.compile(fnmatch.translate(folded)).match
    return cache(lambda name: name.casefold() == folded or bool(match(name.casefold())))


def plain_name(name: str) -> str:
    """Without the number by which Blender tells equal names apart."""
    return _COUNTER.sub("", name)


class Names:
    def __init__(self, objects: Iterable[Any]) -> None:
        self.objects = list(objects)
        self.children: dict[Any, list[Any]] = {}  # `Object.children` searches the whole file
        for obj in self.objects:
            self.children.setdefault(obj.parent, []).append(obj)

    @cached_property
    def of_objects(self) -> dict[Any, tuple[str, ...]]:
        return {obj: _names(obj) for obj in self.objects}

    def matching(self, *patterns: str) -> list[Any]:
        if patterns == (SELECTION,):
            return self.below(obj for obj in self.objects if obj.select_get())
        matchers = list(map(matcher, patterns))
        named = self.of_objects.items()
        return self.below(
            obj for obj, names in named if any(any(map(it, names)) for it in matchers)
        )

    def below(self, objects: Iterable[Any]) -> list[Any]:
        """With themselves."""
        found, waiting = {}, list(objects)  # type: dict[Any, None], list[Any]
        while waiting:
            if (obj := waiting.pop()) not in found:
                found[obj] = None
                waiting += self.children.get(obj, ())
        return list(found)


def unmatched(pattern: str, names: Names) -> Notice:
    known = {name.casefold(): name for each in names.of_objects.values() for name in each if name}
    word = pattern.casefold().strip("*")
    near = [it for it in known if word in it] or difflib.get_close_matches(word, known, 1)
    advice = f'; the nearest name is "{known[min(near, key=len)]}"' if near else ""
    return Notice.of("Pattern", pattern, f"matches no part{advice}")


def _names(obj: Any) -> tuple[str, ...]:
    name, part = obj.name, read_part(obj)
    return (name, *filter(None, part.names)) if part else (name, plain_name(name))
