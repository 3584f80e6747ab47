"""Passes that draw no light: depth alone, and Blender's Depth and Normal passes."""

import gpu

from ...scene.material import Blend, Material
from ...scene.view import View
from ..geometry.draw_list import DrawList
from ..gpu.blocks import pack_frame
from ..gpu.programs import Program
from ..gpu.state import clean_state
from .mesh_pass import MeshPass
from .mesh_programs import DEPTH_ONLY, MeshShader
from .opaque import clear, draw_opaque, start_opaque

NO_DEPTH = 1e10  # the Depth pass where nothing is, as in Cycles
DATA = MeshShader("passes/data.frag")
POROUS_DEPTH = MeshShader("passes/caster.frag", writes_color=False)


def depth_program(material: Material) -> Program:
    return DEPTH_ONLY if material.blend is Blend.OPAQUE else POROUS_DEPTH.for_shape(material.shape)


def draw_depth(geometry: DrawList, view: View) -> None:
    """The depth of the opaque surfaces, under the colours that the framebuffer has."""
    shading = MeshPass(depth_program, {"frame": pack_frame(view)})
    with clean_state():
        clear(view, None)
        gpu.state.color_mask_set(False, False, False, False)
        draw_opaque(geometry, shading, view, geometry.seen_by(view) & ~geometry.blended)
        gpu.state.color_mask_set(True, True, True, True)


def add_blended_depth(geometry: DrawList, view: View) -> None:
    """As if they were opaque, into a framebuffer that has depth alone."""
    shading = MeshPass(lambda _: DEPTH_ONLY, {"frame": pack_frame(view)})
    with clean_state():
        start_opaque(view)
        draw_opaque(geometry, shading, view, geometry.seen_by(view) & geometry.blended)


def draw_data(
    geometry: DrawList, view: View, shader: MeshShader = DATA, culls_on_screen: bool = False
) -> None:
    """World-space normals in RGB, and depth along the camera's axis in A."""
    blocks = {"frame": pack_frame(view)}
    shading = MeshPass(lambda it: shader.for_shape(it.shape), blocks, {}, culls_on_screen)
    with clean_state():
        clear(view, (0.0, 0.0, 0.0, NO_DEPTH))
        draw_opaque(geometry, shading, view, geometry.seen_by(view))
