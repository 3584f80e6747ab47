"""Draws shadow catchers, which darken the background and hide what lies behind them."""

from collections.abc import Sequence
from dataclasses import replace

import gpu
import numpy as np

from ...common import Array
from ...scene.view import FADE_MARGIN
from ..geometry.draw_list import DrawList
from .mesh_pass import DrawEncoder, MeshPass
from .mesh_programs import MeshShader

CATCHER = MeshShader("passes/catcher.frag")
FADING_CATCHER = replace(CATCHER, defines=(("FADE_MARGIN", FADE_MARGIN),))


def draw_catchers(geometry: DrawList, kinds: Sequence[tuple[MeshPass, Array]]) -> None:
    """Over the background, and before any surface. Each pass comes with its draws."""
    boxes = geometry.run_boxes[geometry.runs[geometry.catching]]
    # Only the nearest may darken a pixel, so unless they lie in one plane their depth comes first.
    is_flat = len(boxes) == 1 and boxes.extents.min() <= 1e-6 * boxes.extents.max()
    gpu.state.blend_set("ALPHA_PREMULT")
    for has_color in (True,) if is_flat else (False, True):
        gpu.state.color_mask_set(*[has_color] * 4)
        for shading, chosen in kinds:
            encoder = DrawEncoder(geometry, shading)
            for draw in (geometry.draws[index] for index in np.flatnonzero(chosen)):
                encoder.draw(draw, "BACK" if geometry.material_of(draw).cull_back else "NONE")
    gpu.state.blend_set("NONE")
