"""What the command line says while it works. It all goes to standard error."""

import io
import os
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, TextIO

from ...common import Progress, printable
from ..chatter import captured
from .signals import stop_if_interrupted

if TYPE_CHECKING:
    from ...scene.notice import Notice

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
    _write(printable(text) + "\n")


def tell_all(notices: Iterable["Notice"], prefix: str = "") -> None:
    for notice in notices:
        tell(f"{notice.level.title()}: {prefix}{notice}")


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
    with os.fdopen(
        os.dup(2), "w", encoding=_to_user().encoding, errors="backslashreplace"
    ) as detour:
        _detours.append(detour)
        try:
            with captured() as chatter:
                yield chatter
        finally:
            _close_bar()
            _detours.pop()
            stop_if_interrupted()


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
