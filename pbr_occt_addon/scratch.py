"""Temporary folders, and stand-ins for names that a library cannot open."""

import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from .common import Cancelled, UserError

_LEAST_ROOM = 1 << 16  # bytes


@contextmanager
def needing_room() -> Iterator[None]:
    """Names a lack of room as such, whatever a library or a child process makes of it."""
    place = tempfile.gettempdir()
    try:
        yield
    except Exception as error:
        if isinstance(error, Cancelled) or shutil.disk_usage(place).free >= _LEAST_ROOM:
            raise
        advice = "the temporary folder is full; make room, or set TMPDIR"
        raise UserError(f"{place}: {advice}") from error


@contextmanager
def scratch_folder() -> Iterator[Path]:
    # On Windows, a crash reporter or a console's host can keep the files open for a while.
    make = partial(tempfile.TemporaryDirectory, prefix="pbr-occt-", ignore_cleanup_errors=True)
    with needing_room(), make() as folder, needing_room():  # before the removal makes room
        yield Path(folder)


def readable(name: str) -> str:
    """Linux allows any bytes in a name. Those that are not UTF-8 are most often Western."""
    try:
        return os.fsencode(name).decode()
    except UnicodeDecodeError:
        return os.fsencode(name).decode("cp1252", errors="replace")


def plain_path(path: Path, scratch: Path) -> Path:
    """An absolute path to the same file, with no backslash in a name and only UTF-8.

    If need be, it leads through links in `scratch`, among which relative paths still work.
    """
    real = path.absolute()
    names = [readable(name).replace("\\", "_") for name in real.parts[1:]]
    if os.name == "nt" or names == list(real.parts[1:]):
        return real
    real = real.parent.resolve() / real.name
    place = Path(tempfile.mkdtemp(dir=scratch))
    for each in [*reversed(real.parents), real][1:]:
        name = readable(each.name).replace("\\", "_")
        for sibling in each.parent.glob("*"):
            if sibling.name != name:
                (place / sibling.name).symlink_to(sibling)
        place /= name
        place.symlink_to(real) if each == real else place.mkdir()
    return place
