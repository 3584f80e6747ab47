"""A viewport's bake, which advances between redraws and which Esc cancels."""

import time
from collections.abc import Callable, Hashable
from typing import Any
from weakref import WeakSet

from ...common import UserError
from ...scene.notice import Notice

_LEAST, _MOST = 0.02, 0.1  # seconds of a redraw
_CANCELLED = Notice("World", "its bake was cancelled, so the lighting is rough; press Bake All")

_viewports: "WeakSet[LiveBake]" = WeakSet()


class _Run:
    """A job under way. Viewports that want the same work share one."""

    def __init__(self, work: Hashable, job: Any) -> None:
        self.work, self._job = work, job
        self._steps = self._job.steps()
        self._result: Any = None
        self._paused_at = time.monotonic()
        self.status: str | None = "Baking"
        self.notices: tuple[Notice, ...] = ()

    @property
    def best(self) -> Any:
        return self._result or self._job.preview

    def advance(self) -> None:
        # As long as the drawing took, so that a slow driver does not starve the bake.
        now = time.monotonic()
        deadline = now + min(max(now - self._paused_at, _LEAST), _MOST)
        while self.status and time.monotonic() < deadline:
            self.status = None  # which it stays after any error
            try:
                fraction = next(self._steps)
            except StopIteration as end:
                self._result = end.value
            except UserError as error:
                self.notices = (Notice("World", str(error)),)
            else:
                self.status = f"{self._job.activity}: {fraction:.0%} (Esc cancels)"
        self._paused_at = time.monotonic()

    def cancel(self) -> None:
        if self.status:
            self._steps.close()
            self.status, self.notices = None, (_CANCELLED,)


class LiveBake:
    """A base class. A job has `steps()`, an `activity` in words, and a rough `preview` or None."""

    def __init__(self) -> None:
        self._run: _Run | None = None
        _viewports.add(self)

    @property
    def status(self) -> str | None:
        """What is being done. The viewport must redraw for as long as there is something."""
        return self._run.status if self._run else None

    def close(self) -> None:
        self._leave_run()

    def _turn_to(self, work: Hashable, job: Callable[[], Any]) -> bool:
        """False if that is the work in hand."""
        if self._run and self._run.work == work:
            return False
        self._leave_run()
        runs = (other._run for other in _viewports if other._run and other._run.status)
        self._run = next((run for run in runs if run.work == work), None) or _Run(work, job())
        return True

    def _advance(self) -> tuple[Any, tuple[Notice, ...]]:
        """The best result so far, or None, and why it will get no better."""
        if self._run is None:
            return None, ()
        self._run.advance()
        return self._run.best, self._run.notices

    def _leave_run(self) -> None:
        run, self._run = self._run, None
        if run and all(other._run is not run for other in _viewports):
            run.cancel()


def is_baking() -> bool:
    return any(viewport.status for viewport in _viewports)


def cancel_all() -> None:
    for viewport in _viewports:
        if viewport._run:
            viewport._run.cancel()
