"""Draws what lets light through."""

from collections.abc import Iterator
from typing import Any

import gpu
import numpy as np

from ...common import Array
from ...scene.material import Blend, Material
from ...scene.view import View
from ..geometry.draw_list import Draw, DrawList
from .mesh_pass import DrawEncoder, Layer, MeshPass

# Past these, sorting would cost more than the frame.
MAX_SORTED_INSTANCES = 5_000
MAX_SORTED_TRIANGLES = 200_000


def draw_blended(geometry: DrawList, shading: MeshPass, view: View, chosen: Array) -> None:
    """Far to near: the instances, and within each its triangles or else its two sides."""
    encoder, triangles_left = DrawEncoder(geometry, shading), MAX_SORTED_TRIANGLES
    for draw in _far_to_near(geometry, view, [geometry.draws[i] for i in np.flatnonzero(chosen)]):
        material, mesh = geometry.material_of(draw), draw.group.model.mesh
        count = len(mesh.parts[draw.slot])
        sides: tuple[str, ...] = ("BACK",) if material.cull_back else ("FRONT", "BACK")
        batch = None
        sortable = draw.stop - draw.start == 1 and 2 < count <= triangles_left
        if sortable and material.blend is Blend.ALPHA and mesh.solid_count != 1:
            triangles_left -= count
            nearness = _nearness(mesh.positions, geometry.scene.instances[draw.start], view)
            batch = geometry.meshes[mesh].sorted_batch(draw.slot, material.attributes, nearness)
            sides = ("BACK",) if material.cull_back else ("NONE",)
        for cull in sides:
            _blend(encoder, draw, material, cull, batch)
    gpu.state.blend_set("NONE")


def draw_in_any_order(geometry: DrawList, shading: MeshPass, chosen: Array) -> None:
    """For a shader that keeps only one layer."""
    encoder = DrawEncoder(geometry, shading)
    for draw in (geometry.draws[i] for i in np.flatnonzero(chosen)):
        material = geometry.material_of(draw)
        _blend(encoder, draw, material, "BACK" if material.cull_back else "NONE")
    gpu.state.blend_set("NONE")


def _blend(
    encoder: DrawEncoder, draw: Draw, material: Material, cull: str, batch: Any = None
) -> None:
    if material.blend is Blend.TINTED:
        # One blend function cannot both tint what lies behind and add to it.
        gpu.state.blend_set("MULTIPLY")
        encoder.draw(draw, cull, Layer.TINT)
        gpu.state.blend_set("ADDITIVE_PREMULT")
    else:
        gpu.state.blend_set("ALPHA_PREMULT")
    encoder.draw(draw, cull, batch=batch)


def draw_unsorted(geometry: DrawList, shading: MeshPass, chosen: Array) -> None:
    """Blend in the order in which the instances are exported, wherever the camera is."""
    encoder = DrawEncoder(geometry, shading)
    draws = [geometry.draws[i] for i in np.flatnonzero(chosen)]
    gpu.state.blend_set("ALPHA_PREMULT")
    for draw in sorted(_one_by_one(draws) or draws, key=lambda it: geometry.scene.ranks[it.start]):
        encoder.draw(draw, "BACK" if geometry.material_of(draw).cull_back else "NONE")
    gpu.state.blend_set("NONE")


def _one_by_one(draws: list[Draw]) -> list[Draw]:
    """A draw for each instance, or none if there are too many."""
    if sum(draw.stop - draw.start for draw in draws) > MAX_SORTED_INSTANCES:
        return []
    return [
        draw._replace(start=index, stop=index + 1)
        for draw in draws
        for index in range(draw.start, draw.stop)
    ]


def _far_to_near(geometry: DrawList, view: View, draws: list[Draw]) -> Iterator[Draw]:
    if singles := _one_by_one(draws):
        draws = singles
        centres = geometry.boxes.centres[[draw.start for draw in draws]]
    else:
        centres = geometry.run_boxes.centres[[draw.run for draw in draws]]
    return (draws[i] for i in np.argsort(centres @ view.rotation[2], kind="stable"))


def _nearness(positions: Array, instance: Array, view: View) -> Array:
    return positions @ (view.rotation[2] @ instance[:3, :3]).astype(np.float32)
