# mypy: disable-error-code="valid-type"
"""`import_model`: any model that the command reads, with the same repairs."""

from pathlib import Path
from typing import Any

import bpy
from bpy.props import BoolProperty, StringProperty

from ...common import InputError, UserError
from ...formats.cad.signatures import KINDS
from ...sync.compat import RELATIVE_PATHS
from ..cad.operators import up_property
from ..cad.options import CadOptions
from ..loading.formats import FORMATS, is_blend, load
from ..loading.job import Job
from ..studio.set_up import set_up_studio
from ..studio.start_up import is_untouched
from .sidebar import open_sidebar

_SUFFIXES = [end for it in FORMATS for end in it.suffixes if end not in (".blend", *KINDS)]


class PBR_OCCT_OT_import_model(bpy.types.Operator):
    """Import a glTF, OBJ, STL, PLY, FBX, USD or Alembic file, and say what is lost of it"""

    bl_idname = "pbr_occt.import_model"
    bl_label = "Import Model"
    bl_options = {"UNDO"}

    filepath: StringProperty(
        name="File", subtype="FILE_PATH", options={"SKIP_SAVE"} | RELATIVE_PATHS
    )
    filter_glob: StringProperty(default=";".join("*" + it for it in _SUFFIXES), options={"HIDDEN"})
    up: up_property()
    use_studio: BoolProperty(
        name="Set Up Studio", description="Light and frame it for a picture", options={"SKIP_SAVE"}
    )

    @classmethod
    def poll(cls, context: Any) -> bool:
        return context.scene.library is None and context.mode == "OBJECT"

    def invoke(self, context: Any, event: Any) -> Any:
        if not self.properties.is_property_set("use_studio"):
            self.use_studio = is_untouched(context)
        if self.filepath:  # dropped
            return self.execute(context)
        context.window_manager.fileselect_add(self)
        return {"RUNNING_MODAL"}

    def execute(self, context: Any) -> Any:
        path, scene = Path(bpy.path.abspath(self.filepath)), context.scene
        earlier = set(scene.objects)
        try:
            if is_blend(path) or not self.filepath:
                raise InputError("give a model to read, as `filepath`; a .blend file is opened")
            notices = load(Job(path, scene, CadOptions(up=self.up)))
            if self.use_studio:
                imported = set(scene.objects) - earlier
                notices += set_up_studio(context, imported)
                open_sidebar()
        except (UserError, OSError) as error:
            self.report({"ERROR"}, str(error))
            return {"CANCELLED"}
        for notice in notices:
            self.report({notice.level}, str(notice))
        return {"FINISHED"}


class PBR_OCCT_FH_model(bpy.types.FileHandler):
    """Blender offers it beside its own importer, and so only where there is no work yet."""

    bl_idname = "PBR_OCCT_FH_model"
    bl_label = "Model, into the Studio"
    bl_import_operator = PBR_OCCT_OT_import_model.bl_idname
    bl_file_extensions = ";".join(_SUFFIXES)

    @classmethod
    def poll_drop(cls, context: Any) -> bool:
        return context.area is not None and context.area.type == "VIEW_3D" and is_untouched(context)


CLASSES = (PBR_OCCT_OT_import_model, PBR_OCCT_FH_model)
