"""Tells which nodes of a file's new revision are which of the old one."""

import re
from collections.abc import Hashable, Sequence

import numpy as np

from .records import TreeNode

_REVISION = re.compile(r" v\d+(?=$|:)")  # Fusion's, as in "Arm v14:1"


def matches(old: list[TreeNode], new: list[TreeNode]) -> dict[int, int]:
    """The old number for each new one that has any."""
    found: dict[int, int] = {}
    old_children, new_children = _children(old), _children(new)
    names = [list(map(_name, each)) for each in (old, new)]
    places = [list(zip(names[at], _places(it), strict=True)) for at, it in enumerate((old, new))]

    def pair(olds: list[int], news: list[int], keys: Sequence[Sequence[Hashable]]) -> None:
        waiting: dict[Hashable, list[int]] = {}
        for number in reversed(olds):
            if number not in taken:
                waiting.setdefault(keys[0][number], []).append(number)
        for number in news:
            if number not in found and (alike := waiting.get(keys[1][number])):
                found[number] = alike.pop()
                taken.add(found[number])

    def descend() -> None:
        for number in range(len(new)):  # a parent comes before its children
            if number in found and number in new_children:
                siblings(old_children.get(found[number], []), new_children[number])

    def siblings(olds: list[int], news: list[int]) -> None:
        # Of equal names, first those that have not moved: one from the middle may be gone.
        pair(olds, news, places)
        pair(olds, news, names)

    taken: set[int] = set()
    old_roots, new_roots = old_children[None], new_children[None]
    siblings(old_roots, new_roots)
    if len(old_roots) == len(new_roots) == 1:  # which is often named after the revision
        pair(old_roots, new_roots, [[it.has_mesh for it in each] for each in (old, new)])
    descend()
    # What is left may have gone into another assembly.
    siblings(*([at for at, it in enumerate(each) if not it.has_mesh] for each in (old, new)))
    descend()
    siblings(list(range(len(old))), list(range(len(new))))
    return found


def _name(node: TreeNode) -> tuple[str, bool]:
    return _REVISION.sub("", node.name), node.has_mesh


def _places(nodes: list[TreeNode]) -> list[bytes]:
    return (np.round([it.matrix for it in nodes], 6) + 0.0).view("V96").ravel().tolist()  # no -0


def _children(nodes: list[TreeNode]) -> dict[int | None, list[int]]:
    children: dict[int | None, list[int]] = {}
    for number, node in enumerate(nodes):
        children.setdefault(node.parent, []).append(number)
    return children
