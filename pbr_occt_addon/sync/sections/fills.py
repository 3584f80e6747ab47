"""A cut through metal or glass would mirror the studio, or not show. It gets a matte fill."""

from collections.abc import Collection
from functools import lru_cache
from typing import Any

import bpy

from ...scene.material import Material
from ..compat import material_tree
from ..materials import matte_material

_matte = lru_cache(maxsize=256)(matte_material)  # what is equal stays identical


def fills_for(keys: Collection[int]) -> dict[int, Material]:
    """By the negative of the material's key. Other materials fill their own cuts."""
    fills = {}
    materials: Any = bpy.data.materials
    for material in (it for it in materials if it.session_uid in keys):
        nodes = tree.nodes if (tree := material_tree(material)) else ()
        shaders = [node.inputs for node in nodes if node.type == "BSDF_PRINCIPLED"]
        weights = (it[name] for it in shaders[:1] for name in ("Metallic", "Transmission Weight"))
        if len(shaders) == 1 and any(not it.is_linked and it.default_value > 0.5 for it in weights):
            fills[-material.session_uid] = _matte(shaders[0]["Base Color"].default_value[:3])
    return fills
