# mypy: disable-error-code="valid-type"
"""`scene.pbr_occt`."""

from typing import Any

import bpy
from bpy.props import BoolProperty, EnumProperty, IntProperty, PointerProperty

from ..scene.look import STANDARD, Look
from ..scene.options import Display, Options
from .bake.settings import BakeSettings, tell_viewports
from .ui.manual_settings import ManualSettings, SectionSettings, read_edges

MAX_SAMPLES = 4096
_DISPLAYS = {
    Display.COMBINED: ("Combined", "The picture"),
    Display.DIFFUSE: ("Diffuse", "The diffuse term, with emission and the background"),
    Display.SPECULAR: ("Specular", "The specular term: the rest of the picture"),
    Display.D: ("D: Distribution", "The density of facets that mirror the strongest lamp"),
    Display.G: ("G: Geometry", "The share of facets that see both that lamp and the camera"),
    Display.F: ("F: Fresnel", "The share of the light that those facets reflect"),
    Display.VISIBILITY: ("Visibility", "The share of the light that is not blocked"),
    Display.NORMALS: ("Normals", "Shading normals in world space, from -1..1 to 0..1"),
    Display.ROUGHNESS: ("Roughness", "The material's roughness"),
    Display.METALLIC: ("Metallic", "The material's metallic"),
}


class Settings(BakeSettings, ManualSettings, bpy.types.PropertyGroup):
    look: EnumProperty(
        name="Look",
        items=[
            (
                "STANDARD",
                "Standard",
                "The shading model as published, on all that Blender can show",
            ),
            (
                "OCCT_VIEWER",
                "OCCT Viewer",
                "What OCCT 8.0's viewer will show of the exported scene",
            ),
            (
                "REALISTIC",
                "Realistic",
                "Light that is blocked and bounces, near to Cycles in a fraction of its time",
            ),
        ],
        options=set(),
        update=tell_viewports,
    )
    samples: IntProperty(
        name="Render Samples",
        description="Anti-aliasing samples of a final render. Realistic traces a path per 16",
        default=16,
        min=1,
        max=MAX_SAMPLES,
        soft_max=64,
    )
    viewport_samples: IntProperty(
        name="Viewport Samples",
        description="Anti-aliasing samples that the viewport adds up while nothing changes",
        default=8,
        update=tell_viewports,
        min=1,
        max=MAX_SAMPLES,
        soft_max=64,
    )
    use_shadows: BoolProperty(
        name="Shadows", description="Lamps cast shadows", default=True, update=tell_viewports
    )
    use_catcher_fade: BoolProperty(
        name="Fade Caught Shadows",
        description="A shadow catcher's shadow fades out towards the picture's border",
        update=tell_viewports,
    )
    use_energy_restoration: BoolProperty(
        name="Restore Energy",
        description="Return the light that the one-bounce model loses, which darkens rough metals",
        default=False,
        update=tell_viewports,
    )
    use_world_shadows: BoolProperty(
        name="World Shadows",
        description="The world's light is blocked and bounces back, lamps with a size cast soft "
        "shadows, and shadow catchers are drawn",
        default=False,
        update=tell_viewports,
    )
    display: EnumProperty(
        name="Display",
        description="Show the picture, or one term or input of the shading model",
        items=[(it.name, *_DISPLAYS[it]) for it in Display],
        options=set(),
        update=tell_viewports,
    )


def read_options(scene: Any, is_preview: bool = False, look: Look | None = None) -> Options:
    settings = scene.pbr_occt
    look = STANDARD if is_preview or settings.use_line_drawing else look or Look[settings.look]
    is_standard = look is STANDARD and not is_preview
    return Options(
        look=look,
        shadows=settings.use_shadows,
        restore_energy=settings.use_energy_restoration and look is STANDARD,
        world_shadows=settings.use_world_shadows and is_standard,
        display=Display[settings.display] if is_standard else Display.COMBINED,
        edges=None if is_preview else read_edges(scene, look),
        transparent_film=scene.render.film_transparent,
        fades_catchers=settings.use_catcher_fade,
        filter_size=scene.render.filter_size,
    )


def world_of(depsgraph: Any) -> Any:
    return depsgraph.view_layer_eval.world_override or depsgraph.scene_eval.world


CLASSES = (SectionSettings, Settings)


def register() -> None:
    scene_type: Any = bpy.types.Scene
    scene_type.pbr_occt = PointerProperty(type=Settings)


def unregister() -> None:
    scene_type: Any = bpy.types.Scene
    del scene_type.pbr_occt
