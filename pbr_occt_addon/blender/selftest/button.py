"""The self-test in the Render properties.

It runs in a Blender of its own, so it cannot touch the open file, even if the driver crashes.
"""

from typing import Any

import bpy
import gpu

from ...child import LAUNCHER, Child, script_command
from ...common import UserError
from ...progress import Steps
from ..ui.panel_base import EnginePanel, paragraph
from ..ui.stepped_operator import SteppedOperator
from .cases import CASES
from .report import FAILED, PASSED, TITLE

TIME_LIMIT = 300  # seconds
_QUOTED_LINES = 15  # of what a Blender that crashed said last

last_report: list[str] = []  # its last line is the verdict


class PBR_OCCT_OT_selftest(SteppedOperator, bpy.types.Operator):
    """Render small scenes with known answers, to tell whether the graphics driver works"""

    bl_idname = "pbr_occt.selftest"
    bl_label = "Run Self-Test"
    locks_interface = False

    def steps(self, context: Any) -> Steps[None]:
        last_report.clear()
        last_report.extend((yield from _report_of_child()))
        print(*last_report, sep="\n", flush=True)
        if not _has_passed():
            raise UserError(last_report[-1])
        self.report({"INFO"}, last_report[-1])


class PBR_OCCT_OT_copy_selftest(bpy.types.Operator):
    """Copy the self-test's report, for a bug report"""

    bl_idname = "pbr_occt.copy_selftest"
    bl_label = "Copy Report"
    bl_options = {"INTERNAL"}

    def execute(self, context: Any) -> Any:
        context.window_manager.clipboard = "\n".join(last_report)
        return {"FINISHED"}


class PBR_OCCT_PT_selftest(EnginePanel, bpy.types.Panel):
    bl_label = "Self-Test"
    bl_options = {"DEFAULT_CLOSED"}
    bl_order = 10

    def draw(self, context: Any) -> None:
        layout: Any = self.layout
        layout.operator(PBR_OCCT_OT_selftest.bl_idname, icon="PLAY")
        if last_report:
            box = layout.box()
            title, icon = ("Passed", "CHECKMARK") if _has_passed() else ("Failed", "ERROR")
            box.label(text=title, icon=icon)
            for line in last_report[1:]:
                if not line.startswith((PASSED, " ")):
                    paragraph(box, context, " ".join(line.split()))
            box.operator(PBR_OCCT_OT_copy_selftest.bl_idname, icon="COPYDOWN")


def _has_passed() -> bool:
    return last_report[-1].startswith("Passed")


def _command() -> list[object]:
    # The back end in use need not be the factory's.
    backend = (
        () if bpy.app.background else ("--gpu-backend", gpu.platform.backend_type_get().lower())
    )
    return [*script_command(bpy.app.binary_path, LAUNCHER, *backend), "--", "__main__", "selftest"]


def _report_of_child() -> Steps[list[str]]:
    with Child(_command()) as child:
        for _ in child.waiting(TIME_LIMIT):
            yield sum(it.startswith((PASSED, FAILED)) for it in child.lines("output")) / len(CASES)
        status, lines, errors = child.process.returncode, child.lines("output"), child.lines()
    lines = lines[lines.index(TITLE) :] if TITLE in lines else [TITLE, *lines]
    if lines[-1].startswith(("Passed", "Failed")):
        return lines
    cause = f"took over {TIME_LIMIT} s" if status is None else f"ended with status {status}"
    return [*lines, *errors[-_QUOTED_LINES:], f"Failed: the test's Blender {cause}."]


CLASSES = (PBR_OCCT_OT_selftest, PBR_OCCT_OT_copy_selftest, PBR_OCCT_PT_selftest)
