"""Names glowing materials that serve as lamps, since emission lights no other surface."""

from collections.abc import Collection, Iterator
from typing import Any, NamedTuple

from ...scene.notice import Notice
from ..compat import material_tree

_EMITTERS = {
    "EMISSION": ("Color", "Strength"),
    "BACKGROUND": ("Color", "Strength"),
    "BSDF_PRINCIPLED": ("Emission Color", "Emission Strength"),
}
_DIM_WORLD = 0.06  # a new file's is 0.05


class Glow(NamedTuple):
    name: str
    radiance: float  # at most, taking a linked input as 1
    reflects: bool


def read_glow(material: Any) -> Glow:
    if not material or not (tree := material_tree(material)):
        return Glow("", 0.0, True)
    nodes = list(_nodes_in_use(tree))
    reflects = any(
        node.type.startswith("BSDF") and "TRANSPARENT" not in node.type for node in nodes
    )
    return Glow(material.name_full, max(map(_radiance, nodes), default=0.0), reflects)


def glow_notices(glows: Collection[Glow], has_lamp: bool, depsgraph: Any) -> list[Notice]:
    """Those brighter than white; or all, where there is no other light."""
    glowing = [glow for glow in glows if glow.radiance > 0]
    if not glowing or not any(glow.reflects for glow in glows):
        return []
    world = depsgraph.view_layer_eval.world_override or depsgraph.scene_eval.world
    least = 1 if has_lamp or _world_radiance(world) > _DIM_WORLD else 0
    return [
        Notice.of("Material", glow.name, "it glows, but lights no other surface", needs_rays=True)
        for glow in glowing
        if glow.radiance > least
    ]


def _world_radiance(world: Any) -> float:
    if world and (tree := material_tree(world)):
        return max(map(_radiance, _nodes_in_use(tree)), default=0.0)
    return max(world.color) if world else 0.0


def _nodes_in_use(tree: Any) -> Iterator[Any]:
    pending, seen = [tree], {tree}
    while pending:
        for node in pending.pop().nodes:
            if not node.mute and any(socket.is_linked for socket in node.outputs):
                yield node
                if node.type == "GROUP" and node.node_tree and node.node_tree not in seen:
                    seen.add(node.node_tree)
                    pending.append(node.node_tree)


def _radiance(node: Any) -> float:
    if node.type not in _EMITTERS:
        return 0.0
    color, strength = (node.inputs[name] for name in _EMITTERS[node.type])
    brightest = 1.0 if color.is_linked else max(color.default_value[:3])
    return brightest * (1.0 if strength.is_linked else strength.default_value)
