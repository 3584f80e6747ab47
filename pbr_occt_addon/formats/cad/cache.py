"""Keeps the meshes of the files that the command read last, since it is often run again."""

import hashlib
import json
import os
import shutil
import sys
import tempfile
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path
from typing import TYPE_CHECKING

from ...shipped import version
from .options import FILES, ReadOptions

if TYPE_CHECKING:
    from .assembly import Assembly

VARIABLE = "PBR_OCCT_CACHE"  # names the folder, or is "off"
MOST_BYTES = 500e6
_LEAST_BYTES = 100e3  # of a file that is worth it
_folder: ContextVar[Path | None] = ContextVar("folder", default=None)


@contextmanager
def caching_meshes(usual: Path | None = None) -> Iterator[None]:
    chosen = os.environ.get(VARIABLE)
    folder = None if chosen == "off" else Path(chosen) if chosen else usual or _system_folder()
    earlier = _folder.set(folder and folder / "meshes")
    try:
        yield
    finally:
        _folder.reset(earlier)


def entry_for(path: Path, options: ReadOptions) -> Path | None:
    """Named by the file's name and bytes, the options, and the code that meshes."""
    folder = _folder.get()
    if folder is None or path.stat().st_size < _LEAST_BYTES:
        return None
    code = [it.stat().st_mtime_ns for it in sorted(Path(__file__).parent.rglob("*.py"))]
    with path.open("rb") as file:
        content = hashlib.file_digest(file, "sha256").hexdigest()
    key = json.dumps([content, path.name, vars(options), version(), code])
    return folder / hashlib.sha256(key.encode()).hexdigest()[:32]


def load(folder: Path) -> "Assembly":
    from .assembly import load_assembly  # and numpy, for which OCCT's process need not wait

    return load_assembly(folder)


def recall(entry: Path | None) -> "Assembly | None":
    # One that is missing or damaged is made again.
    with suppress(OSError, ValueError, KeyError, EOFError, zipfile.BadZipFile):
        if entry:
            os.utime(entry)
            return load(entry)
    return None


def remember(entry: Path | None, written: Path, assembly: "Assembly") -> None:
    """Not a file that names others, since those may change, or turn up."""
    size = sum((written / name).stat().st_size for name in FILES)
    if entry is None or assembly.names_other_files or size > MOST_BYTES / 2:
        return
    with suppress(OSError):  # with no room or no rights, the command only takes longer next time
        entry.parent.mkdir(parents=True, exist_ok=True)
        _shrink(entry.parent, MOST_BYTES - size)
        with tempfile.TemporaryDirectory(dir=entry.parent) as staging:
            (whole := Path(staging, "whole")).mkdir(0o700)
            for name in FILES:
                shutil.copyfile(written / name, whole / name)
            shutil.rmtree(entry, ignore_errors=True)
            whole.rename(entry)


def _shrink(folder: Path, room: float) -> None:
    """Drops those that were used the longest ago."""
    entries = [it for it in folder.iterdir() if len(it.name) == 32 and (it / FILES[0]).exists()]
    for entry in sorted(entries, key=lambda it: -it.stat().st_mtime_ns):
        room -= sum(it.stat().st_size for it in entry.iterdir())
        if room < 0:
            shutil.rmtree(entry, ignore_errors=True)


def _system_folder() -> Path | None:
    home = os.path.expanduser("~")  # noqa: PTH111 (`Path.home` raises for a user who has none)
    places = {"win32": os.environ.get("LOCALAPPDATA", ""), "darwin": f"{home}/Library/Caches"}
    place = Path(places.get(sys.platform, os.environ.get("XDG_CACHE_HOME") or f"{home}/.cache"))
    return place / "pbr-occt" if place.is_absolute() else None
