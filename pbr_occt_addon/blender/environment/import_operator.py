"""`import_environment`: a cube map, a mirror ball or a panorama becomes the world."""

# Blender declares properties as annotations that are calls.
# mypy: disable-error-code="valid-type"

from pathlib import Path
from typing import Any

import bpy
from bpy.props import BoolProperty, EnumProperty, StringProperty

from ...common import InputError, UserError
from ...formats.headers import SUFFIXES
from ...sync.compat import RELATIVE_PATHS
from ...sync.environment.files import find_sources, read_source
from .world import packed_image, use_as_world

_MENU: Any = bpy.types.TOPBAR_MT_file_import


class PBR_OCCT_OT_import_environment(bpy.types.Operator):
    """Make a cube map, a mirror ball or a panorama the world. Of six faces, pick any one"""

    bl_idname = "pbr_occt.import_environment"
    bl_label = "Cube Map as World"
    bl_options = {"UNDO"}

    filepath: StringProperty(name="File", subtype="FILE_PATH", options=RELATIVE_PATHS)
    filter_glob: StringProperty(default=";".join("*" + end for end in SUFFIXES), options={"HIDDEN"})
    # Not `layout`, which every operator has already.
    image_layout: EnumProperty(
        name="Layout",
        items=(
            ("AUTO", "Detect", "Tell it from the shape, the content and the name"),
            ("FACES", "Faces", "Six files, named like px, posx or right"),
            ("CROSS", "Cross", "A horizontal or a vertical cross"),
            ("PACKED", "Packed", "OCCT's 1 x 6, 6 x 1, 2 x 3 or 3 x 2 tiles"),
            ("MIRROR_BALL", "Mirror Ball", "A photograph of a ball that fills the image"),
            ("EQUIRECT", "Equirect", "An equirectangular panorama"),
        ),
    )
    flip: BoolProperty(name="Flip", description="Mirror the environment left to right")

    @classmethod
    def poll(cls, context: Any) -> bool:
        return context.scene.library is None

    def invoke(self, context: Any, event: Any) -> Any:
        context.window_manager.fileselect_add(self)
        return {"RUNNING_MODAL"}

    def execute(self, context: Any) -> Any:
        try:
            if not self.filepath:
                raise InputError("give the file to read, as `filepath`")
            layout = self.image_layout.lower().replace("_", "-")
            (source,) = find_sources([Path(bpy.path.abspath(self.filepath))], layout)
            environment = read_source(source, flip=self.flip, option="Layout")
        except (UserError, OSError) as error:
            self.report({"ERROR"}, str(error))
            return {"CANCELLED"}
        use_as_world(context, packed_image(source.name, environment.pixels))
        for notice in environment.notices:
            self.report({"WARNING"}, str(notice))
        return {"FINISHED"}


def _in_import_menu(menu: Any, context: Any) -> None:
    menu.layout.operator(PBR_OCCT_OT_import_environment.bl_idname)


CLASSES = (PBR_OCCT_OT_import_environment,)


def register() -> None:
    _MENU.append(_in_import_menu)


def unregister() -> None:
    _MENU.remove(_in_import_menu)
