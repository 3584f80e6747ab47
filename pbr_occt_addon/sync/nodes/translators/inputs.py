"""Nodes that read the mesh, the object, the camera or a constant."""

from ....scene.material import Attribute
from ..graph import socket_value
from ..node import Node, Outputs, translates
from ..value import (
    COLOR,
    FLOAT,
    NORMAL,
    POSITION,
    TO_WORLD,
    VEC4,
    VECTOR,
    ZERO,
    ZERO_OR_ONE,
    Value,
    Varying,
    uniform,
)
from .vectors import transformed

GENERATED = Varying(Attribute("GENERATED"))
OBJECT_NORMAL = Value(VECTOR, "normalize(point.normal * {})", TO_WORLD)
_OBJECT_COLOR = Value(VEC4, "object_color()")
# Blender's nodes see the camera looking down +Z.
_FROM_CAMERA = Value(VECTOR, "((mat3(frame.view_rotation) * point.from_eye) * vec3(1, 1, -1))")
_CLIP = Value(VEC4, "(frame.view_projection * vec4(point.from_eye, 1.0))")
DISTANCE = Value(FLOAT, "length(point.from_eye)")


def uv(name: str = "") -> Value:
    return Value(VECTOR, "vec3({}, 0.0)", Varying(Attribute("UV", name)))


def color_and_alpha(rgba: Value) -> dict[str, Value]:
    return {"Color": Value(COLOR, "{}.rgb", rgba), "Alpha": Value(FLOAT, "{}.a", rgba)}


def _report_instancer(node: Node) -> None:
    if node.source.from_instancer:
        node.notice("From Instancer is not supported; the mesh's own coordinates are used")


@translates("RGB", "Value")
def constant(node: Node) -> Outputs:
    return socket_value(node.source.outputs[0])


@translates("TexCoord")
def texture_coordinate(node: Node) -> Outputs:
    _report_instancer(node)
    other = node.source.object
    return {
        "Generated": GENERATED,
        "Normal": OBJECT_NORMAL,
        "UV": uv(),
        "Object": transformed(POSITION, other.matrix_world.inverted_safe())
        if other
        else Value(VECTOR, "object_position"),
        "Camera": _FROM_CAMERA,
        "Window": Value(
            VECTOR, "vec3({0}.xy / {0}.w * frame.window.xy + frame.window.zw, 0.0)", _CLIP
        ),
        "Reflection": Value(VECTOR, "reflect(-point.view, {})", NORMAL),
    }


@translates("UVMap")
def uv_map(node: Node) -> Outputs:
    _report_instancer(node)
    return uv(node.source.uv_map)


@translates("VertexColor")
def color_attribute(node: Node) -> Outputs:
    return color_and_alpha(Varying(Attribute("COLOR", node.source.layer_name)))


@translates("Attribute")
def attribute(node: Node) -> Outputs:
    name, owner = node.source.attribute_name, node.source.attribute_type
    rgba: Value
    if owner == "GEOMETRY":
        rgba = Varying(Attribute("NAMED", name))
        factor = Value(FLOAT, "{}.x", Varying(Attribute("FACTOR", name)))
    elif owner in ("OBJECT", "INSTANCER"):
        is_color = (owner, name) == ("OBJECT", "color")
        rgba = _OBJECT_COLOR if is_color else Varying(Attribute(owner, name))
        factor = Value(FLOAT, "dot({}.rgb, vec3(1.0 / 3.0))", rgba)
    else:
        node.notice(f'a view layer\'s attributes are not read; "{name}" is zero')
        rgba, factor = Value(VEC4, "vec4(0.0)"), ZERO
    return color_and_alpha(rgba) | {"Vector": Value(VECTOR, "{}.xyz", rgba), "Fac": factor}


@translates("ObjectInfo")
def object_info(node: Node) -> Outputs:
    return color_and_alpha(_OBJECT_COLOR) | {
        "Location": Value(VECTOR, "object_location()"),
        "Object Index": Value(FLOAT, "object_info().y"),
        "Material Index": uniform(node.scope.walk.material.pass_index),
        "Random": Value(FLOAT, "object_info().x"),
    }


def _surface_tangent(direction: Value) -> Value:
    return Value(VECTOR, "node_normal_tangent({}, {}, point.normal)", direction, TO_WORLD)


def radial_tangent(axis: str) -> Value:
    around = {
        "X": "vec3(0.0, 0.5 - {0}.z, {0}.y - 0.5)",
        "Y": "vec3(0.5 - {0}.z, 0.0, {0}.x - 0.5)",
        "Z": "vec3(0.5 - {0}.y, {0}.x - 0.5, 0.0)",
    }
    return _surface_tangent(Value(VECTOR, around[axis], GENERATED))


@translates("Tangent")
def tangent(node: Node) -> Outputs:
    if node.source.direction_type == "RADIAL":
        return radial_tangent(node.source.axis)
    along_u = Varying(Attribute("TANGENT", node.source.uv_map))
    return _surface_tangent(Value(VECTOR, "{}.xyz", along_u))


@translates("NewGeometry")
def geometry(node: Node) -> Outputs:
    return {
        "Position": POSITION,
        "Normal": NORMAL,
        "Tangent": radial_tangent("Z"),
        "True Normal": Value(VECTOR, "point.face_normal"),
        "Random Per Island": Value(FLOAT, "{}.x", Varying(Attribute("ISLAND"))),
        "Incoming": Value(VECTOR, "point.view"),
        "Backfacing": Value(FLOAT, "float(point.facing < 0.0)", levels=ZERO_OR_ONE),
    }


@translates("CameraData")
def camera_data(node: Node) -> Outputs:
    return {
        "View Vector": Value(VECTOR, "normalize({})", _FROM_CAMERA),
        "View Z Depth": Value(FLOAT, "{}.z", _FROM_CAMERA),
        "View Distance": DISTANCE,
    }
