"""`import_cad`, for File > Import and a file that is dropped on the window, and `reload_cad`."""

# Blender declares properties as annotations that are calls.
# mypy: disable-error-code="valid-type"

from pathlib import Path
from typing import Any

import bpy
from bpy.props import BoolProperty, CollectionProperty, EnumProperty, StringProperty

from ...common import InputError, UserError
from ...formats.cad.library import NO_LIBRARY, has_library
from ...formats.cad.signatures import KINDS
from ...progress import Steps, in_turn
from ...sync.compat import RELATIVE_PATHS
from ..studio.parts.explode import assembled
from ..studio.set_up import follow_model, set_up_studio
from ..studio.start_up import is_untouched
from ..ui.sidebar import open_sidebar
from ..ui.stepped_operator import SteppedOperator
from .importing import import_steps
from .options import UP_AXES, CadOptions
from .records import imports_in, imports_of
from .reloading import reload_steps

_MENU: Any = bpy.types.TOPBAR_MT_file_import
_UNSAVED: Any = {"HIDDEN", "SKIP_SAVE"}


def up_property() -> Any:
    items = [(axis, axis, f"The file's {axis} axis points up") for axis in UP_AXES]
    return EnumProperty(name="Up", description="The file's axis that points up", items=items)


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
    up: up_property()
    # A script's defaults are those of the first release. `invoke` gives the window its own.
    use_finishes: BoolProperty(
        name="Finishes",
        description='Names of colours, such as "Steel - Satin", choose finishes',
        options={"SKIP_SAVE"},
    )
    separate_bodies: BoolProperty(
        name="Separate Bodies",
        description="Each body is an object of its own, with its faces welded",
        options={"SKIP_SAVE"},
    )
    use_studio: BoolProperty(
        name="Set Up Studio", description="Light and frame it for a picture", options={"SKIP_SAVE"}
    )

    @classmethod
    def poll(cls, context: Any) -> bool:
        return context.scene.library is None

    def invoke(self, context: Any, event: Any) -> Any:
        usual = {"use_finishes": True, "separate_bodies": True, "use_studio": is_untouched(context)}
        for name, value in usual.items():
            if not self.properties.is_property_set(name):
                setattr(self, name, value)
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
        if scene.pbr_occt.explode:
            with assembled(scene):
                pass  # which lays the new parts out too
        if self.use_studio:
            for notice in set_up_studio(bpy.context, objects):
                self.report({notice.level}, str(notice))
            if self.options.is_invoke:
                open_sidebar()
        elif bpy.context.mode == "OBJECT":
            _select(objects, layer)
            if self.options.is_invoke:
                _frame_selection()

    def _import(self, path: Path, scene: Any, parent: Any, count: int) -> Steps[Any]:
        options = CadOptions(self.fineness, self.up, self.use_finishes, self.separate_bodies)
        try:
            collection, warnings = yield from import_steps(path, options, scene, parent)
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


class PBR_OCCT_OT_reload_cad(SteppedOperator, bpy.types.Operator):
    """Read the file again, keeping finishes, modifiers, visibility, animation and the studio"""

    bl_idname = "pbr_occt.reload_cad"
    bl_label = "Reload CAD"
    bl_options = {"UNDO"}

    filepath: StringProperty(
        name="File",
        description="The new revision, if it has another name",
        subtype="FILE_PATH",
        options={"SKIP_SAVE"} | RELATIVE_PATHS,
    )
    filter_glob: StringProperty(default=";".join("*" + end for end in KINDS), options={"HIDDEN"})
    browse: BoolProperty(options=_UNSAVED)

    @classmethod
    def poll(cls, context: Any) -> bool:
        cls.poll_message_set("needs an imported CAD file, and Object Mode")
        return context.mode == "OBJECT" and bool(imports_in(context.scene))

    @classmethod
    def description(cls, context: Any, properties: Any) -> str:
        return "Reload from a file of another name" if properties.browse else cls.__doc__ or ""

    def invoke(self, context: Any, event: Any) -> Any:
        if not self.browse:
            return self.execute(context)
        context.window_manager.fileselect_add(self)
        return {"RUNNING_MODAL"}

    def steps(self, context: Any) -> Steps[None]:
        """The imports that the selection is from, or else all."""
        scene = context.scene
        chosen = imports_of(scene, context.view_layer.objects.selected)
        if self.filepath and len(chosen) > 1:
            raise InputError("select a part of the import that this file is to replace")
        path = Path(bpy.path.abspath(self.filepath)) if self.filepath else None
        for collection, changes in zip(
            chosen, (yield from reload_steps(chosen, scene, path)), strict=True
        ):
            for warning in changes.warnings:
                self.report({"WARNING"}, f"{collection.name}: {warning}")
            self.report({"INFO"}, f"Reloaded {collection.name}: {changes}")
        follow_model(scene, reframe=False)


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


CLASSES = (PBR_OCCT_OT_import_cad, PBR_OCCT_OT_reload_cad, PBR_OCCT_FH_cad)


def register() -> None:
    _MENU.append(_in_import_menu)


def unregister() -> None:
    _MENU.remove(_in_import_menu)
