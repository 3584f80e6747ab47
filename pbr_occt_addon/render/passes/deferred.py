"""Draws finely tessellated, untextured surfaces in two passes, so that a pixel is shaded once.

A GPU shades whole blocks of pixels for each triangle that touches them. Where triangles are about a
pixel large, as in many CAD models, that repeats the lighting many times over. So the first pass
only records normals and depth, and the second shades a rectangle around each draw.
"""

from dataclasses import replace
from functools import lru_cache
from typing import Any

import gpu
import numpy as np

from ...common import Array
from ...scene.view import View
from ..counters import counters
from ..geometry.draw_list import DrawList
from ..gpu import compat
from ..gpu.programs import Program, include, shader_for
from ..gpu.textures import new_texture, vertex_buffer
from .mesh_pass import DrawEncoder, MeshPass
from .mesh_programs import DEPTH_ONLY
from .opaque import opaque_order

MAX_PIXELS_PER_TRIANGLE = 2  # of a draw's rectangle; above it, one pass is as quick
MIN_TRIANGLES = 20_000  # in a frame; fewer do not repay the second pass


class Deferred:
    def __init__(self) -> None:
        corners = np.array([[0, 0], [1, 0], [0, 1], [1, 1]], np.float32)
        self._quad = gpu.types.GPUBatch(type="TRI_STRIP", buf=vertex_buffer({"corner": corners}))
        self._targets: dict[str, gpu.types.GPUTexture] = {}
        self._layout: tuple[int, int, bool] | None = None

    def draw(self, geometry: DrawList, color: MeshPass, view: View, seen: Array) -> Array:
        """Draws those of `seen` that gain by it into the empty framebuffer, and returns which."""
        chosen = np.zeros_like(seen)
        indices = np.flatnonzero(seen & geometry.plain)
        triangles = (color.draft or geometry).triangles
        if triangles[indices].sum() < MIN_TRIANGLES or not compat.can_write_depth():
            return chosen
        indices = indices[geometry.run_boxes.depths(view)[0][geometry.runs[indices]] > 0]
        rectangles = geometry.run_boxes[geometry.runs[indices]].rectangles(view)
        areas = (rectangles[:, 2:] - rectangles[:, :2]).prod(axis=1) * view.width * view.height / 4
        dense = areas <= MAX_PIXELS_PER_TRIANGLE * triangles[indices]
        if triangles[indices[dense]].sum() >= MIN_TRIANGLES:
            chosen[indices[dense]] = True
            self._gather(geometry, view, chosen, color)
            self._shade(geometry, indices[dense], rectangles[dense], color)
        return chosen

    def anticipate(self, geometry: DrawList, color: MeshPass) -> None:
        """Compile both ways of drawing, since zooming or fading can switch between them."""
        if geometry.triangles.sum() < MIN_TRIANGLES or not compat.can_write_depth():
            return
        shader_for(_gather_program("shadow_atlas" in color.samplers))
        for material in {it.shape: it for it in geometry.scene.materials.values()}.values():
            if material.shape.is_plain:
                shader_for(color.program_for(material))
                shader_for(_shade_program(color.program_for(material)))

    def release(self) -> None:
        self._targets, self._layout = {}, None

    def _gather(self, geometry: DrawList, view: View, chosen: Array, color: MeshPass) -> None:
        shadowed, size = "shadow_atlas" in color.samplers, (view.width, view.height)
        if self._layout != (*size, shadowed):
            self._layout = (*size, shadowed)
            texels = {"depths": "DEPTH_COMPONENT32F", "normals": "RGBA32F"}
            texels |= {"faces": "RGBA16F"} if shadowed else {}
            self._targets = {name: new_texture(*size, texel) for name, texel in texels.items()}
        depth, *colors = self._targets.values()
        target: Any = gpu.types.GPUFrameBuffer(color_slots=tuple(colors), depth_slot=depth)
        program = _gather_program(shadowed)
        encoder = DrawEncoder(
            geometry, MeshPass(lambda _: program, color.blocks, draft=color.draft)
        )
        with target.bind():
            target.clear(color=(0.0, 0.0, 0.0, 0.0), depth=1.0)
            for index, cull, any_order in opaque_order(geometry, view, chosen):
                encoder.draw(geometry.draws[index], cull, index + 1, any_order=any_order)

    def _shade(
        self, geometry: DrawList, indices: Array, rectangles: Array, color: MeshPass
    ) -> None:
        counters["deferred_draws"] += len(indices)
        gpu.state.face_culling_set("NONE")
        shader: Any = None
        forward = None
        for index, rectangle in zip(indices.tolist(), rectangles.tolist(), strict=True):
            draw = geometry.draws[index]
            if (program := color.program_for(geometry.material_of(draw))) is not forward:
                forward, shader = program, shader_for(_shade_program(program))
                shader.bind(color.blocks | color.samplers | self._targets)
            shader.set("values", geometry.values[draw.material])
            shader.set("rectangle", rectangle)
            shader.set("draw_number", index + 1)
            shader.draw(self._quad)


@lru_cache(maxsize=256)
def _shade_program(forward: Program) -> Program:
    """The second pass for the material and the lighting of a one-pass program."""
    faces = ("faces",) if "shadow_atlas" in forward.samplers else ()
    return replace(
        forward,
        vertex=include("passes/deferred_shade.vert"),
        fragment=forward.fragment.replace(
            include("passes/color.frag"), include("passes/deferred_shade.frag")
        ),
        inputs=(("VEC2", "corner"),),
        varyings=(("VEC3", "ray"), ("VEC3", "ray_start"), ("INT", "wanted")),
        constants=(("VEC4", "rectangle"), ("INT", "draw_number")),
        blocks=tuple(block for block in forward.blocks if block[1] != "instances"),
        samplers=(*forward.samplers, "depths", "normals", *faces),
        depth_samplers=(*forward.depth_samplers, "depths"),
        writes_depth=True,
    )


@lru_cache
def _gather_program(shadowed: bool) -> Program:
    sizes = tuple(define for define in DEPTH_ONLY.defines if define[0] != "DEPTH_ONLY")
    return replace(
        DEPTH_ONLY,
        fragment=include("passes/deferred_gather.frag"),
        defines=(*sizes, ("PASS_ATTRIBUTES", "eye_depth = -dot(relative, frame.backward.xyz);"))
        + (("HAS_SHADOWS", "1"),) * shadowed,
        inputs=(("VEC3", "vertex_position"), ("VEC3", "vertex_normal")),
        varyings=(("VEC3", "from_eye"), ("VEC3", "world_normal"), ("FLOAT", "eye_depth")),
        outputs=(("VEC4", "out_color"), ("VEC4", "out_face"))[: 1 + shadowed],
    )
