"""While a view moves: lines a pixel wide, with no faint ones, against the depth on screen."""

from weakref import WeakKeyDictionary

import gpu
import numpy as np

from ...scene.mesh import Mesh
from ...scene.options import Edges
from ...scene.outlines import outlines_of, smooth_edges
from ...scene.view import View
from ..geometry.draw_list import DrawList
from ..gpu.blocks import INSTANCES_PER_PAGE, block_defines, pack_frame
from ..gpu.programs import Program, bind, include
from ..gpu.state import clean_state
from ..gpu.textures import vertex_buffer

_BIAS = 2.0  # in pixel widths
_SMALLEST = 12  # pixels across. The lines of a smaller part would only blacken it

_LINES = Program(
    vertex=include("edges/draft.vert"),
    fragment=include("edges/draft.frag"),
    types=include("lib/blocks.glsl"),
    defines=tuple(block_defines().items()),
    inputs=(("VEC3", "vertex_position"),),
    varyings=(),
    constants=(("VEC4", "color"), ("VEC2", "bias"), ("INT", "first")),
    blocks=(("Frame", "frame"), ("Instances", "instances")),
)


class DraftEdges:
    def __init__(self) -> None:
        self._batches: WeakKeyDictionary[Mesh, gpu.types.GPUBatch | None] = WeakKeyDictionary()
        self._has_smooth = False

    def draw(self, geometry: DrawList, view: View, style: Edges) -> None:
        seen = geometry.seen_by(view) & (style.is_drawing | ~geometry.blended)
        if not (style.is_shown and seen.any()):
            return
        if self._has_smooth != (style.as_boundaries and style.tangent):
            self._has_smooth = not self._has_smooth
            self._batches.clear()
        at_eye, growth = view.pixel_size
        pixel = at_eye + growth * geometry.boxes.depths(view)[0].clip(0)
        is_large = 2 * geometry.boxes.extents.max(axis=1) > _SMALLEST * pixel
        runs = {draw.run: draw for draw, it in zip(geometry.draws, seen, strict=True) if it}
        frame = pack_frame(view)
        inputs = {"color": (*style.color, 1), "bias": _BIAS * view.pixel_depth, "first": 0}
        with clean_state():
            gpu.state.depth_test_set("LESS_EQUAL")
            shader = bind(_LINES, inputs, frame=frame, instances=geometry.pages[0])
            for draw in runs.values():
                if is_large[draw.start : draw.stop].any() and (
                    batch := self._batch(draw.group.model.mesh, style)
                ):
                    page, first = divmod(draw.start, INSTANCES_PER_PAGE)
                    shader.set("instances", geometry.pages[page])
                    shader.set("first", first)
                    shader.draw_instanced(batch, draw.stop - draw.start)

    def _batch(self, mesh: Mesh, style: Edges) -> gpu.types.GPUBatch | None:
        if mesh not in self._batches:
            smooth = smooth_edges(mesh, style) if style.as_boundaries else []
            points = np.concatenate([outlines_of(mesh).sharp, *smooth]).reshape(-1, 3)
            vertices = vertex_buffer({"vertex_position": points}) if len(points) else None
            self._batches[mesh] = (
                gpu.types.GPUBatch(type="LINES", buf=vertices) if vertices else None
            )
        return self._batches[mesh]
