"""Draws what a view sees into textures: each texel's point, finish and shading normal."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache, partial

import gpu

from ...common import Array
from ...scene.material import Material
from ...scene.view import View
from ..geometry.drafts import Draft
from ..geometry.draw_list import DrawList
from ..gpu.blocks import pack_frame
from ..gpu.programs import Program, bind, include
from ..gpu.state import clean_state
from ..gpu.textures import draw_fullscreen, fill, framebuffer, new_texture
from ..passes.mesh_pass import MeshPass
from ..passes.mesh_programs import MeshShader
from ..passes.opaque import clear, draw_opaque, start_opaque
from .receivers import SHADOWS, Receivers, Texture

NO_POINT = 0.0, 0.0, 0.0, -1.0
_SURFACES = MeshShader("visibility/receiver.frag")
_OUTPUTS = "out_color", "out_finish", "out_normal", "out_glow"
_GROUND_POINTS = Program(
    include("visibility/ground_point.frag"), types=SHADOWS.glsl, blocks=(("Shadows", "shadows"),)
)
_CLOSE_CRACKS = replace(
    _GROUND_POINTS,
    fragment=include("visibility/close_cracks.frag"),
    constants=(("VEC4", "backward"),),
    samplers=("drawn_points",),
)


def finishes_of(receivers: Receivers) -> list[Texture]:
    finish = receivers.targets("receiver_finish", texel="RGBA8")
    return finish + receivers.targets("receiver_normals")


def draw_surfaces(
    geometry: DrawList,
    view: View,
    chosen: Array,
    with_glow: bool = False,
    draft: Draft | None = None,
) -> None:
    """Into the bound framebuffer, which has a slot for each output of `receiver.frag`."""
    blocks, own = {"frame": pack_frame(view)}, partial(_program_for, with_glow)
    # A catcher's colour never shows, so the guess at its bounces must not take it. Only the
    # ground's card has a use for it.
    blank = geometry.catching & (not with_glow)
    for program_for, some in ((own, chosen & ~blank), (_blank_program, chosen & blank)):
        start_opaque(view)
        draw_opaque(geometry, MeshPass(program_for, blocks, draft=draft), view, some)


def draw_view(
    receivers: Receivers,
    geometry: DrawList,
    grid: View,
    chosen: Array,
    draft: Draft | None,
    block: gpu.types.GPUUniformBuf,
) -> None:
    view, drawn = geometry.tightened(grid, chosen), new_texture(*receivers.size)
    target = framebuffer(drawn, receivers.depth)
    with target.bind(), clean_state():
        clear(view, NO_POINT)
    target = framebuffer((drawn, *finishes_of(receivers)), receivers.depth)
    with target.bind(), clean_state():
        draw_surfaces(geometry, view, chosen, draft=draft)
    inputs = {"drawn_points": drawn, "shadows": block, "backward": (*grid.rotation[2], 0)}
    fill(receivers.points, _CLOSE_CRACKS, inputs)


def ground_receivers(texels: int, block: gpu.types.GPUUniformBuf) -> Receivers:
    """One at each texel of a map of the ground."""
    receivers = Receivers(texels, texels, True)
    target = framebuffer(receivers.points, receivers.depth)
    with target.bind(), clean_state():
        gpu.state.depth_mask_set(True)
        target.clear(depth=0.0)
        draw_fullscreen(bind(_GROUND_POINTS, shadows=block))
    return receivers


def _program_for(with_glow: bool, material: Material) -> Program:
    shader = _SURFACES.switched_on("WITH_GLOW") if with_glow else _SURFACES
    return _with_outputs(shader.for_material(material), _OUTPUTS[: 3 + with_glow])


def _blank_program(material: Material) -> Program:
    return _with_outputs(_SURFACES.switched_on("BLANK").for_material(material), _OUTPUTS[:3])


@lru_cache(maxsize=256)
def _with_outputs(program: Program, names: Sequence[str]) -> Program:
    return replace(program, outputs=tuple(("VEC4", name) for name in names))
