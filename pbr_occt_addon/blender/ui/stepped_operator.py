"""An operator that blocks in a script, and from the interface shows progress and obeys Esc."""

import time
from typing import Any

import bpy

from ...common import UserError
from ...progress import Steps, finish
from ..gpu.context import regain_context
from .panel_base import redraw_panels

_BUDGET = 0.03  # seconds of work between two events
_REDRAW_INTERVAL = 0.25  # with a software driver, redraws take their time from the work

running: list["SteppedOperator"] = []


class SteppedOperator:
    """A mixin. A subclass gives `steps`, which may raise `UserError`."""

    locks_interface = True  # so that the scene stays as it is until the work ends
    bl_label: str
    options: Any
    report: Any

    def steps(self, context: Any) -> Steps[None]:
        raise NotImplementedError

    def execute(self, context: Any) -> Any:
        regain_context()  # a file browser has just closed, for one
        self._steps = self.steps(context)
        try:
            if bpy.app.background or not self.options.is_invoke:
                finish(self._steps)
                return {"FINISHED"}
            self.fraction = next(self._steps)  # while `context` is still valid
        except StopIteration:
            return {"FINISHED"}
        except UserError as error:
            return self._fail(error)
        self._timer = context.window_manager.event_timer_add(0.01, window=context.window)
        context.window_manager.modal_handler_add(self)
        self._shown_at = time.monotonic()
        running.append(self)
        return {"RUNNING_MODAL"}

    def modal(self, context: Any, event: Any) -> Any:
        going_on = {"RUNNING_MODAL" if self.locks_interface else "PASS_THROUGH"}
        if self not in running or (event.type, event.value) == ("ESC", "PRESS"):
            self.cancel(context)
            self.report({"INFO"}, f"{self.bl_label}: cancelled")
            return {"CANCELLED"}
        if event.type != "TIMER":
            return going_on
        regain_context()
        is_over, deadline = True, time.monotonic() + _BUDGET
        try:
            while time.monotonic() < deadline:
                self.fraction = next(self._steps)
            is_over = False
        except StopIteration:
            return {"FINISHED"}
        except UserError as error:
            return self._fail(error)
        finally:
            if is_over:
                self.cancel(context)
        if deadline > self._shown_at + _REDRAW_INTERVAL:
            self._shown_at = deadline
            context.workspace.status_text_set(f"{self.bl_label}: {self.fraction:.0%} (Esc cancels)")
            redraw_panels()
        return going_on

    def cancel(self, context: Any) -> None:
        """Blender calls this too, when it loads a file or closes the window."""
        if self in running:
            running.remove(self)
            self._steps.close()
            context.window_manager.event_timer_remove(self._timer)
            if context.workspace:
                context.workspace.status_text_set(None)
            redraw_panels()

    def _fail(self, error: UserError) -> set[str]:
        self.report({"ERROR"}, str(error))
        return {"CANCELLED"}


def unregister() -> None:
    for operator in running.copy():
        operator.cancel(bpy.context)
