"""The self-test in the Render properties.

It runs in a Blender of its own, so it cannot touch the open file, even if the driver crashes.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import bpy
import gpu

from ...common import UserError
from ...progress import Steps
from ..ui.panel_base import EnginePanel, paragraph
from ..ui.stepped_operator import SteppedOperator
from .cases import CASES
from .report import FAILED, PASSED, TITLE

TIME_LIMIT = 300  # seconds
_CHILD = Path(__file__).with_name("child.py")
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


def _command() -> list[str]:
    if not bpy.app.binary_path:  # the wheel
        return [sys.executable, "-P", str(_CHILD)]
    options = ["--background", "--factory-startup", "--python-exit-code", "70"]
    if not bpy.app.background:  # the back end in use, which need not be the factory's
        options += ["--gpu-backend", gpu.platform.backend_type_get().lower()]
    return [bpy.app.binary_path, *options, "--python", str(_CHILD)]


def _report_of_child() -> Steps[list[str]]:
    # On Windows, a crash reporter or a console's host can keep the files open for a while.
    with tempfile.TemporaryDirectory(prefix="pbr-occt-", ignore_cleanup_errors=True) as folder:
        out, errors = Path(folder, "out"), Path(folder, "errors")
        child = _start(out, errors)
        end = time.monotonic() + TIME_LIMIT
        try:
            while child.poll() is None and time.monotonic() < end:
                yield sum(it.startswith((PASSED, FAILED)) for it in _lines(out)) / len(CASES)
                time.sleep(0.01)
            status = child.poll()
        finally:
            child.kill()
            child.wait()
        lines = _lines(out)
        lines = lines[lines.index(TITLE) :] if TITLE in lines else [TITLE, *lines]
        if lines[-1].startswith(("Passed", "Failed")):
            return lines
        cause = f"took over {TIME_LIMIT} s" if status is None else f"ended with status {status}"
        return [*lines, *_lines(errors)[-_QUOTED_LINES:], f"Failed: the test's Blender {cause}."]


def _start(out: Path, errors: Path) -> subprocess.Popen[bytes]:
    with out.open("wb") as stdout, errors.open("wb") as stderr:
        return subprocess.Popen(
            _command(),
            stdin=subprocess.DEVNULL,
            stdout=stdout,
            stderr=stderr,
            # Whatever a killed Blender leaves goes with the folder.
            env=os.environ | dict.fromkeys(("TMPDIR", "TEMP"), str(out.parent)),
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )


def _lines(path: Path) -> list[str]:
    return path.read_text("utf-8", "replace").splitlines()


CLASSES = (PBR_OCCT_OT_selftest, PBR_OCCT_OT_copy_selftest, PBR_OCCT_PT_selftest)
