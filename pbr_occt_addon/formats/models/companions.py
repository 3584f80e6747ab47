"""Finds the files that a model names, which were often saved on another machine."""

import os
import re
from pathlib import Path


def find_companion(folder: Path, name: str) -> Path | None:
    """As named, with either slash and in any case; or else by ever fewer of its folders."""
    name = name.strip().strip('"')
    parts = [part for part in re.split(r"[\\/]", name) if part]
    # Unlike `Path.is_file`, this takes a name that is too long for a missing file.
    if os.path.isfile(folder / name):  # noqa: PTH113
        return folder / name
    tails = (_descend(folder, parts[start:]) for start in range(len(parts)))
    return next(filter(None, tails), None)


def _descend(path: Path, parts: list[str]) -> Path | None:
    for part in parts:
        if os.path.exists(path / part):  # noqa: PTH110
            path /= part
            continue
        words = part.casefold().split()
        alike = [each for each in path.glob("*") if each.name.casefold().split() == words]
        if not alike:
            return None
        path = min(alike)
    return path if path.is_file() else None
