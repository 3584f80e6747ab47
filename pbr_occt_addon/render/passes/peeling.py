"""Depth peeling (Everitt 2001), for see-through parts that no order of whole parts gets right."""

from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise

import numpy as np

from ...common import Array
from ...scene.view import View
from ..geometry.draw_list import DrawList
from ..gpu.blocks import pack_frame
from ..gpu.programs import include, shader_for
from ..gpu.textures import cleared_depths, framebuffer, new_texture
from .blended import draw_blended, draw_in_any_order
from .lit import MAX_SAMPLERS
from .mesh_pass import MeshPass, Samplers
from .mesh_programs import DEPTH_ONLY
from .opaque import draw_opaque, start_opaque

LAYERS = 5  # the nearest, which are then exact. Those behind them are sorted as usual
_MOST_COMPARED = 1000  # instances
_PEEL = replace(
    DEPTH_ONLY,
    fragment=include("passes/peel.frag"),
    samplers=("peeled",),
    depth_samplers=("peeled",),
)


def needs_peeling(geometry: DrawList, view: View, chosen: Array) -> bool:
    """Whether two materials overlap on screen, with neither wholly in front of the other."""
    draws = [geometry.draws[it] for it in np.flatnonzero(chosen)]
    if len({draw.material for draw in draws}) < 2:
        return False
    materials = np.repeat([it.material for it in draws], [it.stop - it.start for it in draws])
    if len(materials) > _MOST_COMPARED:
        return True
    boxes = geometry.boxes[np.concatenate([np.arange(it.start, it.stop) for it in draws])]
    near, far = boxes.depths(view)
    everywhere = np.tile([-1, -1, 1, 1], (len(boxes), 1))
    sides = boxes.rectangles(view) if near.min() > 0 else everywhere
    lows, highs = np.column_stack([sides[:, :2], near]), np.column_stack([sides[:, 2:], far])
    meets = ((lows[:, None] < highs) & (highs[:, None] > lows)).all(axis=2)
    return bool((meets & (materials[:, None] != materials)).any())


def anticipate_peeling(geometry: DrawList, shading_with: Callable[[Samplers], MeshPass]) -> None:
    """Compile what it needs once two materials' alphas are dragged below 1."""
    materials = geometry.scene.materials.values()
    if len(materials) < 2:
        return
    depths = new_texture(1, 1, "DEPTH_COMPONENT32F")
    shading = shading_with({"peeled": depths, "next_peeled": depths})
    shader_for(_PEEL)
    for material in {it.shape: it for it in materials}.values():
        if material.shape.texture_count + len(shading.samplers) <= MAX_SAMPLERS:
            shader_for(shading.program_for(material))


def draw_peeled(
    geometry: DrawList, shading_with: Callable[[Samplers], MeshPass], view: View, chosen: Array
) -> None:
    """Its shader draws only what is behind `peeled`, and not behind `next_peeled`."""
    size = view.width, view.height
    layers = [cleared_depths(*size, 0.0)]
    for _ in range(LAYERS):
        peel = MeshPass(lambda _: _PEEL, {"frame": pack_frame(view)}, {"peeled": layers[-1]})
        layers.append(cleared_depths(*size, 1.0))
        target = framebuffer(None, layers[-1])
        with target.bind():
            start_opaque(view)
            draw_opaque(geometry, peel, view, chosen)
    slabs = list(pairwise([*layers, cleared_depths(*size, 1.0)]))
    for near, far in reversed(slabs):
        shading = shading_with({"peeled": near, "next_peeled": far})
        if near is layers[-1]:
            draw_blended(geometry, shading, view, chosen)
        else:
            draw_in_any_order(geometry, shading, chosen)
