"""`export_occt`, and its place under File > Export."""

# Blender declares properties as annotations that are calls.
# mypy: disable-error-code="valid-type"

from pathlib import Path
from typing import Any

import bpy
from bpy.props import BoolProperty, StringProperty

from ...common import InputError
from ...progress import Steps
from ...sync.compat import RELATIVE_PATHS
from ..ui.stepped_operator import SteppedOperator
from .export import FILES, export_steps
from .mend.report import summary

_MENU: Any = bpy.types.TOPBAR_MT_file_export


class PBR_OCCT_OT_export_occt(SteppedOperator, bpy.types.Operator):
    """Write the model, world, camera and lamps for an OCCT application, and a Draw script"""

    bl_idname = "pbr_occt.export_occt"
    bl_label = "Export for OCCT"

    directory: StringProperty(name="Folder", subtype="DIR_PATH", options=RELATIVE_PATHS)
    mend: BoolProperty(
        name="Mend",
        description="Bake or replace what OCCT would drop, in the exported copy only",
    )
    filter_folder: BoolProperty(default=True, options={"HIDDEN"})

    def invoke(self, context: Any, event: Any) -> Any:
        context.window_manager.fileselect_add(self)
        return {"RUNNING_MODAL"}

    def steps(self, context: Any) -> Steps[None]:
        if not self.directory:
            raise InputError("choose a folder to export to")
        if self.directory.startswith("//") and not bpy.data.filepath:
            raise InputError(f"{self.directory}: is relative to a file that is not saved yet")
        folder = Path(bpy.path.abspath(self.directory))
        outcomes = yield from export_steps(context, folder, mend=self.mend)
        for outcome in outcomes:
            self.report({"INFO" if outcome.verdict == "Mended" else "WARNING"}, str(outcome))
        mends = f". {summary(outcomes)}" if self.mend else ""
        self.report({"INFO"}, f"Wrote {', '.join(FILES)} to {folder}{mends}")


def _menu_entry(menu: Any, context: Any) -> None:
    menu.layout.operator(PBR_OCCT_OT_export_occt.bl_idname, text="OCCT Scene (folder)")


CLASSES = (PBR_OCCT_OT_export_occt,)


def register() -> None:
    _MENU.append(_menu_entry)


def unregister() -> None:
    _MENU.remove(_menu_entry)
