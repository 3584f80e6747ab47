"""What the command line says while it works. It all goes to standard error."""

import ctypes
import io
import os
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, redirect_stderr, redirect_stdout
from functools import cache
from typing import TextIO

from ...common import Progress
from ...scratch import scratch_folder
from .signals import stop_if_interrupted

_QUIET_SECONDS = 1.0  # work shorter than this shows no progress
_detours: list[TextIO] = []  # while Blender is silenced, the first of these reaches the user
_bar_width = 0  # of the bar that is on show


def allow_any_text() -> None:
    """Let no file's name fail to print. Windows gives pipes a code page of a few letters."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            if sys.platform == "win32" and "PYTHONIOENCODING" not in os.environ:
                stream.reconfigure(encoding="utf-8", errors="backslashreplace")
            elif stream.errors == "strict":
                stream.reconfigure(errors="backslashreplace")


def tell(text: str) -> None:
    """One line, whatever a file's name holds."""
    _close_bar()
    _write("".join(letter if letter.isprintable() else " " for letter in text) + "\n")


def progress_bar(label: str) -> Progress:
    """A bar on a terminal; in a log, a line every few seconds."""
    on_terminal = _to_user().isatty()
    due = time.monotonic() + (_QUIET_SECONDS if on_terminal else 2 * _QUIET_SECONDS)

    def show(fraction: float) -> None:
        global _bar_width
        nonlocal due
        stop_if_interrupted()
        if time.monotonic() < due:
            return
        due = time.monotonic() + (0.1 if on_terminal else 3.0)
        if on_terminal:
            bar = f"{label} [{'#' * round(24 * fraction):<24}] {fraction:4.0%}".ljust(_bar_width)
            _write(f"\r{bar}")
            _bar_width = len(bar)
        else:
            tell(f"{label}: {fraction:.0%}")

    return show


@contextmanager
def blender_silenced() -> Iterator[Callable[[], str]]:
    """Keep Blender's own chatter from the user. Yields a function that returns it."""
    with scratch_folder() as folder, (folder / "log").open("a+b") as log, ExitStack() as undo:

        def chatter() -> str:
            _flush()
            log.seek(0)
            return log.read().decode(errors="replace")

        _flush()
        undo.callback(stop_if_interrupted)
        undo.callback(_close_bar)
        encoding = _to_user().encoding
        detour = os.fdopen(os.dup(2), "w", encoding=encoding, errors="backslashreplace")
        _detours.append(undo.enter_context(detour))
        undo.callback(_detours.pop)
        for descriptor in (1, 2):
            original = os.dup(descriptor)
            undo.callback(os.close, original)
            undo.callback(os.dup2, original, descriptor)
            os.dup2(log.fileno(), descriptor)
        # On a Windows console, Python's own streams can write to nothing else.
        undo.enter_context(redirect_stdout(_plain_stream(1)))
        undo.enter_context(redirect_stderr(_plain_stream(2)))
        undo.callback(_flush)
        yield chatter


@cache
def _plain_stream(descriptor: int) -> TextIO:
    """It stays open, because Blender's importers keep the stream that they first saw."""
    file = io.FileIO(descriptor, "w", closefd=False)
    return io.TextIOWrapper(file, "utf-8", "backslashreplace", write_through=True)


def _flush() -> None:
    sys.stdout.flush()
    sys.stderr.flush()
    # Blender prints through C's own buffers.
    ctypes.CDLL("ucrtbase" if sys.platform == "win32" else None).fflush(None)


def _close_bar() -> None:
    """With spaces, since a Windows console shows escape codes as text."""
    global _bar_width
    if _bar_width:
        _write(f"\r{' ' * _bar_width}\r")
        _bar_width = 0


def _to_user() -> TextIO:
    return _detours[0] if _detours else sys.stderr


def _write(text: str) -> None:
    print(text, end="", file=_to_user(), flush=True)
