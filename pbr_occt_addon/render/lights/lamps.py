"""Packs lamps as lighting/direct.glsl reads them."""

import math
from collections.abc import Callable, Sequence

import gpu
import numpy as np

from ...scene.lamp import MAX_LAMPS, Lamp, LampKind
from ...scene.view import View
from ..gpu.blocks import uniform_buffer

# A lamp's first shadow view, their number, and whether they are a cube's faces.
ShadowSpan = tuple[int, int, bool]
NO_SHADOW: ShadowSpan = (0, 0, False)
# From a spot's half angle and blend, the width of its soft edge in cosines.
SpotEdge = Callable[[float, float], float]


def cycles_spot_edge(half_angle: float, blend: float) -> float:
    return max((1 - math.cos(half_angle)) * blend, 1e-9)


def gltf_spot_edge(half_angle: float, blend: float) -> float:
    return max(math.cos(half_angle * (1 - blend)) - math.cos(half_angle), 1e-3)


def pack_lamps(
    lamps: Sequence[Lamp],
    spans: dict[Lamp, ShadowSpan],
    view: View,
    spot_edge: SpotEdge,
    slack: float = 0.0,
) -> gpu.types.GPUUniformBuf | None:
    """`slack` is how many pixels a surface may lie below the one in the shadow maps."""
    if not lamps:
        return None
    rows = np.array([_rows(lamp, spans.get(lamp, NO_SHADOW), spot_edge) for lamp in lamps], float)
    rows[:, 0, :3] -= view.eye
    head = [len(lamps), *np.multiply(view.pixel_size, slack), 0]
    return uniform_buffer(np.append(head, rows), 4 + MAX_LAMPS * rows[0].size)


def _rows(lamp: Lamp, span: ShadowSpan, spot_edge: SpotEdge) -> list[tuple[float, ...]]:
    return [
        (*lamp.position, lamp.kind),
        # On its axis a disc of this area is exactly this much dimmer than a point.
        (*lamp.color, lamp.area / math.pi),
        (*lamp.axes[0], math.cos(lamp.half_angle)),
        (*lamp.axes[1], 1 / spot_edge(lamp.half_angle, lamp.blend)),
        (*lamp.axes[2], lamp.range and lamp.range**-2),
        (*span, soft_radius(lamp)),
    ]


def soft_radius(lamp: Lamp) -> float:
    """Of a disc that casts as soft a shadow. A sun's is a tangent."""
    if lamp.kind is LampKind.SUN:
        return math.tan(math.asin(min(lamp.radius, 0.9)))
    return math.sqrt(lamp.area / math.pi) if lamp.kind is LampKind.AREA else lamp.radius
