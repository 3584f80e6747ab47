"""Expands * and ? in the names of inputs, which Windows's shells leave to the command."""

import argparse
import glob
import os
from pathlib import Path

from ...common import InputError


def expand_inputs(arguments: argparse.Namespace) -> None:
    """Every path but `output` is an input. A list takes all matches, and a lone path just one."""
    for name, value in vars(arguments).items():
        if isinstance(value, list) and all(isinstance(each, Path) for each in value):
            setattr(arguments, name, [path for each in value for path in _matches(each)])
        elif isinstance(value, Path) and name != "output":
            found = _matches(value)
            if len(found) > 1:
                raise InputError(f"{value}: matches {len(found)} files, and only one can be used")
            setattr(arguments, name, found[0])


def _matches(path: Path) -> list[Path]:
    rest = str(path).removeprefix(path.drive)  # the drive of a long Windows path holds a ?
    if not {"*", "?"} & set(rest) or os.path.lexists(path):
        return [path]
    # Brackets are common in names, and mean nothing to Windows.
    pattern = path.drive + rest.replace("[", "[[]")
    found = sorted(glob.glob(pattern))  # noqa: PTH207 (`Path.glob` takes no absolute pattern)
    if not found:
        raise InputError(f"{path}: no such file")
    return [Path(each) for each in found]
