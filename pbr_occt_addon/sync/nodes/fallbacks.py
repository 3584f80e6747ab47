"""What stands in for a node, or an output, that has no translation."""

from typing import Any

from .closure import BLACK, CLEAR, Closure, Lobe
from .node import Node, Result
from .value import COLOR, HALF, NORMAL, ONE, VECTOR, ZERO, Value, convert, literal

# By output identifier: what these give on a plain, open surface.
_NEUTRAL = {"Normal": NORMAL, "Alpha": ONE, "Displacement": ZERO}
_NEUTRAL_NODES: dict[str, Result] = {"ShaderNodeWireframe": ZERO, "ShaderNodeHoldout": BLACK}


def stand_in(node: Node, output: Any) -> Result:
    """A matte surface for a shader, mid-grey for a pattern, and otherwise the node's input."""
    kind = node.source.bl_idname
    if kind in _NEUTRAL_NODES:
        return _NEUTRAL_NODES[kind]
    inputs = [socket for socket in node.inputs if socket.enabled]
    same = [socket for socket in inputs if socket.type == output.type]
    if output.type == "SHADER" and not same:
        if output.identifier == "Volume" or kind == "ShaderNodeBsdfRayPortal":
            return CLEAR
        colors = [node.scope.read(socket) for socket in inputs if socket.type == "RGBA"]
        color = colors[0] if colors and isinstance(colors[0], Value) else literal(0.8)
        return Closure({Lobe(color=color): ONE})
    if output.identifier in _NEUTRAL:
        return _NEUTRAL[output.identifier]
    if kind == "ShaderNodeShaderToRGB":
        closure = node.closure(0)
        return convert(next((lobe["color"] for lobe in closure.lobes), closure.emission), COLOR)
    if same and not (kind.startswith("ShaderNodeTex") and output.type != "RGBA"):
        linked = [socket for socket in same if socket in node.scope.sources]
        return node.scope.read((linked or same)[0])
    return convert(ZERO, VECTOR) if output.type == "VECTOR" else HALF
