"""Procedural textures that are made of sines."""

from ..node import Node, Outputs, translates
from ..value import COLOR, FLOAT, VECTOR, Value, times
from .inputs import GENERATED
from .vectors import texture_vector

_BANDS = {"X": "{}.x", "Y": "{}.y", "Z": "{}.z", "DIAGONAL": "dot({}, vec3(0.5))"}
_RINGS = {
    "X": "length({}.yz)",
    "Y": "length({}.xz)",
    "Z": "length({}.xy)",
    "SPHERICAL": "length({})",
}
_PROFILES = {
    "SIN": "0.5 - 0.5 * cos({})",
    "SAW": "fract({} / radians(360.0))",
    "TRI": "abs(2.0 * fract({} / radians(360.0) + 0.5) - 1.0)",
}
# Each level of Magic's depth replaces one channel by a wave of the signed sum of all three.
_MAGIC_LEVELS = (
    (1, "-cos", (1, -1, 1)),
    (0, "cos", (1, -1, -1)),
    (2, "-sin", (1, 1, 1)),
    (0, "-cos", (1, -1, 1)),
    (1, "sin", (1, -1, -1)),
    (1, "-cos", (1, -1, -1)),
    (0, "cos", (1, 1, 1)),
    (2, "sin", (1, 1, -1)),
    (0, "-cos", (1, 1, -1)),
    (1, "-sin", (1, -1, 1)),
)


@translates("TexWave")
def wave(node: Node) -> Outputs:
    source = node.source
    # The nudge is Checker's.
    template = "({} * {} + 1e-6) * 0.999999"
    place = Value(VECTOR, template, texture_vector(node, GENERATED), node["Scale"])
    is_bands = source.wave_type == "BANDS"
    across = _BANDS[source.bands_direction] if is_bands else _RINGS[source.rings_direction]
    push = Value(
        FLOAT,
        "{0} == 0.0 ? 0.0 : {0} * (2.0 * node_noise_fractal(vec4({1} * {2}, 0.0), "
        "vec3({3}, {4}, 2.0), vec2(0.0), NODE_NOISE_NORMALIZED_FBM, 3) - 1.0)",
        node["Distortion"],
        place,
        *(node[key] for key in ("Detail Scale", "Detail", "Detail Roughness")),
    )
    phase = Value(FLOAT, f"20.0 * {across} + {{}} + {{}}", place, node["Phase Offset"], push)
    return Value(FLOAT, _PROFILES[source.wave_profile], phase)


@translates("TexMagic")
def magic(node: Node) -> Outputs:
    distortion, depth = node["Distortion"], node.source.turbulence_depth
    template = "5.0 * mod({} * {}, radians(360.0))"
    place = Value(VECTOR, template, texture_vector(node, GENERATED), node["Scale"])

    def wave_of(function: str, signs: tuple[int, int, int], vector: Value) -> Value:
        return Value(FLOAT, f"{function}(dot({{}}, vec3{signs}))", vector)

    first = ("sin", (1, 1, 1)), ("cos", (1, -1, 1)), ("-cos", (1, 1, -1))
    parts = [wave_of(*it, place) for it in first]
    parts = [times(part, distortion) for part in parts] if depth else parts
    for channel, function, signs in _MAGIC_LEVELS[:depth]:
        whole = Value(VECTOR, "vec3({}, {}, {})", *parts)
        parts[channel] = times(wave_of(function, signs, whole), distortion)
    template = "0.5 - vec3({1}, {2}, {3}) / ({0} == 0.0 ? 1.0 : 2.0 * {0})"
    color = Value(COLOR, template, distortion, *parts)
    return {"Color": color, "Fac": Value(FLOAT, "dot({}, vec3(1.0 / 3.0))", color)}


@translates("TexGabor")
def gabor(node: Node) -> Outputs:
    dimensions = int(node.source.gabor_type[0])
    if dimensions == 2:
        angles = Value("vec2", "vec2(radians(90.0), {})", node[4])
    else:
        angles = Value("vec2", "node_gabor_angles({})", node[5])
    template = f"node_gabor({{}} * {{}}, {{}}, {{}}, {{}}, {dimensions})"
    vector = texture_vector(node, GENERATED)
    phasor = Value("vec2", template, vector, node[1], node[2], node[3], angles)
    return {
        "Value": Value(FLOAT, "0.5 + 0.5 * {}.y", phasor),
        "Phase": Value(FLOAT, "node_math_angle({0}.y, {0}.x) / radians(360.0) + 0.5", phasor),
        "Intensity": Value(FLOAT, "length({})", phasor),
    }
