# mypy: disable-error-code="valid-type"
"""`set_up_studio`, `frame_view` and `save_picture`."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import bpy
import numpy as np
from bpy.props import BoolProperty, IntProperty, StringProperty
from mathutils import Euler, Vector

from ...common import InputError, UserError
from ...formats.atomic import staged_folder
from ...progress import Steps
from ...sync.compat import RELATIVE_PATHS
from ..cad.records import imports_in
from ..loading.formats import files_in_use
from ..output.pictures import Output, output_steps
from ..studio.framing import view_along
from ..studio.light import studio_mapping
from ..studio.owned import assign, owned_object
from ..studio.set_up import has_studio, refresh, set_up_studio
from ..studio.stage import Stage
from ..studio.viewport import show_stage
from .stepped_operator import SteppedOperator


class PBR_OCCT_OT_set_up_studio(bpy.types.Operator):
    """Light and frame the model for a product picture. Nothing is deleted"""

    bl_idname = "pbr_occt.set_up_studio"
    bl_label = "Set Up Studio"
    bl_options = {"REGISTER", "UNDO"}

    @classmethod
    def poll(cls, context: Any) -> bool:
        return context.scene.library is None

    def execute(self, context: Any) -> Any:
        try:
            notices = set_up_studio(context)
        except UserError as error:
            self.report({"ERROR"}, str(error))
            return {"CANCELLED"}
        for notice in notices:
            self.report({notice.level}, str(notice))
        return {"FINISHED"}


class PBR_OCCT_OT_frame_view(bpy.types.Operator):
    """Frame the model again, from the side that the viewport shows"""

    bl_idname = "pbr_occt.frame_view"
    bl_label = "Frame from Here"
    bl_options = {"UNDO"}

    @classmethod
    def poll(cls, context: Any) -> bool:
        return has_studio(context.scene)

    def execute(self, context: Any) -> Any:
        scene, view = context.scene, getattr(context.space_data, "region_3d", None)
        if view and view.view_perspective != "CAMERA":
            settings, seen = scene.pbr_occt_studio, view_along(view.view_rotation.to_matrix())
            settings.azimuth, settings.elevation = map(math.radians, (seen.azimuth, seen.elevation))
            settings.view = "CUSTOM"
        show_stage(refresh(scene, reframe=True))
        return {"FINISHED"}


class PBR_OCCT_OT_save_picture(SteppedOperator, bpy.types.Operator):
    """Render the picture, or one turn of the model, into a file"""

    bl_idname = "pbr_occt.save_picture"
    bl_label = "Save Picture"

    filepath: StringProperty(
        name="File", subtype="FILE_PATH", options={"SKIP_SAVE"} | RELATIVE_PATHS
    )
    check_existing: BoolProperty(default=True, options={"HIDDEN"})
    turntable: IntProperty(
        name="Turntable Frames",
        description="Of one turn: a .mp4, .webm or .gif film, or numbered stills. 0 for one still",
        min=0,
        max=999,
        options={"SKIP_SAVE"},
    )

    @classmethod
    def poll(cls, context: Any) -> bool:
        return context.scene.camera is not None

    def invoke(self, context: Any, event: Any) -> Any:
        imports = [it.name for it in imports_in(context.scene)]
        stem = Path(bpy.data.filepath).stem or (*imports, "picture")[0]
        self.filepath = self.filepath or stem + (".mp4" if self.turntable else ".png")
        context.window_manager.fileselect_add(self)
        return {"RUNNING_MODAL"}

    def steps(self, context: Any) -> Steps[None]:
        scene, path = context.scene, Path(bpy.path.abspath(self.filepath))
        if not self.filepath or path.suffix.lower() == ".blend":
            raise InputError("give a picture or a film to write, as `filepath`")
        path = path if path.suffix else path.with_suffix(".png")
        output = Output(path, self.turntable or None, with_alpha=scene.render.film_transparent)
        output.check()
        if output.turntable and not has_studio(scene):
            raise InputError("a turntable needs the studio's camera; use Set Up Studio")
        with kept_settings(scene), staged_folder(path.parent, files_in_use()) as folder:
            resized = output.fit_size(scene)
            stage = Stage(scene, np.empty((0, 3)))
            stage = refresh(scene, turntable=output.turntable) if output.turntable else stage
            if resized:
                stage.warn(resized)
            yield from output_steps(stage, output, folder)
        for notice in stage.notices:
            self.report({notice.level}, str(notice))
        self.report({"INFO"}, f"Saved {path}")


@contextmanager
def kept_settings(scene: Any) -> Iterator[None]:
    """The settings that saving changes, in an order in which they can be set again."""
    settings, camera, mapping = scene.render, scene.camera, studio_mapping(scene)
    groups = (
        (scene, "camera"),
        (settings, "resolution_x resolution_y resolution_percentage"),
        (
            settings,
            "filepath use_file_extension use_multiview",
        ),
        (settings.image_settings, "media_type file_format color_mode color_depth"),
        (owned_object(scene, "camera"), "location rotation_euler"),
        (camera.data, "type lens ortho_scale clip_start clip_end"),
        (mapping and mapping.inputs["Rotation"], "default_value"),
    )
    kept = [
        (it, name, getattr(it, name))
        for it, names in groups
        for name in names.split()
        if hasattr(it, name)
    ]
    kept = [
        (it, name, value[:] if isinstance(value, Vector | Euler) else value)
        for it, name, value in kept
    ]
    try:
        yield
    finally:
        for owner, name, value in kept:
            assign(owner, **{name: value})


CLASSES = (PBR_OCCT_OT_set_up_studio, PBR_OCCT_OT_frame_view, PBR_OCCT_OT_save_picture)
