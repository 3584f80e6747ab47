"""Nodes that ask about the ray, or send rays of their own."""

from ..node import Node, Outputs, translates
from ..value import FLOAT, NORMAL, ONE, VECTOR, ZERO, ZERO_OR_ONE, Value, times
from .inputs import DISTANCE

_RAY_BITS = {
    "Is Camera Ray": "RAY_CAMERA",
    "Is Shadow Ray": "RAY_SHADOW",
    "Is Diffuse Ray": "RAY_DIFFUSE",
    "Is Glossy Ray": "RAY_GLOSSY",
    "Is Singular Ray": "PATH_SINGULAR",
    "Is Reflection Ray": "(RAY_DIFFUSE | RAY_GLOSSY)",
    "Is Transmission Ray": "RAY_TRANSMISSION",
}


@translates("LightPath")
def light_path(node: Node) -> Outputs:
    if not node.is_traced:
        # Is Camera Ray alone is how glTF's unlit materials arrive, and they lose nothing.
        if any(it.is_linked and it.identifier != "Is Camera Ray" for it in node.source.outputs):
            node.notice("every ray counts as a camera ray", needs_rays=True)
        never = {socket.identifier: ZERO for socket in node.source.outputs}
        return never | {"Is Camera Ray": ONE, "Ray Length": DISTANCE}
    kinds = {
        name: Value(FLOAT, f"float((interaction.bits & {bits}) != 0)", levels=ZERO_OR_ONE)
        for name, bits in _RAY_BITS.items()
    }
    return kinds | {
        "Is Volume Scatter Ray": ZERO,
        "Portal Depth": ZERO,
        "Ray Length": Value(FLOAT, "interaction.t"),
        "Ray Depth": Value(
            FLOAT,
            "float(interaction.bits / PATH_BOUNCE) + {}",
            kinds["Is Shadow Ray"],
        ),
        # Whether there has been one is all that a path remembers.
        "Diffuse Depth": Value(FLOAT, "float((interaction.bits & PATH_SCATTERED) != 0)"),
    }


@translates("AmbientOcclusion")
def ambient_occlusion(node: Node) -> Outputs:
    source, openness = node.source, ONE
    if node.is_traced:
        side, only = "-" * source.inside, "interaction.instance" if source.only_local else "-1"
        template = f"node_rays_openness({side}{{}}, {side}point.face_normal, {{}}, {only})"
        openness = Value(FLOAT, template, node.linked_or("Normal", NORMAL), node["Distance"])
    else:
        node.notice("nothing is occluded", needs_rays=True)
    return {"AO": openness, "Color": times(node["Color"], openness)}


@translates("Bevel")
def bevel(node: Node) -> Outputs:
    normal = node.linked_or("Normal", NORMAL)
    if not node.is_traced:
        node.notice("edges stay sharp", needs_rays=True)
        return normal
    return Value(VECTOR, "node_rays_bevel(point, {}, {})", normal, node["Radius"])
