"""Draws the lines at twice the picture's size, against a depth of their own, and lays them over it.

Each stroke asks the depth buffer only along its middle. So it has its full width beside a face that
leans toward the eye, and needs so little bias that a thin wall still hides it.
"""

import math
from dataclasses import replace
from typing import Any

import gpu
import numpy as np

from ...common import Array
from ...scene.options import Edges
from ...scene.scene import Scene
from ...scene.view import View
from ..geometry.draw_list import DrawList
from ..gpu.programs import Program, bind, include
from ..gpu.state import clean_state
from ..gpu.textures import draw_fullscreen, framebuffer, new_texture, vertex_buffer
from ..passes.depth import add_blended_depth, draw_depth
from .strokes import strokes

_SCALE = 2
_BIAS, _DEPTH_ROUNDING = 1.5, 2e-6  # in the widths of those pixels; in window depth
_CORNERS = np.array([(0, -1), (0, 1), (1, -1), (1, 1)], np.float32)  # along and across

_STROKE = Program(
    vertex=include("edges/stroke.vert"),
    fragment=include("edges/stroke.frag"),
    inputs=(("VEC3", "start"), ("VEC3", "end"), ("VEC3", "corner")),
    varyings=(("VEC4", "line"), ("VEC4", "place"), ("VEC2", "line_depths"), ("INT", "pen")),
    constants=(("VEC2", "size"), ("VEC2", "bias"), ("FLOAT", "width")),
    samplers=("depths",),
    depth_samplers=("depths",),
)
_LAY_OVER = Program(
    include("edges/lay_over.frag"),
    constants=(("VEC4", "color"), ("INT", "margin")),
    samplers=("pens",),
)


class EdgeLayer:
    def __init__(self) -> None:
        self._inputs: dict[str, Any] = {}
        self._drawn: tuple[Scene, Edges, View] | None = None

    def prepare(self, geometry: DrawList, view: View, style: Edges) -> None:
        """The same lines are drawn only once."""
        drawn = self._drawn
        if drawn and drawn[:2] == (geometry.scene, style) and drawn[2].same_as(view):
            return
        width = style.pixels_wide(view)
        margin = math.ceil(width) + 1  # a line just outside may reach in
        size = view.width + 2 * margin, view.height + 2 * margin
        wider = geometry.tightened(view.cropped(-margin, -margin, *size))
        finer = replace(wider, width=_SCALE * size[0], height=_SCALE * size[1])
        pens = _draw_strokes(geometry, finer, style, _SCALE * width)
        self._inputs = {
            "pens": pens,
            "color": (*style.color, style.faint),
            "margin": _SCALE * margin,
        }
        self._drawn = geometry.scene, style, view

    def draw(self) -> None:
        """Over the bound framebuffer."""
        with clean_state():
            gpu.state.blend_set("ALPHA_PREMULT")
            draw_fullscreen(bind(_LAY_OVER, self._inputs))


def _draw_strokes(geometry: DrawList, view: View, style: Edges, width: float) -> Any:
    size = view.width, view.height
    depths, pens = new_texture(*size, "DEPTH_COMPONENT32F"), new_texture(*size, "RGBA8")
    target = framebuffer(None, depths)
    with target.bind():
        draw_depth(geometry, view)
        if style.is_drawing:
            add_blended_depth(geometry, view)
    bias = _BIAS * view.pixel_depth + (_DEPTH_ROUNDING, 0)
    target = framebuffer(pens)
    with target.bind(), clean_state():
        target.clear(color=(0, 0, 0, 0))
        gpu.state.blend_set("ADDITIVE_PREMULT")
        for rows in strokes(geometry, view, style):
            bind(_STROKE, depths=depths, size=size, bias=bias, width=width).draw(_quads(rows))
    return pens


def _quads(rows: Array) -> gpu.types.GPUBatch:
    corners = np.column_stack([np.tile(_CORNERS, (len(rows), 1)), rows[:, 6].repeat(4)])
    columns = {"start": rows[:, :3].repeat(4, axis=0), "end": rows[:, 3:6].repeat(4, axis=0)}
    triangles: Any = 4 * np.arange(len(rows), dtype="i4")[:, None] + np.array(
        [0, 2, 1, 1, 2, 3], "i4"
    )
    indices = gpu.types.GPUIndexBuf(type="TRIS", seq=triangles.reshape(-1, 3))
    vertices = vertex_buffer(columns | {"corner": corners})
    return gpu.types.GPUBatch(type="TRIS", buf=vertices, elem=indices)
