"""Catches all that Blender prints, and picks out what matters."""

import ctypes
import io
import os
import re
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, redirect_stderr, redirect_stdout
from functools import cache
from typing import TextIO

from ..scratch import needing_room

_PREFIX = re.compile(
    r"^(?:[\d:.]+ +[\w.]* *\| *)?(?:(?:WARN(?:ING)?|ERROR|Warning|Error)\b[:!]? *)*"
)
_ROUTINE = re.compile(
    r"(?i)^(?:info\b|debug\b|read (?:blend|library|prefs)|timer "
    r"|data are loaded|gltf import finished|blender create mesh|draco ?decoder|location: "
    r"|color management: using|using ocio)|\| info|egl_|libegl|^'.*' is available, draco"
    r"|(?:obj|stl|usd|fbx|alembic) import of .* took|^fbx (?:version|import)|^import finished"
    r"|^\+-+|^\| |^collada import|^loaded image from"
)
# With Wine's own C++ library, stray memory precedes an import's time: mostly this many bytes.
_STRAY_BYTES = 7


@contextmanager
def captured() -> Iterator[Callable[[], str]]:
    """Yields a function that returns what has been printed, by Python or by C."""
    with tempfile.TemporaryFile("a+b") as log, needing_room(), ExitStack() as undo:

        def chatter() -> str:
            flush()
            log.seek(0)
            return log.read().decode(errors="replace")

        flush()
        for descriptor in (1, 2):
            original = os.dup(descriptor)
            undo.callback(os.close, original)
            undo.callback(os.dup2, original, descriptor)
            os.dup2(log.fileno(), descriptor)
        # On a Windows console, Python's own streams can write to nothing else.
        undo.enter_context(redirect_stdout(_plain_stream(1)))
        undo.enter_context(redirect_stderr(_plain_stream(2)))
        undo.callback(flush)
        yield chatter


@cache
def _plain_stream(descriptor: int) -> TextIO:
    """It stays open, because Blender's importers keep the stream that they first saw."""
    file = io.FileIO(descriptor, "w", closefd=False)
    return io.TextIOWrapper(file, "utf-8", "backslashreplace", write_through=True)


def flush() -> None:
    sys.stdout.flush()
    sys.stderr.flush()
    # Blender prints through C's own buffers.
    ctypes.CDLL("ucrtbase" if sys.platform == "win32" else None).fflush(None)


def complaints(printed: str) -> list[str]:
    """Lines that differ only in a number or a quoted name are told once, and counted."""
    kinds: dict[str, dict[str, None]] = {}
    for line in printed.splitlines():
        text = _PREFIX.sub("", line.strip())
        if len(text) > _STRAY_BYTES and not _ROUTINE.search(text):
            kinds.setdefault(re.sub(r"\d+|'.*'|\".*\"", "", text), {})[text] = None
    return [told for lines in kinds.values() for told in _shortened(list(lines))]


def _shortened(lines: list[str], most: int = 3) -> list[str]:
    return lines if len(lines) <= most else [f"{lines[0]} (and {len(lines) - 1} more like it)"]


def last_line(report: str) -> str:
    """The cause in an operator's report, which may be a whole traceback."""
    lines = [line for line in report.splitlines() if line.strip()]
    lines = [line for line in lines if not line.startswith("Location:")] or ["no cause given"]
    return lines[-1].strip().removeprefix("Error: ")
