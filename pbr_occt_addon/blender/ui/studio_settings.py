# mypy: disable-error-code="valid-type"
"""`scene.pbr_occt_studio`: each change is applied at once, if the scene has a studio."""

import math
from typing import Any

import bpy
from bpy.props import (
    BoolProperty,
    EnumProperty,
    FloatProperty,
    FloatVectorProperty,
    PointerProperty,
    StringProperty,
)

from ..occt.view_transform import departures
from ..studio import framing, light
from ..studio.backdrop import is_stale
from ..studio.owned import owned_object
from ..studio.set_up import has_studio, redress, refresh
from .light_thumbnails import light_items
from .panel_base import ENGINE_ID

_dressed_for: dict[int, tuple[Any, ...]] = {}  # by scene


def _on(apply: Any) -> Any:
    return lambda settings, context: (
        apply(settings.id_data) if has_studio(settings.id_data) else None
    )


def _relight(scene: Any) -> None:
    light.light_with_studio(scene, scene.pbr_occt_studio.light_name)
    refresh(scene)


def _reframe(scene: Any) -> None:
    refresh(scene, reframe=True)


def _get_light(settings: Any) -> int:
    return next((it[4] for it in light_items() if it[0] == settings.light_name.upper()), 0)


def _set_light(settings: Any, number: int) -> None:
    settings.light_name = light.light_names()[number]


def _set_zoom(settings: Any, factor: float) -> None:
    if camera := owned_object(settings.id_data, "camera"):
        framing.zoom(camera.data, factor / settings.zoom)
    settings.zoom_factor = factor


class StudioSettings(bpy.types.PropertyGroup):
    # By name, since the list of lights differs between machines.
    light_name: StringProperty(default="neutral", options={"HIDDEN"})
    light: EnumProperty(
        name="Light",
        items=lambda settings, context: light_items(),
        get=_get_light,
        set=_set_light,
        update=_on(_relight),
        options=set(),
    )
    use_floor: BoolProperty(
        name="Floor",
        description="The model stands on its soft shadow",
        default=True,
        update=_on(refresh),
        options=set(),
    )
    backdrop: EnumProperty(
        name="Backdrop",
        items=(
            ("STUDIO", "Light Grey", "Lighter than any face of a white part"),
            ("WHITE", "White", "For a page"),
            ("BLACK", "Black", ""),
            ("COLOR", "Colour", ""),
            ("TRANSPARENT", "Transparent", "Nothing but the shadow"),
            ("ENVIRONMENT", "The Light", "The world that lights the model"),
        ),
        update=_on(redress),
        options=set(),
    )
    color: FloatVectorProperty(
        name="Colour",
        subtype="COLOR_GAMMA",
        default=(0.5, 0.5, 0.5),
        min=0,
        max=1,
        update=_on(redress),
        options=set(),
    )
    view: EnumProperty(
        name="View",
        items=(
            ("AUTO", "Three-Quarter", "In perspective, from the side that shows most"),
            *((name.upper(), name.title(), "Orthographic") for name in framing.NAMED_VIEWS),
            ("CUSTOM", "By Angles", "In perspective"),
        ),
        update=_on(_reframe),
        options=set(),
    )
    azimuth: FloatProperty(
        name="Around",
        subtype="ANGLE",
        default=math.radians(35),
        update=_on(_reframe),
        options=set(),
    )
    elevation: FloatProperty(
        name="Above",
        subtype="ANGLE",
        default=math.radians(24),
        min=-math.pi / 2,
        max=math.pi / 2,
        update=_on(_reframe),
        options=set(),
    )
    zoom_factor: FloatProperty(default=1, options={"HIDDEN"})
    zoom: FloatProperty(
        name="Zoom",
        default=1,
        min=0.05,
        max=50,
        soft_min=0.5,
        soft_max=4,
        get=lambda settings: settings.zoom_factor,
        set=_set_zoom,
        options=set(),
    )


@bpy.app.handlers.persistent
def _watch(scene: Any, *_: Any) -> None:
    """The look and the view transform are set elsewhere, and the floor and backdrop follow them."""
    if not light.studio_mapping(scene):
        return
    own = scene.pbr_occt
    state = (
        own.look,
        own.use_world_shadows,
        own.use_line_drawing,
        departures(scene).replace("curve mapping", ""),
    )
    is_changed = _dressed_for.setdefault(scene.session_uid, state) != state
    _dressed_for[scene.session_uid] = state
    if is_changed and not bpy.app.timers.is_registered(_follow):
        bpy.app.timers.register(_follow)


@bpy.app.handlers.persistent
def _before_render(scene: Any, *_: Any) -> None:
    """Without a window no timer runs."""
    is_shown = not scene.render.film_transparent and scene.pbr_occt.look != "OCCT_VIEWER"
    is_open = bpy.app.background and scene.render.engine == ENGINE_ID
    if is_open and is_shown and light.studio_mapping(scene) and is_stale(scene):
        redress(scene)


def _follow() -> float | None:
    if bpy.app.is_job_running("RENDER"):
        return 0.5
    scene: Any = bpy.context.scene
    if has_studio(scene):
        if scene.render.film_transparent:  # which is set elsewhere too
            scene.pbr_occt_studio.backdrop = "TRANSPARENT"
        refresh(scene)
    return None


CLASSES = (StudioSettings,)


def register() -> None:
    scene_type: Any = bpy.types.Scene
    scene_type.pbr_occt_studio = PointerProperty(type=StudioSettings)
    bpy.app.handlers.depsgraph_update_post.append(_watch)
    bpy.app.handlers.render_init.append(_before_render)


def unregister() -> None:
    bpy.app.handlers.depsgraph_update_post.remove(_watch)
    bpy.app.handlers.render_init.remove(_before_render)
    if bpy.app.timers.is_registered(_follow):
        bpy.app.timers.unregister(_follow)
    scene_type: Any = bpy.types.Scene
    del scene_type.pbr_occt_studio
