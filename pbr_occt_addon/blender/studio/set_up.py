"""The studio of an open file, by the scene's own settings."""

import math
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import bpy
import numpy as np

from ...scene.notice import Notice
from ..occt.view_transform import departures, show_as_occt
from ..ui.panel_base import ENGINE_ID
from . import light
from .backdrop import STUDIO_GREY, Background, parse_background
from .contents import read_contents
from .framing import NAMED_VIEWS, Viewpoint
from .owned import MARK
from .stage import Stage, StudioOptions, complete, dress
from .start_up import set_aside
from .viewport import show_stage

_REST = 0.3  # seconds


def has_studio(scene: Any) -> bool:
    """Quick, since panels ask at each redraw."""
    return any(
        obj and obj.get(MARK) == "camera" for obj in (scene.camera, *scene.collection.objects)
    )


def set_up_studio(context: Any, imported: Iterable[Any] = ()) -> list[Notice]:
    """As the command does it. Only of `imported` objects may it change the materials and lamps."""
    scene = context.scene
    set_aside(scene)
    contents = read_contents(scene, in_viewport=True)  # while Blender has nothing to evaluate
    scene.render.engine = ENGINE_ID
    show_as_occt(scene)
    options = replace(options_of(scene), world_shadows=True)
    stage = complete(scene, options, contents)
    dress(stage, replace(options, is_model=True), as_f12=True)
    imported = set(imported)
    if len(stage.points):
        light.dim_lamps(imported, stage.points)
    for obj in imported.intersection(context.view_layer.objects):  # outlines would hide their edges
        obj.select_set(False)
        if not obj.parent:
            context.view_layer.objects.active = obj
    light.grey_clear_glass(
        {slot.material for obj in imported for slot in obj.material_slots} - {None}
    )
    scene.camera.data.passepartout_alpha = 0.9
    if any(marker.camera for marker in scene.timeline_markers):
        stage.warn("its markers choose other cameras than the studio's; unbind them to use it")
    show_stage(stage)
    return stage.notices


def stage_opened_file(scene: Any, options: StudioOptions, is_linear: bool, is_saved: bool) -> Stage:
    """Of a file that was opened only for this picture, so that all of it may be changed."""
    if is_saved and not has_studio(scene):
        _remember(scene, options)
    stage = complete(scene, options)
    for marker in scene.timeline_markers if stage.places else ():
        marker.camera = None  # which would bring its own camera back
    dress(stage, options, is_linear, as_f12=is_saved)
    if stage.is_studio and options.is_model and scene.pbr_occt.look == "STANDARD":
        light.grey_clear_glass(bpy.data.materials)
    if is_saved:
        show_stage(stage)
    return stage


def refresh(scene: Any, reframe: bool = False, turntable: int | None = None) -> Stage:
    """After a setting or the model has changed. Unless it reframes, the camera stays."""
    options = replace(options_of(scene), turntable=turntable)
    if not (reframe or turntable):
        options = replace(options, views=(), zoom=1)
    if scene.world and not light.studio_mapping(scene):  # the user's own
        options = replace(options, light=None)
    stage = complete(scene, options, read_contents(scene, in_viewport=True))
    if stage.is_studio:
        redress(scene)
    return stage


def follow_model(scene: Any, reframe: bool = True) -> None:
    """After parts have moved, come or gone."""
    if has_studio(scene):
        refresh(scene, reframe)


def follow_model_soon(scene: Any) -> None:
    """Once a slider has come to rest, since finding the model's outline takes a while."""
    if bpy.app.background:
        follow_model(scene)
    else:
        cancel_following()
        bpy.app.timers.register(_follow_now, first_interval=_REST)


def cancel_following() -> None:
    if bpy.app.timers.is_registered(_follow_now):
        bpy.app.timers.unregister(_follow_now)


def _follow_now() -> float | None:
    if bpy.app.is_job_running("RENDER"):
        return _REST
    follow_model(bpy.context.scene)
    return None


def redress(scene: Any) -> None:
    """The backdrop follows the view transform. The studio's curve is for the plain one alone."""
    if is_ours := light.has_roll_off(scene):
        scene.view_settings.use_curve_mapping = False
        is_ours = not departures(scene)
    stage = Stage(scene, np.empty((0, 3)), is_studio=light.studio_mapping(scene) is not None)
    dress(stage, replace(options_of(scene), is_model=is_ours), as_f12=True)


def options_of(scene: Any) -> StudioOptions:
    settings = scene.pbr_occt_studio
    view = NAMED_VIEWS.get(settings.view.lower())
    if settings.view == "CUSTOM":
        view = Viewpoint(math.degrees(settings.azimuth), math.degrees(settings.elevation))
    return StudioOptions(
        is_model=False,
        light=settings.light_name,
        views=(view,),
        zoom=settings.zoom,
        floor=settings.use_floor,
        world_shadows=scene.pbr_occt.use_world_shadows,
        background=_background(settings),
    )


def _remember(scene: Any, options: StudioOptions) -> None:
    """Makes them the settings of a scene that has no studio yet, for the sidebar to go on from."""
    settings, view, background = (
        scene.pbr_occt_studio,
        (*options.views, None)[0],
        options.background,
    )
    settings.light_name, settings.zoom_factor = options.light or "neutral", options.zoom
    settings.use_floor = not options.hdri if options.floor is None else options.floor
    if view:
        settings.azimuth, settings.elevation = map(math.radians, (view.azimuth, view.elevation))
        settings.view = {it: name.upper() for name, it in NAMED_VIEWS.items()}.get(view, "CUSTOM")
    if isinstance(background, tuple):
        settings.backdrop, settings.color = "COLOR", background
    elif background or options.hdri:
        settings.backdrop = (background or "environment").upper()


def _background(settings: Any) -> Background | None:
    if settings.backdrop == "COLOR":
        return tuple(settings.color)
    return STUDIO_GREY if settings.backdrop == "STUDIO" else parse_background(settings.backdrop)
