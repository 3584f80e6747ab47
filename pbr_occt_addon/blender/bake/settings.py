"""The bake settings of `scene.pbr_occt`."""

from typing import Any

import bpy
from bpy.props import EnumProperty, FloatProperty, IntProperty, PointerProperty

from ...ibl import limits


def tell_viewports(settings: Any, context: Any) -> None:
    """Without a callback, Blender reports a change only if the interface made it."""
    settings.id_data.update_tag()


def _whole(limit: limits.Limit[int], name: str, description: str, **options: Any) -> Any:
    return IntProperty(
        name=name,
        description=description,
        default=limit.default,
        min=limit.least,
        max=limit.most,
        options=set(),
        update=tell_viewports,
        **options,
    )


def _choice(name: str, *items: tuple[str, str, str]) -> Any:
    return EnumProperty(name=name, items=items, options=set(), update=tell_viewports)


def _stored(name: str) -> Any:
    return PointerProperty(type=bpy.types.Image, name=name, description="The saved bake")


_ANNOTATIONS = {
    "bake_method": _choice(
        "Method",
        ("EXACT", "Exact", "Compute the specular integral outright, with no noise"),
        ("SAMPLED", "Sampled", "Estimate it from GGX samples, as OCCT's article does"),
    ),
    "bake_backend": _choice(
        "Back End",
        ("AUTO", "Auto", "The GPU for sampled specular maps if there is one, otherwise NumPy"),
        ("NUMPY", "NumPy", "Bake on the processor"),
        ("GPU", "GPU", "Bake with shaders. The exact specular map is always baked in NumPy"),
    ),
    "bake_size": _whole(
        limits.SIZE, "Size", "Mirrors are as sharp as with a cube map of this edge", subtype="PIXEL"
    ),
    "bake_levels": _whole(
        limits.LEVELS,
        "Levels",
        "Steps of roughness. The exact method adds finer ones",
    ),
    "bake_samples": _whole(limits.SAMPLES, "Samples", "Samples for a texel of the roughest level"),
    "bake_u": FloatProperty(
        name="u",
        description="Smoother levels take fewer samples, by the cone that holds this share of "
        "their lobe. At 1, all levels take all samples",
        default=limits.U.default,
        min=limits.U.least,
        max=limits.U.most,
        precision=3,
        step=0.1,
        update=tell_viewports,
        options=set(),
    ),
    "lut_size": _whole(limits.LUT_SIZE, "Size", "Texels along each side", subtype="PIXEL"),
    "lut_samples": _whole(limits.LUT_SAMPLES, "Samples", "Half vectors for each texel"),
    "sh_method": _choice(
        "Projection",
        ("EXACT", "Exact", "Sum every texel by its solid angle"),
        ("SAMPLED", "Monte Carlo", "Read evenly spread directions, which can miss a small sun"),
    ),
    "sh_samples": _whole(limits.SH_SAMPLES, "Samples", "Directions to read"),
    "stored_lut": _stored("LUT"),
    "stored_specular": _stored("Specular Map"),
    "stored_sh": _stored("Harmonics"),
}


class BakeSettings:
    """A mixin for the scene's property group."""

    __annotations__ = _ANNOTATIONS
