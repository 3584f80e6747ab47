"""Math, Vector Math, Map Range and Clamp."""

import operator
from collections.abc import Callable

from ..node import Node, Outputs, translates
from ..value import FLOAT, VECTOR, ZERO_OR_ONE, Value, convert, levels_of, saturate

# The same GLSL serves a float and each component of a vector.
_COMPONENTWISE = {
    "ADD": "{0} + {1}",
    "SUBTRACT": "{0} - {1}",
    "MULTIPLY": "{0} * {1}",
    "DIVIDE": "node_math_divide({0}, {1})",
    "MULTIPLY_ADD": "{0} * {1} + {2}",
    "POWER": "node_math_power({0}, {1})",
    "ABSOLUTE": "abs({0})",
    "SIGN": "sign({0})",
    "MINIMUM": "min({0}, {1})",
    "MAXIMUM": "max({0}, {1})",
    "ROUND": "floor({0} + 0.5)",
    "FLOOR": "floor({0})",
    "CEIL": "ceil({0})",
    "MODULO": "({0} - {1} * trunc(node_math_divide({0}, {1}))) * abs(sign({1}))",
    "WRAP": "{2} + ({1} - {2}) * fract(node_math_divide({0} - {2}, {1} - {2}))",
    "SNAP": "floor(node_math_divide({0}, {1})) * {1}",
    "SINE": "sin({0})",
    "COSINE": "cos({0})",
    "TANGENT": "tan({0})",
}
_MATH = _COMPONENTWISE | {
    "LOGARITHM": "min({0}, {1}) > 0.0 ? node_math_divide(log({0}), log({1})) : 0.0",
    "SQRT": "sqrt(max({0}, 0.0))",
    "INVERSE_SQRT": "{0} > 0.0 ? inversesqrt({0}) : 0.0",
    "EXPONENT": "exp({0})",
    "LESS_THAN": "float({0} < {1})",
    "GREATER_THAN": "float({0} > {1})",
    "COMPARE": "float(abs({0} - {1}) <= max({2}, 1.1920929e-7))",
    "SMOOTH_MIN": "node_math_smooth_min({0}, {1}, {2})",
    "SMOOTH_MAX": "-node_math_smooth_min(-{0}, -{1}, {2})",
    "TRUNC": "trunc({0})",
    "FRACT": "fract({0})",
    "FLOORED_MODULO": "{1} * fract(node_math_divide({0}, {1}))",
    "PINGPONG": "abs({1} * (2.0 * fract(node_math_divide({0} - {1}, 2.0 * {1})) - 1.0))",
    "ARCSINE": "asin(clamp({0}, -1.0, 1.0))",
    "ARCCOSINE": "acos(clamp({0}, -1.0, 1.0))",
    "ARCTANGENT": "atan({0})",
    "ARCTAN2": "node_math_angle({0}, {1})",
    "SINH": "sinh({0})",
    "COSH": "cosh({0})",
    "TANH": "tanh(clamp({0}, -20.0, 20.0))",  # drivers overflow beyond
    "RADIANS": "radians({0})",
    "DEGREES": "degrees({0})",
}
_VECTOR_MATH = _COMPONENTWISE | {
    "CROSS_PRODUCT": "cross({0}, {1})",
    "PROJECT": "{1} * node_math_divide(dot({0}, {1}), dot({1}, {1}))",
    "REFLECT": "reflect({0}, node_vector_unit({1}, vec3(0.0)))",
    "REFRACT": "refract({0}, node_vector_unit({1}, vec3(0.0)), {3})",
    "FACEFORWARD": "faceforward({0}, {1}, {2})",
    "SCALE": "{0} * {3}",
    "NORMALIZE": "node_vector_unit({0}, vec3(0.0))",
    "FRACTION": "fract({0})",
}
_VECTOR_MEASURES = {
    "DOT_PRODUCT": "dot({0}, {1})",
    "DISTANCE": "distance({0}, {1})",
    "LENGTH": "length({0})",
}
# Enough arithmetic to prove that the usual alpha set-ups are opaque or cut out.
_TESTS = ("LESS_THAN", "GREATER_THAN", "COMPARE")
_EXACT: dict[str, Callable[[float, float], float]] = {
    "ADD": operator.add,
    "SUBTRACT": operator.sub,
    "MULTIPLY": operator.mul,
    "MINIMUM": min,
    "MAXIMUM": max,
}
_EASINGS = {
    "LINEAR": "{0}",
    "STEPPED": "node_math_divide(floor({0} * ({1} + 1.0)), max({1}, 0.0))",
    "SMOOTHSTEP": "{0} * {0} * (3.0 - 2.0 * {0})",
    "SMOOTHERSTEP": "{0} * {0} * {0} * ({0} * ({0} * 6.0 - 15.0) + 10.0)",
}
_BETWEEN = "clamp({0}, min({1}, {2}), max({1}, {2}))"


def _apply(node: Node, kind: str, templates: dict[str, str]) -> Value:
    template = templates.get(node.source.operation)
    first = node[0]
    if template is None:
        node.notice(f"{node.source.operation} is not supported; its first input passes through")
        return convert(first, kind)
    others = (node[i] if f"{{{i}}}" in template else first for i in range(1, 4))
    return Value(kind, template, first, *others)


@translates("Math")
def math(node: Node) -> Outputs:
    operation = node.source.operation
    result = _apply(node, FLOAT, _MATH)
    if operation in _TESTS:
        result.levels = ZERO_OR_ONE
    elif operation in _EXACT:
        result.levels = levels_of(_EXACT[operation], *result.args[:2])
    return saturate(result) if node.source.use_clamp else result


@translates("VectorMath")
def vector_math(node: Node) -> Outputs:
    if node.source.operation in _VECTOR_MEASURES:
        return _apply(node, FLOAT, _VECTOR_MEASURES)
    return _apply(node, VECTOR, _VECTOR_MATH)


@translates("MapRange")
def map_range(node: Node) -> Outputs:
    kind, first = (FLOAT, 0) if node.source.data_type == "FLOAT" else (VECTOR, 6)
    value, from_min, from_max, to_min, to_max = (node[first + i] for i in range(5))
    easing = node.source.interpolation_type
    share = Value(kind, "node_math_divide({0} - {1}, {2} - {1})", value, from_min, from_max)
    if easing.startswith("SMOOTH"):
        share = saturate(share)
    steps = [node[first + 5]] if easing == "STEPPED" else []
    share = Value(kind, _EASINGS[easing], share, *steps)
    result = Value(kind, "{0} + {2} * ({1} - {0})", to_min, to_max, share)
    if kind == FLOAT:  # as in Cycles, where only a float's empty range gives zero
        result = Value(kind, "{} == {} ? 0.0 : {}", from_min, from_max, result)
    return Value(kind, _BETWEEN, result, to_min, to_max) if node.source.clamp else result


@translates("Clamp")
def clamp(node: Node) -> Outputs:
    template = _BETWEEN if node.source.clamp_type == "RANGE" else "min(max({0}, {1}), {2})"
    return Value(FLOAT, template, node[0], node[1], node[2])
