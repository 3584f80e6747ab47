"""Procedural textures."""

from ..node import Node, Outputs, translates
from ..value import COLOR, FLOAT, VEC4, VECTOR, ZERO_OR_ONE, Value, mix, saturate
from .inputs import GENERATED
from .vectors import texture_vector

_GRADIENTS = {
    "LINEAR": "{0}.x",
    "QUADRATIC": "max({0}.x, 0.0) * {0}.x",
    "EASING": "smoothstep(0.0, 1.0, {0}.x)",
    "DIAGONAL": "0.5 * ({0}.x + {0}.y)",
    "SPHERICAL": "1.0 - length({0})",
    "QUADRATIC_SPHERE": "max(1.0 - length({0}), 0.0) * (1.0 - length({0}))",
    "RADIAL": "node_math_angle({0}.y, {0}.x) / radians(360.0) + 0.5",
}


@translates("TexChecker")
def checker(node: Node) -> Outputs:
    # The nudge keeps a face that lies on a cell's wall, as a unit cube's do, to one side of it.
    template = "mod(dot(floor(({} * {} + 1e-6) * 0.999999), vec3(1.0)), 2.0)"
    vector = texture_vector(node, GENERATED)
    odd = Value(FLOAT, template, vector, node["Scale"], levels=ZERO_OR_ONE)
    return {"Fac": odd, "Color": mix(node["Color2"], node["Color1"], odd)}


@translates("TexGradient")
def gradient(node: Node) -> Outputs:
    template = _GRADIENTS[node.source.gradient_type]
    return saturate(Value(FLOAT, template, texture_vector(node, GENERATED)))


@translates("TexNoise")
def noise(node: Node) -> Outputs:
    source = node.source
    dimensions = int(source.noise_dimensions[0])
    kind = source.noise_type
    if kind == "FBM" and source.normalize:
        kind = "NORMALIZED_FBM"
    # By position, since a mode hides the inputs that it does not use.
    w, scale, detail, roughness, lacunarity, offset, gain, distortion = (
        node[i] for i in range(1, 9)
    )
    if dimensions == 1:
        place = Value(VEC4, "vec4({} * {})", w, scale)
    else:
        place = Value(VEC4, "vec4({}, {}) * {}", texture_vector(node, GENERATED), w, scale)
    place = Value(VEC4, f"node_noise_distort({{}}, {{}}, {dimensions})", place, distortion)
    octaves = Value(VECTOR, "vec3({}, {}, {})", detail, roughness, lacunarity)
    shaping = Value("vec2", "vec2({}, {})", offset, gain)

    def channel(shift: str) -> Value:
        template = f"node_noise_fractal({{}}{shift}, {{}}, {{}}, NODE_NOISE_{kind}, {dimensions})"
        return Value(FLOAT, template, place, octaves, shaping)

    red = channel("")
    others = (channel(f" + node_noise_elsewhere({dimensions + i}, {dimensions})") for i in (0, 1))
    return {"Fac": red, "Color": Value(COLOR, "vec3({}, {}, {})", red, *others)}
