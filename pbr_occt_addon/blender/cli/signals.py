"""Ctrl-C, and a farm's or a closed terminal's signal, which all end the command tidily."""

import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

_NAMES = ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK")
_GRACE = 2.0  # seconds for tidying up, in which another signal does nothing: `timeout` sends two

received: list[tuple[int, float]] = []  # each one's number and time


@contextmanager
def interruptible() -> Iterator[None]:
    received.clear()
    is_main = threading.current_thread() is threading.main_thread()
    numbers = [getattr(signal, name) for name in _NAMES if hasattr(signal, name) and is_main]
    heeded = [it for it in numbers if signal.getsignal(it) != signal.SIG_IGN]  # as under `nohup`
    earlier = {number: signal.signal(number, _interrupt) for number in heeded}
    try:
        yield
    finally:
        for number, handler in earlier.items():
            signal.signal(number, handler or signal.SIG_DFL)


def stop_if_interrupted() -> None:
    """Blender swallows the exception if it is raised in an engine, an importer or a handler."""
    if received:
        raise KeyboardInterrupt


def _interrupt(number: int, frame: Any) -> None:
    if not received or time.monotonic() > received[-1][1] + _GRACE:
        received.append((number, time.monotonic()))
        raise KeyboardInterrupt
