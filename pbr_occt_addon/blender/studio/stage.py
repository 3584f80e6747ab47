"""Gives a scene what it lacks for a picture: a light, a camera, a floor and a backdrop."""

from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import bpy
import numpy as np

from ...common import Array, Color, InputError
from ...scene.notice import Notice
from ..occt.view_transform import departures
from . import floor, framing, light
from .backdrop import (
    STUDIO_GREY,
    TRANSPARENT,
    Background,
    is_rolled_off,
    show_backdrop,
    shown_as,
    to_linear,
)
from .contents import Contents, read_contents, rendered_layers
from .framing import Viewpoint
from .owned import add_object, assign, owned_object
from .sections import what_is_left

_TOO_FAR = 10_000  # times the model's size; there, a float's step is a pixel
_UNLIT = "has no lamp and no world light, so a neutral studio lights it"
_COARSE = "lies so far from the origin that single precision distorts it; move it nearer"


@dataclass(frozen=True)
class StudioOptions:
    """What is None is left to the scene, or else chosen to suit it."""

    is_model: bool = True  # and not a scene of the user's own, which is changed less
    hdri: Path | None = None
    layout: str = "auto"
    light: str | None = None  # a studio's name
    views: tuple[Viewpoint | None, ...] = ()  # in place of the scene's camera; None is the best
    turntable: int | None = None  # frames
    zoom: float = 1.0
    floor: bool | None = None
    world_shadows: bool | None = None
    background: Background | None = None


@dataclass
class Stage:
    """What the studio has supplied."""

    scene: Any
    points: Array  # of the model, if it had to be looked at
    is_studio: bool = False  # it has been given the studio's light
    has_floor: bool | None = None  # None if that is left as it is
    places: list[Any] = field(default_factory=list)  # the camera's, unless it is the file's own
    views: list[Viewpoint] = field(default_factory=list)
    underlay: Color | None = None  # what the picture is still to be laid over
    notices: list[Notice] = field(default_factory=list)

    def of_the_user(self, findings: list[Any]) -> list[Any]:
        """What OCCT loses of the studio is no fault of the file, and nothing to mend."""
        own = ("World", self.scene.world.name_full) if self.is_studio else None
        return [it for it in findings if (it.kind, it.name) != own]

    def turn_to(self, frame: int) -> None:
        if self.places:
            self.scene.camera.matrix_world = self.places[frame]
        if (self.places or self.is_studio) and (mapping := light.studio_mapping(self.scene)):
            light.follow_camera(mapping, self.views[frame])
        if self.has_floor is not None:
            floor.show_floor(self.scene, self.has_floor and floor.sees_floor(self.views[frame]))

    def warn(self, message: str) -> None:
        self.notices.append(Notice.of("Scene", self.scene.name, message))


def complete(scene: Any, options: StudioOptions, contents: Contents | None = None) -> Stage:
    """The light, the floor and the camera."""
    is_model, hdri = options.is_model, options.hdri
    worlds = [layer.world_override or scene.world for layer in rendered_layers(scene)]
    is_lit = bool(hdri) or any(map(light.holds_image if is_model else light.gives_light, worlds))
    is_directed = bool(options.views or options.turntable)
    is_whole = is_lit and scene.camera and not (is_directed or options.floor or options.light)
    contents = contents or (Contents() if is_whole else read_contents(scene))
    stage = Stage(scene, contents.points)
    is_unlit = not (is_lit or (contents.has_lamp and not is_model))
    if hdri or options.light or is_unlit:
        for layer in scene.view_layers:
            assign(layer, world_override=None)
        stage.is_studio = not hdri
    if hdri:
        stage.notices += light.light_with_hdri(hdri, options.layout)
    elif stage.is_studio:
        light.light_with_studio(scene, options.light or "neutral")
        if not (is_model or options.light):  # of a model file, nobody expects otherwise
            stage.warn(_UNLIT)
        elif is_model and len(stage.points):
            light.dim_lamps(scene.objects, stage.points)
    if not scene.camera and contents.cameras:
        scene.camera = contents.cameras[0]
    has_own_camera = bool(scene.camera) and not is_directed
    _choose_floor(stage, options, has_own_set=has_own_camera and not is_model)
    if has_own_camera:
        stage.views = [framing.view_of(scene.camera)]
    else:
        _frame(stage, options, contents)
    if options.zoom != 1 and scene.camera.type == "CAMERA":
        framing.zoom(scene.camera.data, options.zoom)
    stage.turn_to(0)
    return stage


def reframe(stage: Stage, options: StudioOptions) -> None:
    """The floor and the camera, for what the scene shows now."""
    contents = read_contents(stage.scene)
    stage.points = contents.points
    _choose_floor(stage, options, has_own_set=False)
    _frame(stage, replace(options, views=options.views or (None,)), contents)
    if options.zoom != 1:
        framing.zoom(stage.scene.camera.data, options.zoom)
    stage.turn_to(0)


def _choose_floor(stage: Stage, options: StudioOptions, has_own_set: bool) -> None:
    scene, settings = stage.scene, stage.scene.pbr_occt
    if options.world_shadows is not None:
        assign(settings, use_world_shadows=options.world_shadows)
    elif stage.is_studio or options.floor:
        assign(settings, use_world_shadows=True)
    can_catch = {"REALISTIC": True, "STANDARD": settings.use_world_shadows}.get(
        settings.look, False
    )
    can_catch = can_catch and not settings.use_line_drawing
    wanted = options.floor
    if wanted and not can_catch:
        stage.warn("the floor is left out: its shadow needs world shadows, or the Realistic look")
    if wanted is None and stage.is_studio:
        wanted = not has_own_set
    elif wanted is None and (laid := owned_object(scene, "floor")):  # of a saved studio
        wanted = None if has_own_set and can_catch else not laid.hide_render
    if wanted is not None:
        stage.has_floor = wanted and can_catch and len(stage.points) > 0
    if stage.has_floor:
        floor.lay_floor(scene, stage.points)


def _frame(stage: Stage, options: StudioOptions, contents: Contents) -> None:
    scene, count = stage.scene, options.turntable
    name = "Studio Camera" if "Camera" in bpy.data.objects else "Camera"
    camera = owned_object(scene, "camera") or add_object(
        scene, name, bpy.data.cameras.new(name), "camera"
    )
    assign(scene, camera=camera)
    if options.hdri and not (options.views or count or stage.has_floor):
        stage.places = [framing.frame_boxes(scene, _subject(stage, contents.corners))]
        stage.views = [framing.THREE_QUARTER]
        return
    points = _subject(stage, stage.points)
    best = framing.THREE_QUARTER if count else framing.best_view(points)
    stage.views = [view or best for view in options.views] or [best]
    if count:
        stage.views = [stage.views[0].turned(-360 * frame / count) for frame in range(count)]
    clouds = []
    for index, view in enumerate(stage.views):
        if not (count and index):  # a turntable keeps its first side
            cut = what_is_left(scene, contents, np.array(view.rotation)[:, 2])
            left = points if cut is None else cut
        has_shadow = stage.has_floor and floor.sees_floor(view) and not view.is_orthographic
        clouds.append(np.hstack([left.T, floor.shadow_of(left, view).T]).T if has_shadow else left)
    stage.places = framing.frame_points(scene, clouds, stage.views, bool(count and count > 1))


def dress(
    stage: Stage, options: StudioOptions, is_linear: bool = False, as_f12: bool = False
) -> None:
    """The tone curve and the backdrop.

    A linear picture has no view transform. `as_f12`, nothing is left to be laid under the picture.
    """
    scene, background = stage.scene, options.background
    is_viewer = scene.pbr_occt.look == "OCCT_VIEWER"  # whose world is all that it shows
    is_plain = isinstance(background, tuple)
    if stage.is_studio and options.is_model:
        scene.render.dither_intensity = 0
        light.roll_off_highlights(scene)
        # No light would come through the curve as pure white.
        is_bright = isinstance(background, tuple) and max(background) > 0.97
        scene.view_settings.use_curve_mapping = not (is_viewer or is_bright)
    if background is None and stage.is_studio:
        is_left = is_viewer and (is_linear or scene.render.film_transparent)
        background = None if is_left else STUDIO_GREY
    if isinstance(background, str):
        scene.render.film_transparent = background == TRANSPARENT
        show_backdrop(scene, None)
    elif background and is_viewer and is_linear:
        raise InputError("in the OCCT Viewer look, .exr and .hdr pictures take no plain background")
    elif background and is_viewer and as_f12:
        show_backdrop(scene, None)
    elif background and (
        is_viewer or (is_plain and _is_tinted(scene) and not (is_linear or as_f12))
    ):
        scene.render.film_transparent, stage.underlay = True, background
    elif background:
        scene.render.film_transparent &= not is_plain
        show_backdrop(scene, to_linear(background) if is_linear else shown_as(scene, background))


def _is_tinted(scene: Any) -> bool:
    return bool(departures(scene)) and not is_rolled_off(scene)


def _subject(stage: Stage, points: Array) -> Array:
    if not len(points) or not np.ptp(points, axis=0).any():
        stage.warn("has nothing that a camera would see")
        return np.array([[-1.0] * 3, [1.0] * 3])
    if abs(points).max() > _TOO_FAR * np.ptp(points, axis=0).max():
        stage.warn(_COARSE)
    return points
