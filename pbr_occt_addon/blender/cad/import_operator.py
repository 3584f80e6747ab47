"""`import_cad`: under File > Import, and for a file that is dropped on the window."""

# Blender declares properties as annotations that are calls.
# mypy: disable-error-code="valid-type"

from pathlib import Path
from typing import Any

import bpy
from bpy.props import CollectionProperty, EnumProperty, StringProperty

from ...common import InputError, UserError
from ...formats.cad.library import NO_LIBRARY, has_library
from ...formats.cad.options import ReadOptions
from ...formats.cad.reader import read_steps
from ...formats.cad.signatures import KINDS, model_name
from ...progress import Steps, between, in_turn
from ...sync.compat import RELATIVE_PATHS
from ..ui.stepped_operator import SteppedOperator
from .objects import add_steps

_MENU: Any = bpy.types.TOPBAR_MT_file_import
_UNSAVED: Any = {"HIDDEN", "SKIP_SAVE"}


def import_steps(
    path: Path, fineness: str, scene: Any, parent: Any
) -> Steps[tuple[Any, list[str]]]:
    """Returns the new collection in `parent`, and warnings."""
    assembly = yield from between(0, 0.9, read_steps(path, ReadOptions(fineness)))
    adding = add_steps(assembly, model_name(path), parent, scene.unit_settings.scale_length)
    return (yield from between(0.9, 1, adding)), assembly.warnings


class PBR_OCCT_OT_import_cad(SteppedOperator, bpy.types.Operator):
    """Import STEP, IGES or BREP files at their true size, with names, hierarchy and colours"""

    bl_idname = "pbr_occt.import_cad"
    bl_label = "Import CAD"
    bl_options = {"UNDO"}

    filepath: StringProperty(
        name="File", subtype="FILE_PATH", options={"SKIP_SAVE"} | RELATIVE_PATHS
    )
    directory: StringProperty(subtype="DIR_PATH", options=_UNSAVED | RELATIVE_PATHS)
    files: CollectionProperty(type=bpy.types.OperatorFileListElement, options=_UNSAVED)
    filter_glob: StringProperty(default=";".join("*" + end for end in KINDS), options={"HIDDEN"})
    fineness: EnumProperty(
        name="Fineness",
        description="How closely the triangles follow curved faces",
        default="MEDIUM",
        items=(
            ("COARSE", "Coarse", "For large assemblies"),
            ("MEDIUM", "Medium", "Round at the size of a screen"),
            ("FINE", "Fine", "For close-ups"),
        ),
    )

    @classmethod
    def poll(cls, context: Any) -> bool:
        return context.scene.library is None

    def invoke(self, context: Any, event: Any) -> Any:
        if self._paths():  # dropped
            return self.execute(context)
        if not has_library():
            return self._fail(UserError(NO_LIBRARY))
        context.window_manager.fileselect_add(self)
        return {"RUNNING_MODAL"}

    def steps(self, context: Any) -> Steps[None]:
        paths, scene, layer = self._paths(), context.scene, context.view_layer
        if not paths:
            raise InputError("give the file to read, as `filepath`")
        parent = context.collection
        if parent.library or parent.override_library:
            parent = scene.collection
        made = yield from in_turn([self._import(it, scene, parent, len(paths)) for it in paths])
        objects = [obj for collection in made if collection for obj in collection.objects]
        if not objects:
            raise InputError("none of the files could be imported")
        if bpy.context.mode == "OBJECT":
            _select(objects, layer)
            if self.options.is_invoke:
                _frame_selection()

    def _import(self, path: Path, scene: Any, parent: Any, count: int) -> Steps[Any]:
        try:
            collection, warnings = yield from import_steps(path, self.fineness, scene, parent)
        except UserError as error:
            if count == 1:
                raise
            self.report({"WARNING"}, str(error))  # a bad file does not stop the rest
            return None
        for warning in warnings:
            self.report({"WARNING"}, f"{path.name}: {warning}")
        return collection

    def _paths(self) -> list[Path]:
        names = [str(Path(self.directory, each.name)) for each in self.files if each.name]
        return [Path(bpy.path.abspath(name)) for name in names or [self.filepath] if name]


class PBR_OCCT_FH_cad(bpy.types.FileHandler):
    bl_idname = "PBR_OCCT_FH_cad"
    bl_label = "CAD"
    bl_import_operator = PBR_OCCT_OT_import_cad.bl_idname
    bl_file_extensions = ";".join(
        end for end in KINDS if end != ".zip"
    )  # which installs extensions

    @classmethod
    def poll_drop(cls, context: Any) -> bool:
        return context.area is not None and context.area.type in ("VIEW_3D", "OUTLINER")


def _select(objects: list[Any], layer: Any) -> None:
    for obj in list(layer.objects.selected):
        obj.select_set(False, view_layer=layer)
    for obj in objects:
        obj.select_set(True, view_layer=layer)
    layer.objects.active = objects[0]


def _frame_selection() -> None:
    """At its true size, a part is often too small to be seen in a new file's view."""
    context: Any = bpy.context
    areas = context.screen.areas if context.screen and not bpy.app.background else ()
    for area in (area for area in areas if area.type == "VIEW_3D"):
        if area.spaces.active.region_3d.view_perspective != "CAMERA":
            region = next(region for region in area.regions if region.type == "WINDOW")
            with context.temp_override(area=area, region=region):
                bpy.ops.view3d.view_selected()


def _in_import_menu(menu: Any, context: Any) -> None:
    menu.layout.operator(PBR_OCCT_OT_import_cad.bl_idname, text="CAD (.step, .iges, .brep)")


CLASSES = (PBR_OCCT_OT_import_cad, PBR_OCCT_FH_cad)


def register() -> None:
    _MENU.append(_in_import_menu)


def unregister() -> None:
    _MENU.remove(_in_import_menu)
