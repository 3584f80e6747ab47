"""Runs a final render's GPU work on the interface's thread, a short step at a time.

Blender can give the render thread a context of its own, but it then holds the drawing lock until
the render ends: the first viewport to redraw freezes the window, and Esc with it.
"""

import queue
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import Any, TypeVar

import bpy

from ...common import Cancelled
from ...render.gpu.compat import is_context_current

T = TypeVar("T")

_IDLE_POLL = 0.05  # seconds. A timer cannot safely be started from another thread.
_TURN = 0.03  # of work, before the interface gets its turn
_requests: queue.SimpleQueue[tuple[Callable[[], Any], Future[Any]]] = queue.SimpleQueue()
_serving = threading.Event()


def call(work: Callable[[], T], is_cancelled: Callable[[], bool]) -> T:
    """The interface may itself be waiting for the render to stop, hence `is_cancelled`."""
    if _is_on_gpu_thread():
        return work()
    outcome: Future[T] = Future()
    _requests.put((work, outcome))
    while not wait([outcome], timeout=0.05).done:
        if (not _serving.is_set() or is_cancelled()) and outcome.cancel():
            raise Cancelled
    return outcome.result()


def post(work: Callable[[], None]) -> None:
    """`call`, without the wait, for work that is due even after a cancel."""
    if _is_on_gpu_thread():
        work()
    else:
        _requests.put((work, Future()))


def _is_on_gpu_thread() -> bool:
    return bpy.app.background or threading.current_thread() is threading.main_thread()


def _serve() -> float:
    if _requests.empty():
        return _IDLE_POLL
    if not is_context_current():
        _redraw_windows()
        return _IDLE_POLL
    end = time.monotonic() + _TURN
    while time.monotonic() < end:
        try:
            work, outcome = _requests.get(timeout=0.005)
        except queue.Empty:
            break
        if outcome.set_running_or_notify_cancel():
            try:
                outcome.set_result(work())
            except Exception as error:  # noqa: BLE001 (raised again in the thread that waits)
                outcome.set_exception(error)
    return 0.0


def _redraw_windows() -> None:
    """Drawing makes a window's context current again."""
    manager: Any = bpy.context.window_manager
    for window in manager.windows:
        for area in window.screen.areas:
            area.tag_redraw()


def register() -> None:
    if not bpy.app.background:
        _serving.set()
        bpy.app.timers.register(_serve, persistent=True)


def unregister() -> None:
    _serving.clear()
    if bpy.app.timers.is_registered(_serve):
        bpy.app.timers.unregister(_serve)
