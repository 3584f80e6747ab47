"""Gives a scene what it lacks for a picture: a light, a camera, a floor and a backdrop."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import bpy
import numpy as np

from ...common import Array, Color, InputError
from ...scene.notice import Notice
from ..occt.view_transform import departures
from . import framing, light
from .backdrop import TRANSPARENT, Background, show_backdrop, to_linear
from .contents import Contents, read_contents, rendered_layers
from .floor import add_floor
from .framing import Viewpoint

_TOO_FAR = 10_000  # times the model's size; there, a float's step is a pixel
_FLOOR_ELEVATION = 3  # degrees; from lower down, a floor would not be seen
_VIEWER_GREY = (0.925, 0.925, 0.925)  # the studio's backdrop, in sRGB
_UNLIT = "has no lamp and no world light, so a neutral studio lights it"
_COARSE = "lies so far from the origin that single precision distorts it; move it nearer"


@dataclass(frozen=True)
class StudioOptions:
    is_model: bool = True  # and not a scene of the user's own, which is changed less
    hdri: Path | None = None
    layout: str = "auto"
    view: Viewpoint | None = None  # this, or a turntable, replaces the scene's own camera
    turntable: int | None = None  # frames
    background: Background | None = None


@dataclass
class Stage:
    """What the studio has supplied."""

    scene: Any
    points: Array  # of the model, if it had to be looked at
    lights: Any = None  # the node that turns the studio, if that is the light
    places: list[Any] = field(default_factory=list)  # the camera's, unless it is the file's own
    views: list[Viewpoint] = field(default_factory=list)
    underlay: Color | None = None  # what the picture is still to be laid over
    notices: list[Notice] = field(default_factory=list)

    def of_the_user(self, findings: list[Any]) -> list[Any]:
        """What OCCT loses of the studio is no fault of the file, and nothing to mend."""
        own = ("World", self.scene.world.name_full) if self.lights else None
        return [it for it in findings if (it.kind, it.name) != own]

    def turn_to(self, frame: int) -> None:
        if self.places:
            self.scene.camera.matrix_world = self.places[frame]
        if self.lights:
            light.follow_camera(self.lights, self.views[frame])

    def warn(self, message: str) -> None:
        self.notices.append(Notice.of("Scene", self.scene.name, message))


def complete(scene: Any, options: StudioOptions) -> Stage:
    """The light and the camera."""
    is_model, hdri = options.is_model, options.hdri
    worlds = [layer.world_override or scene.world for layer in rendered_layers(scene)]
    is_lit = bool(hdri) or any(map(light.holds_image if is_model else light.gives_light, worlds))
    is_directed = bool(options.view or options.turntable)
    contents = Contents() if is_lit and scene.camera and not is_directed else read_contents(scene)
    stage = Stage(scene, contents.points)
    if hdri or not (is_lit or (contents.has_lamp and not is_model)):
        for layer in scene.view_layers:
            layer.world_override = None
        if hdri:
            stage.notices += light.light_with_hdri(hdri, options.layout)
        else:
            stage.lights = light.light_with_studio(scene)
            if not is_model:  # of a model file, nobody expects otherwise
                stage.warn(_UNLIT)
            elif len(stage.points):
                light.dim_lamps(scene, stage.points)
    scene.camera = scene.camera or next(iter(contents.cameras), None)
    if scene.camera and not is_directed:
        stage.views = [framing.view_of(scene.camera)]
    else:
        scene.camera = add_object(scene, "Camera", bpy.data.cameras.new("Camera"))
        for marker in scene.timeline_markers:  # which would bring its own camera back
            marker.camera = None
        if hdri and not is_directed:
            stage.places = [framing.frame_boxes(scene, _subject(stage, contents.corners))]
        else:
            points, count = _subject(stage, stage.points), options.turntable or 1
            first = options.view or framing.THREE_QUARTER
            first = first if is_directed else framing.best_view(points)
            stage.views = [first.turned(-360 * frame / count) for frame in range(count)]
            stage.places = framing.frame_points(scene, points, stage.views)
    stage.turn_to(0)
    return stage


def dress(stage: Stage, options: StudioOptions, is_linear: bool = False) -> None:
    """The tone curve, the floor and the backdrop. A linear picture has no view transform."""
    scene, look, background = stage.scene, stage.scene.pbr_occt.look, options.background
    is_viewer = look == "OCCT_VIEWER"  # whose world is all that it shows
    if stage.lights:
        if options.is_model and not is_viewer:
            light.roll_off_highlights(scene)
        if options.is_model and look == "STANDARD":
            light.grey_clear_glass()
        has_own_set = not (options.is_model or stage.places)
        is_from_above = stage.views[0].elevation > _FLOOR_ELEVATION
        if look == "REALISTIC" and is_from_above and len(stage.points) and not has_own_set:
            add_floor(scene, stage.points)
        if background is None and not is_viewer:
            show_backdrop(scene, light.BACKDROP)
        elif background is None and not (is_linear or scene.render.film_transparent):
            background = _VIEWER_GREY
    if isinstance(background, str):
        scene.render.film_transparent = background == TRANSPARENT
    elif background and is_linear and is_viewer:
        raise InputError("in the OCCT Viewer look, .exr and .hdr pictures take no plain background")
    elif background:
        scene.render.film_transparent = not is_linear and bool(departures(scene) or is_viewer)
        if scene.render.film_transparent:
            stage.underlay = background
        else:
            show_backdrop(scene, to_linear(background))


def add_object(scene: Any, name: str, data: Any) -> Any:
    obj = bpy.data.objects.new(name, data)
    scene.collection.objects.link(obj)
    return obj


def _subject(stage: Stage, points: Array) -> Array:
    if not len(points) or not np.ptp(points, axis=0).any():
        stage.warn("has nothing that a camera would see")
        return np.array([[-1.0] * 3, [1.0] * 3])
    if abs(points).max() > _TOO_FAR * np.ptp(points, axis=0).max():
        stage.warn(_COARSE)
    return points
