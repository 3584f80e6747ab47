"""What every reader is given."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ...common import Progress, no_progress


@dataclass(frozen=True)
class Job:
    path: Path
    scene: Any  # which has its picture's size already
    fineness: str = "MEDIUM"
    progress: Progress = no_progress


# Returns warnings, or raises `InputError`. Both read on from the file's name.
Reader = Callable[[Job], list[str]]
