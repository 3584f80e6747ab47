"""Nodes that mix, adjust, split and join colours."""

from ...environment.color import rec709_to_scene
from ..node import Node, Outputs, translates
from ..value import COLOR, FLOAT, Value, channels, complement, convert, mix, saturate

# {0} is the base, {1} the layer and {2} the factor.
_BLENDS = {
    "DARKEN": "mix({0}, min({0}, {1}), {2})",
    "MULTIPLY": "mix({0}, {0} * {1}, {2})",
    "BURN": "node_blend_burn({0}, {1}, {2})",
    "LIGHTEN": "mix({0}, max({0}, {1}), {2})",
    "SCREEN": "{0} + {2} * {1} * (1.0 - {0})",
    "DODGE": "node_blend_dodge({0}, {1}, {2})",
    "ADD": "{0} + {2} * {1}",
    "OVERLAY": "{0} + {2} * (2.0 * {1} - 1.0) * min({0}, 1.0 - {0})",
    "SOFT_LIGHT": "{0} + {2} * (2.0 * {1} - 1.0) * {0} * (1.0 - {0})",
    "LINEAR_LIGHT": "{0} + {2} * (2.0 * {1} - 1.0)",
    "DIFFERENCE": "mix({0}, abs({0} - {1}), {2})",
    "EXCLUSION": "max({0} + {2} * {1} * (1.0 - 2.0 * {0}), 0.0)",
    "SUBTRACT": "{0} - {2} * {1}",
    "DIVIDE": "mix({0}, node_math_divide({0}, {1}), {2} * abs(sign({1})))",
    "HUE": "node_blend_hue({0}, {1}, {2})",
    "SATURATION": "node_blend_saturation({0}, {1}, {2})",
    "COLOR": "node_blend_color({0}, {1}, {2})",
    "VALUE": "node_blend_value({0}, {1}, {2})",
}


def _blend(mode: str, base: Value, layer: Value, factor: Value, clamp: bool) -> Value:
    if mode == "MIX":
        result = mix(base, layer, factor)
    else:
        result = Value(COLOR, _BLENDS[mode], base, layer, factor)
    return saturate(result) if clamp else result


@translates("Mix")
def mix_any(node: Node) -> Outputs:
    source = node.source
    first = {"FLOAT": 2, "VECTOR": 4, "RGBA": 6}.get(source.data_type)
    if first is None:
        return {}
    by_axis = source.data_type == "VECTOR" and source.factor_mode == "NON_UNIFORM"
    factor = node[1 if by_axis else 0]
    if source.clamp_factor:
        factor = saturate(factor)
    if source.data_type == "RGBA":
        return _blend(source.blend_type, node[first], node[first + 1], factor, source.clamp_result)
    return mix(node[first], node[first + 1], factor)


@translates("MixRGB")
def mix_legacy(node: Node) -> Outputs:
    source = node.source
    return _blend(source.blend_type, node[1], node[2], saturate(node[0]), source.use_clamp)


@translates("Invert")
def invert(node: Node) -> Outputs:
    color = node[1]
    return mix(color, complement(color), node[0])


@translates("Gamma")
def gamma(node: Node) -> Outputs:
    return Value(COLOR, "node_color_gamma({}, {})", node[0], node[1])


@translates("BrightContrast")
def brightness_contrast(node: Node) -> Outputs:
    template = "max((1.0 + {2}) * {0} + {1} - 0.5 * {2}, 0.0)"
    return Value(COLOR, template, node[0], node[1], node[2])


@translates("HueSaturation")
def hue_saturation(node: Node) -> Outputs:
    return Value(COLOR, "node_color_adjust({}, {}, {}, {}, {})", *(node[i] for i in range(5)))


@translates("RGBToBW")
def rgb_to_bw(node: Node) -> Outputs:
    return convert(node[0], FLOAT)


def _color_model(node: Node) -> str:
    """The nodes that Blender 5 dropped have their model in their name."""
    return str(getattr(node.source, "mode", node.source.bl_idname[-3:])).lower()


@translates("SeparateColor", "SeparateRGB", "SeparateHSV")
def separate_color(node: Node) -> Outputs:
    color, model = node[0], _color_model(node)
    if model != "rgb":
        color = Value(COLOR, f"node_color_to_{model}({{}})", color)
    names = (socket.identifier for socket in node.source.outputs)
    return dict(zip(names, channels(color), strict=False))


@translates("CombineColor", "CombineRGB", "CombineHSV")
def combine_color(node: Node) -> Outputs:
    color, model = Value(COLOR, "vec3({}, {}, {})", node[0], node[1], node[2]), _color_model(node)
    return color if model == "rgb" else Value(COLOR, f"node_color_from_{model}({{}})", color)


@translates("Blackbody")
def blackbody(node: Node) -> Outputs:
    columns = ", ".join(f"{number:.6f}" for number in rec709_to_scene().ravel())
    return Value(COLOR, f"max(mat3({columns}) * node_color_blackbody({{}}), 0.0)", node[0])
