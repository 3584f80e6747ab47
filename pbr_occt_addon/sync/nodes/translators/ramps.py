"""Color Ramp and the curve nodes."""

from itertools import pairwise
from typing import Any

import numpy as np

from ..node import Node, Outputs, translates
from ..value import FLOAT, TABLE_ROWS, VEC4, VECTOR, Table, Uniform, Value, mix, uniform
from .inputs import color_and_alpha

# How far {0} has come from one stop, at {1}, to the next, at {2}.
_SHARES = {
    "CONSTANT": "step({2}, {0})",
    "LINEAR": "node_table_share({0}, {1}, {2})",
    "EASE": "smoothstep(0.0, 1.0, node_table_share({0}, {1}, {2}))",
}


@translates("ValToRGB")
def color_ramp(node: Node) -> Outputs:
    ramp, factor = node.source.color_ramp, node[0]
    if ramp.color_mode != "RGB" or ramp.interpolation not in _SHARES:
        rows = np.array([ramp.evaluate(x) for x in np.linspace(0, 1, TABLE_ROWS)])
        return color_and_alpha(Value(VEC4, "node_table_at({}, {})", Table(rows), factor))

    # Stop by stop, hard edges stay hard, and a ramp takes a few values in place of a table.
    stops = sorted((stop.position, i, stop.color[:]) for i, stop in enumerate(ramp.elements))
    positions = [uniform(position) for position, _, _ in stops]
    colors = [color for _, _, color in stops]
    factor = Value(FLOAT, "clamp({}, 0.0, 1.0)", factor)
    rgba: Value = Uniform(VEC4, colors[0])
    for (start, end), color in zip(pairwise(positions), colors[1:], strict=True):
        share = Value(FLOAT, _SHARES[ramp.interpolation], factor, start, end)
        rgba = Value(VEC4, "mix({}, {}, {})", rgba, Uniform(VEC4, color), share)

    outputs = color_and_alpha(rgba)
    outputs["Color"].grey = all(red == green == blue for red, green, blue, _ in colors)
    for output, channel in ((outputs["Color"], 0), (outputs["Alpha"], 3)):
        levels = frozenset(color[channel] for color in colors)
        if output.grey and (ramp.interpolation == "CONSTANT" or len(levels) == 1):
            output.levels = levels
    return outputs


def _through_curves(mapping: Any, value: Value) -> Value:
    """Each channel through its curve, after the combined curve where there is one."""
    mapping.initialize()
    curves = list(mapping.curves)
    start = min(curve.points[0].location[0] for curve in curves)
    end = max(curve.points[-1].location[0] for curve in curves)
    inputs = np.linspace(start, end, TABLE_ROWS).tolist()
    if len(curves) == 4:
        combined = curves.pop()
        inputs = [mapping.evaluate(combined, x) for x in inputs]
    rows = np.zeros((TABLE_ROWS, 4))
    for channel, curve in enumerate(curves):
        rows[:, channel] = [mapping.evaluate(curve, x) for x in inputs]
    domain = Uniform(VECTOR, (start, 1 / max(end - start, 1e-9), mapping.extend == "EXTRAPOLATED"))
    template = "node_table_curves({}, vec3({}), {})" + (".x" if value.kind == FLOAT else "")
    return Value(value.kind, template, Table(rows), value, domain)


@translates("RGBCurve", "VectorCurve", "FloatCurve")
def curves(node: Node) -> Outputs:
    value = node[1]
    return mix(value, _through_curves(node.source.mapping, value), node[0])
