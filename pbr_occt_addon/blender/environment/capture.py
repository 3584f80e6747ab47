"""`capture_environment`: the scene as seen from the 3D cursor, in every direction."""

# Blender declares properties as annotations that are calls.
# mypy: disable-error-code="valid-type"

import math
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import bpy
import numpy as np
from bpy.props import BoolProperty, EnumProperty, FloatProperty, IntProperty
from mathutils import Matrix

from ...common import Array, UserError
from ...ibl import cube, limits
from ...progress import Steps
from ...sync.compat import set_image_format
from ...sync.environment.color import DATA
from ...sync.environment.decode import decode_file
from ..engine import notices
from ..properties import MAX_SAMPLES
from ..ui.panel_base import ENGINE_ID
from ..ui.stepped_operator import SteppedOperator
from .world import packed_image, use_as_world

_FARTHEST = 1e5
_SWITCHED_OFF = (
    "film_transparent",
    "use_border",
    "use_compositing",
    "use_freestyle",
    "use_motion_blur",
    "use_multiview",
    "use_persistent_data",
    "use_sequencer",
    "use_single_layer",
    "use_stamp",
)


class PBR_OCCT_OT_capture_environment(SteppedOperator, bpy.types.Operator):
    """Render the scene from the 3D cursor into an environment map, for models to reflect"""

    bl_idname = "pbr_occt.capture_environment"
    bl_label = "Capture Environment"
    bl_options = {"UNDO"}

    engine: EnumProperty(
        name="Engine",
        items=(
            (ENGINE_ID, "OCCT PBR", "At once, with direct light and the world's"),
            ("CYCLES", "Cycles", "Slower, with bounced light"),
        ),
    )
    size: IntProperty(
        name="Size",
        description="A cube face's edge. The map is four times as wide",
        default=limits.SIZE.default,
        min=limits.SIZE.least,
        max=limits.SIZE.most,
        subtype="PIXEL",
    )
    samples: IntProperty(name="Samples", default=8, min=1, max=MAX_SAMPLES)
    clip_start: FloatProperty(
        name="Clip Start",
        description="What is nearer to the cursor is left out",
        default=0.01,
        min=1e-6,
        max=_FARTHEST / 10,
        subtype="DISTANCE",
    )
    hide_selected: BoolProperty(
        name="Hide Selected", description="Leave out the model that is to reflect the map"
    )
    set_world: BoolProperty(
        name="Use as World", description="Light the scene with the map. The present world is kept"
    )

    @classmethod
    def poll(cls, context: Any) -> bool:
        return context.scene.library is None and not bpy.app.is_job_running("RENDER")

    def invoke(self, context: Any, event: Any) -> Any:
        return context.window_manager.invoke_props_dialog(self)

    def steps(self, context: Any) -> Steps[None]:
        scene, layer = context.scene, context.view_layer
        hidden = [obj for obj in layer.objects if self.hide_selected and obj.select_get()]
        faces, warnings = [], set()
        for index, frame in enumerate(cube.SKYBOX_FRAMES):
            yield index / 6
            with _hidden(hidden), _stand_in(scene, layer.name) as copy:
                self._set_up(copy, frame)
                pixels, problems = _render(copy)
            faces.append(pixels)
            warnings.update(problems)
        equirect = cube.to_equirect(np.stack(faces), cube.SKYBOX_FRAMES)
        image = packed_image("Captured Environment", equirect)
        if self.set_world:
            use_as_world(bpy.context, image)
        else:
            image.use_fake_user = True
        self.report({"INFO"}, f'Captured the image "{image.name}"')
        for warning in sorted(warnings):
            self.report({"WARNING"}, warning)

    def _set_up(self, scene: Any, frame: Array) -> None:
        render = scene.render
        render.resolution_x = render.resolution_y = self.size
        render.resolution_percentage = 100
        render.pixel_aspect_x = render.pixel_aspect_y = 1
        if self.engine == "CYCLES":
            if not hasattr(scene, "cycles"):
                raise UserError("Cycles is switched off; enable it in Preferences > Add-ons")
            scene.cycles.samples = self.samples
        render.engine = self.engine
        scene.pbr_occt.samples = self.samples
        forward, right, up = frame
        turn = Matrix(np.column_stack([right, up, -forward]).tolist()).to_4x4()
        scene.camera.matrix_world = Matrix.Translation(scene.cursor.location) @ turn
        lens = scene.camera.data
        lens.angle, lens.clip_start, lens.clip_end = math.pi / 2, self.clip_start, _FARTHEST


@contextmanager
def _hidden(objects: list[Any]) -> Iterator[None]:
    shown = [obj for obj in objects if not obj.hide_render]
    try:
        for obj in shown:
            obj.hide_render = True
        yield
    finally:
        for obj in shown:
            obj.hide_render = False


@contextmanager
def _stand_in(scene: Any, layer_name: str) -> Iterator[Any]:
    """A scene of the same objects with a camera of its own, so the user's settings stay as set."""
    copy, lens = scene.copy(), bpy.data.cameras.new("Capture")
    camera = bpy.data.objects.new("Capture", lens)
    try:
        copy.collection.objects.link(camera)
        copy.camera = camera
        copy.timeline_markers.clear()  # they can switch cameras
        for layer in copy.view_layers:
            layer.use = layer.name == layer_name
        for setting in _SWITCHED_OFF:
            setattr(copy.render, setting, False)
        yield copy
    finally:
        bpy.data.batch_remove([copy, camera, lens])


def _render(scene: Any) -> tuple[Array, list[str]]:
    settings = scene.render.image_settings
    set_image_format(settings, "OPEN_EXR")
    settings.color_management, settings.color_mode = "FOLLOW_SCENE", "RGB"
    settings.color_depth, settings.exr_codec = "32", "NONE"
    with tempfile.TemporaryDirectory(prefix="pbr-occt-") as folder:
        scene.render.filepath = str(Path(folder, "face.exr"))
        try:
            bpy.ops.render.render(write_still=True, scene=scene.name)
        except RuntimeError as error:
            cause = str(error).strip().partition("\n")[0].removeprefix("Error: ")
            raise UserError(f"the capture could not be rendered: {cause}") from error
        face = decode_file(Path(folder, "face.exr"), DATA)  # scene-linear already
    return face.pixels, [*face.warnings, *map(str, notices.of_render(scene))]


CLASSES = (PBR_OCCT_OT_capture_environment,)
