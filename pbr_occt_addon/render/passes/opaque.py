"""Draws what hides all that lies behind it."""

from collections.abc import Iterator
from typing import Any

import gpu
import numpy as np

from ...common import Array
from ...scene.view import View
from ..geometry.draw_list import DrawList
from .mesh_pass import DrawEncoder, Layer, MeshPass
from .region import Region


def clear(view: View, color: tuple[float, ...] | None, region: Region | None = None) -> None:
    """Empty the bound framebuffer's depth, and its colour unless that is None."""
    if region and color:
        region.clear(color)
    else:
        gpu.state.depth_mask_set(True)
        colors: Any = {} if color is None else {"color": color}
        gpu.state.active_framebuffer_get().clear(depth=1.0, **colors)
    start_opaque(view)


def start_opaque(view: View) -> None:
    gpu.state.front_facing_set(bool(np.linalg.det(view.rotation) < 0))  # a mirrored camera
    gpu.state.depth_mask_set(True)
    gpu.state.depth_test_set("LESS_EQUAL")


def draw_opaque(geometry: DrawList, shading: MeshPass, view: View, chosen: Array) -> None:
    """It leaves the depth buffer read-only, for the passes that follow."""
    encoder = DrawEncoder(geometry, shading)
    for index, cull, any_order in opaque_order(geometry, view, chosen):
        draw = geometry.draws[index]
        layer = Layer.HOLDOUT if draw.group.model.holdout else Layer.COLOR
        encoder.draw(draw, cull, layer, any_order=any_order)
    gpu.state.depth_mask_set(False)
    gpu.state.face_culling_set("NONE")


def opaque_order(geometry: DrawList, view: View, chosen: Array) -> Iterator[tuple[int, str, bool]]:
    """Each draw's index, the side to cull, and whether its triangles may be reordered.

    Shader by shader, near to far, so that hidden pixels are seldom shaded.
    """
    nearest = geometry.run_boxes.depths(view)[0][geometry.runs]
    # The inside of a solid shows only where the near plane cuts it.
    culled = geometry.one_sided | (geometry.solid & (nearest > view.clip_range[0]))
    order = np.lexsort((nearest, geometry.shapes))
    order = order[chosen[order]]
    sides = np.where(culled[order], "BACK", "NONE").tolist()
    # Other meshes may hold coplanar decals, which their order keeps on top.
    return zip(order.tolist(), sides, geometry.solid[order].tolist(), strict=True)
