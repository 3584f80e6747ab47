"""Finds the files that a model names, which were often saved on another machine."""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

from ...scratch import readable

_found: ContextVar[list[Path] | None] = ContextVar("found", default=None)


@contextmanager
def noting_companions(found: list[Path]) -> Iterator[None]:
    """Adds each file that is found within, even for a model that is then refused."""
    earlier = _found.set(found)
    try:
        yield
    finally:
        _found.reset(earlier)


def find_companion(folder: Path, name: str) -> Path | None:
    """As named, with either slash and in any case; or else by ever fewer of its folders."""
    name = name.strip().strip('"')
    parts = [part for part in re.split(r"[\\/]", name) if part]
    # Unlike `Path.is_file`, this takes a name that is too long for a missing file.
    is_there = os.path.isfile(folder / name)  # noqa: PTH113
    tails = (_descend(folder, parts[start:]) for start in range(len(parts)))
    path = folder / name if is_there else next(filter(None, tails), None)
    if path and (found := _found.get()) is not None:
        found.append(path)
    return path


def _descend(path: Path, parts: list[str]) -> Path | None:
    for part in parts:
        if os.path.exists(path / part):  # noqa: PTH110
            path /= part
            continue
        words = part.casefold().split()
        alike = [each for each in path.glob("*") if readable(each.name).casefold().split() == words]
        if not alike:
            return None
        path = min(alike)
    return path if path.is_file() else None
