"""Nodes that move, split and join vectors."""

from typing import Any

from mathutils import Euler, Matrix

from ..node import Node, Outputs, translates
from ..value import VEC4, VECTOR, Uniform, Value, channels

_MAPPINGS = {
    "POINT": "{rotation} * ({0} * {3}) + {1}",
    "VECTOR": "{rotation} * ({0} * {3})",
    "TEXTURE": "node_math_divide(({0} - {1}) * {rotation}, {3})",
    "NORMAL": "{rotation} * node_math_divide({0}, {3})",
}


def transformed(vector: Value, matrix: Any) -> Value:
    rows = [Uniform(VEC4, matrix[i][:]) for i in range(3)]
    point = Value(VEC4, "vec4({}, 1.0)", vector)
    return Value(VECTOR, "vec3(dot({0}, {1}), dot({0}, {2}), dot({0}, {3}))", point, *rows)


def _matrix(mode: str, location: Any, rotation: Any, scale: Any) -> Matrix:
    turn = Euler(rotation).to_matrix().to_4x4()
    if mode in ("TEXTURE", "NORMAL"):
        scale = [1 / factor if factor else 0 for factor in scale]
    stretch = Matrix.Diagonal((*scale, 1))
    if mode == "TEXTURE":
        return stretch @ turn.transposed() @ Matrix.Translation([-x for x in location])
    return Matrix.Translation(location if mode == "POINT" else (0, 0, 0)) @ turn @ stretch


def _finish(mode: str, vector: Value) -> Value:
    return Value(VECTOR, "node_vector_unit({}, vec3(0.0))", vector) if mode == "NORMAL" else vector


@translates("Mapping")
def mapping(node: Node) -> Outputs:
    mode = node.source.vector_type
    vector, *parts = (node[i] for i in range(4))
    constants = [part.numbers for part in parts if isinstance(part, Uniform)]
    if len(constants) == len(parts):  # then no pixel needs to work out the matrix
        return _finish(mode, transformed(vector, _matrix(mode, *constants)))
    template = _MAPPINGS[mode].replace("{rotation}", "node_vector_euler({2})")
    return _finish(mode, Value(VECTOR, template, vector, *parts))


def texture_vector(node: Node, default: Value) -> Value:
    """A texture node's Vector input, after the mapping in the node's own side panel."""
    vector = node.linked_or(0, default)
    own = node.source.texture_mapping
    axes = (own.mapping_x, own.mapping_y, own.mapping_z)
    if axes != ("X", "Y", "Z"):
        picked = ("0.0" if axis == "NONE" else "{0}." + axis.lower() for axis in axes)
        vector = Value(VECTOR, f"vec3({', '.join(picked)})", vector)
    parts = (own.translation[:], own.rotation[:], own.scale[:])
    if parts == ((0, 0, 0), (0, 0, 0), (1, 1, 1)):
        return vector
    return _finish(own.vector_type, transformed(vector, _matrix(own.vector_type, *parts)))


@translates("VectorRotate")
def vector_rotate(node: Node) -> Outputs:
    mode = node.source.rotation_type
    if mode == "EULER_XYZ":
        turn = Value("mat3", "node_vector_euler({})", node[4])
    else:
        fixed = {"X_AXIS": "vec3(1, 0, 0)", "Y_AXIS": "vec3(0, 1, 0)", "Z_AXIS": "vec3(0, 0, 1)"}
        axis = Value(VECTOR, fixed[mode]) if mode in fixed else node[2]
        turn = Value("mat3", "node_vector_turn({}, {})", axis, node[3])
    template = "({0} - {1}) * {2} + {1}" if node.source.invert else "{2} * ({0} - {1}) + {1}"
    return Value(VECTOR, template, node[0], node[1], turn)


@translates("SeparateXYZ")
def separate_xyz(node: Node) -> Outputs:
    return dict(zip("XYZ", channels(node[0]), strict=True))


@translates("CombineXYZ")
def combine_xyz(node: Node) -> Outputs:
    return Value(VECTOR, "vec3({}, {}, {})", node[0], node[1], node[2])
