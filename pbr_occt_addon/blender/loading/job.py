"""What every reader is given."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ...common import Progress, no_progress
from ..cad.options import CadOptions


@dataclass(frozen=True)
class Job:
    path: Path
    scene: Any  # which has its picture's size already
    cad: CadOptions = field(default_factory=CadOptions)  # whose `up` is for any model
    progress: Progress = no_progress


# Returns warnings, or raises `InputError`. Both read on from the file's name.
Reader = Callable[[Job], list[str]]
