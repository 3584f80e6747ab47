# mypy: disable-error-code="valid-type"
"""The part of `scene.pbr_occt` for a manual's pictures: edges, sections and the exploded view."""

from typing import Any

import bpy
from bpy.props import (
    BoolProperty,
    CollectionProperty,
    EnumProperty,
    FloatProperty,
    FloatVectorProperty,
    IntProperty,
    PointerProperty,
)

from ...scene.look import Look
from ...scene.options import Edges
from ...sync.sections.planes import sections_of
from ..bake.settings import tell_viewports
from ..studio.parts.explode import MOST_EXPLODED, MOST_LEVELS, explode
from ..studio.set_up import follow_model_soon, has_studio


def _explode(settings: Any, context: Any) -> None:
    explode(settings.id_data, settings.explode)
    follow_model_soon(settings.id_data)


def _explode_anew(settings: Any, context: Any) -> None:
    explode(settings.id_data, 0)
    _explode(settings, context)


def _choose_paper(settings: Any, context: Any) -> None:
    """Pure white comes through only without the studio's tone curve."""
    scene = settings.id_data
    if settings.use_line_drawing and has_studio(scene) and not scene.render.film_transparent:
        scene.pbr_occt_studio.backdrop = "WHITE"
    tell_viewports(settings, context)


class SectionSettings(bpy.types.PropertyGroup):
    plane: PointerProperty(name="Plane", type=bpy.types.Object, update=tell_viewports)
    side: EnumProperty(
        name="Side That Goes",
        items=(
            ("CAMERA", "Camera's Side", "Wherever the scene's camera is"),
            ("FRONT", "Front", "Where the plane's Z axis points"),
            ("BACK", "Back", "The other side"),
        ),
        update=tell_viewports,
    )


class ManualSettings:
    use_edges: BoolProperty(
        name="Edges", description="Draw the model's edges and silhouettes", update=tell_viewports
    )
    use_line_drawing: BoolProperty(
        name="Line Drawing", description="Only the edges, on white", update=_choose_paper
    )
    use_tangent_edges: BoolProperty(
        name="Tangent Edges",
        description="Faint lines where a CAD file's faces meet smoothly",
        default=True,
        update=tell_viewports,
    )
    edge_color: FloatVectorProperty(
        name="Edge Colour", subtype="COLOR", min=0, max=1, update=tell_viewports
    )
    edge_width: FloatProperty(
        name="Edge Width",
        description="In pixels, where the picture's shorter side has 1,000",
        default=1.5,
        min=0.1,
        max=20,
        soft_max=5,
        update=tell_viewports,
    )
    sections: CollectionProperty(type=SectionSettings)
    use_hatching: BoolProperty(
        name="Hatching", description="Hatch the faces that sections leave", update=tell_viewports
    )
    explode: FloatProperty(
        name="Explode",
        description="Moves the parts apart. At 1 they are clear of each other",
        min=0,
        max=MOST_EXPLODED,
        soft_max=2,
        update=_explode,
    )
    explode_levels: IntProperty(
        name="Levels",
        description="How many levels come apart: 1 keeps subassemblies whole, and 0 is all",
        min=0,
        max=MOST_LEVELS,
        soft_max=5,
        options=set(),
        update=_explode_anew,
    )


def read_edges(scene: Any, look: Look) -> Edges | None:
    settings = scene.pbr_occt
    is_shown = settings.use_edges or settings.use_line_drawing
    if not (is_shown or (settings.use_hatching and sections_of(scene.original))):
        return None
    is_viewer = look.as_exported
    return Edges(
        color=tuple(settings.edge_color),
        width=settings.edge_width,
        is_shown=is_shown,
        tangent=settings.use_tangent_edges,
        faint=1.0 if is_viewer else Edges.faint,
        as_boundaries=is_viewer,
        is_drawing=settings.use_line_drawing,
    )
