"""Procedural textures that draw random numbers for the cells of a grid."""

from ... import compat
from ..node import Node, Outputs, translates
from ..value import COLOR, FLOAT, VEC4, VECTOR, Value, mix, saturate, uniform
from .inputs import GENERATED
from .vectors import texture_vector


def _place(vector: Value, w: Value, dimensions: int) -> Value:
    """The components past `dimensions` are zero."""
    if dimensions == 1:
        return Value(VEC4, "vec4({}, 0.0, 0.0, 0.0)", w)
    if dimensions == 4:
        return Value(VEC4, "vec4({}, {})", vector, w)
    return Value(VEC4, "vec4({}.xy, 0.0, 0.0)" if dimensions == 2 else "vec4({}, 0.0)", vector)


@translates("TexWhiteNoise")
def white_noise(node: Node) -> Outputs:
    dimensions = int(node.source.noise_dimensions[0])
    key = _place(node[0], node[1], dimensions)
    return {
        "Value": Value(FLOAT, f"node_hash_number({{}}, {dimensions})", key),
        "Color": Value(COLOR, f"node_hash_color({{}}, {dimensions})", key),
    }


@translates("TexVoronoi")
def voronoi(node: Node) -> Outputs:
    source = node.source
    dimensions, feature = int(source.voronoi_dimensions[0]), source.feature
    # By position, since a mode hides the inputs that it does not use.
    w, scale, detail, roughness, lacunarity, smoothness, exponent, randomness = (
        node[i] for i in range(1, 9)
    )
    place = Value(VEC4, "{} * {}", _place(texture_vector(node, GENERATED), w, dimensions), scale)
    metric = source.distance if dimensions > 1 and "F" in feature else "EUCLIDEAN"
    uses_pcg = str(compat.VORONOI_USES_PCG and dimensions > 1).lower()
    template = f"node_voronoi_grid({dimensions}, NODE_VORONOI_{metric}, {uses_pcg}, {{}}, {{}})"
    grid = Value("VoronoiGrid", template, exponent, randomness)
    if feature == "N_SPHERE_RADIUS":
        return Value(FLOAT, "node_voronoi_radius({}, {})", grid, place)

    octaves = Value(VECTOR, "vec3({}, {}, {})", detail, roughness, lacunarity)
    normalized = str(source.normalize).lower()
    if feature == "DISTANCE_TO_EDGE":
        template = f"node_voronoi_edge({{}}, {{}}, {{}}, {normalized})"
        return Value(FLOAT, template, grid, place, octaves)
    template = f"node_voronoi_fractal({{}}, {{}}, {{}}, {{}}, NODE_VORONOI_{feature}, {normalized})"
    found = Value("VoronoiPoint", template, grid, place, octaves, smoothness)
    position = Value(VEC4, "{}.position * node_math_divide(1.0, {})", found, scale)
    return {
        "Distance": Value(FLOAT, "{}.away", found),
        "Color": Value(COLOR, "{}.color", found),
        "Position": Value(VECTOR, "{}.xyz", position),
        "W": Value(FLOAT, "{}.x" if dimensions == 1 else "{}.w", position),
    }


@translates("TexBrick")
def brick(node: Node) -> Outputs:
    source = node.source
    rows = source.offset, source.offset_frequency, source.squash, source.squash_frequency
    found = Value(
        "vec2",
        "node_brick({}.xy * {}, vec2({}, {}), vec2({}, {}), vec2({}, {}))",
        texture_vector(node, GENERATED),
        *(node[key] for key in ("Scale", "Brick Width", "Row Height")),
        *(uniform(float(number)) for number in rows),
    )
    joint = node["Mortar Size"], node["Mortar Smooth"]
    mortar = Value(FLOAT, "node_brick_mortar({}.y, {}, {})", found, *joint)
    tint = saturate(Value(FLOAT, "{}.x + {}", found, node["Bias"]))
    color = mix(mix(node["Color1"], node["Color2"], tint), node["Mortar"], mortar)
    return {"Fac": mortar, "Color": color}
