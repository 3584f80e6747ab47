"""Nodes that bend the normal, or compare it with the view."""

from ....scene.material import Attribute
from ..node import Node, Outputs, translates
from ..value import FLOAT, NORMAL, TO_WORLD, VECTOR, Value, Varying, slopes


@translates("NormalMap")
def normal_map(node: Node) -> Outputs:
    source, strength = node.source, node["Strength"]
    green = -1 if getattr(source, "convention", "OPENGL") == "DIRECTX" else 1
    legacy = -1 if source.space.startswith("BLENDER") else 1
    decode = f"(2.0 * {{}} - 1.0) * vec3(1, {green * legacy}, {legacy})"
    mapped = Value(VECTOR, decode, node["Color"])
    if source.space == "TANGENT":
        tangent = Varying(Attribute("TANGENT", source.uv_map))
        template = "node_normal_from_tangent(point, {}, {}, {}, {})"
        return Value(VECTOR, template, mapped, strength, tangent, TO_WORLD)
    if source.space.endswith("OBJECT"):
        mapped = Value(VECTOR, "node_normal_to_world({}, {})", mapped, TO_WORLD)
    return Value(VECTOR, "node_normal_from_world(point, {}, {})", mapped, strength)


@translates("Bump")
def bump(node: Node) -> Outputs:
    sign = "-" if node.source.invert else ""
    return Value(
        VECTOR,
        f"node_normal_bump(point, {{}}, {{}}, {{}}, vec2({{}}, {{}}), {sign}{{}}, {{}})",
        node.linked_or("Normal", NORMAL),
        *slopes(Value(VECTOR, "point.from_eye")),
        *slopes(node["Height"]),
        node["Distance"],
        node["Strength"],
    )


def _view_cosine(node: Node) -> Value:
    return Value(FLOAT, "abs(dot(point.view, {}))", node.linked_or("Normal", NORMAL))


@translates("Fresnel")
def fresnel(node: Node) -> Outputs:
    template = "node_fresnel_dielectric({}, max({}, 1e-5), point.facing)"
    return Value(FLOAT, template, _view_cosine(node), node["IOR"])


@translates("LayerWeight")
def layer_weight(node: Node) -> Outputs:
    args = _view_cosine(node), node["Blend"]
    template = "node_fresnel_dielectric({}, max(1.0 - {}, 1e-5), -point.facing)"
    return {
        "Fresnel": Value(FLOAT, template, *args),
        "Facing": Value(FLOAT, "node_fresnel_facing({}, {})", *args),
    }
