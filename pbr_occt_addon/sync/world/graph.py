"""A world's node tree as plain data, without its groups, reroutes and muted nodes.

The copy holds this frame's values and no reference into Blender, so any thread may use it.
"""

import json
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import bpy

from ...common import InputError
from ...scene.notice import Notice
from ...scene.world import Environment
from .. import compat
from ..environment.color import is_rec709
from ..environment.image import read_environment

_PLAIN = ("BOOLEAN", "INT", "FLOAT", "ENUM", "STRING")
_STRUCTS = ("color_ramp", "mapping", "texture_mapping", "color_mapping")
_LISTS = ("elements", "curves", "points")
_COSMETIC = ("select", "name")
# What the Light Path node says of a ray that lights a surface; its other outputs are 0.
_LIGHT_RAY = ("Is Diffuse Ray", "Is Reflection Ray", "Ray Depth", "Diffuse Depth")


class Link(NamedTuple):
    node: int
    output: str  # the socket's identifier


@dataclass
class Node:
    kind: str  # without "ShaderNode"
    settings: dict[str, Any] = field(default_factory=dict)
    inputs: dict[str, Any] = field(default_factory=dict)  # by identifier: a value or a `Link`
    image: Environment | None = None


@dataclass(frozen=True)
class _Scope:
    """The world's tree, or one use of a group's tree."""

    tree: Any
    group: Any = None
    outer: "_Scope | None" = None


class Graph:
    """The nodes behind `surface`, as camera rays see them or as the rays that light do."""

    def __init__(self, tree: Any, surface: Any, camera: bool, name: str) -> None:
        self.nodes: list[Node] = []
        self.notices: list[Notice] = []
        self.unreadable: list[str] = []  # why each image could not be read
        self.depends_on_ray = False
        self._camera, self._name = camera, name
        self._links: dict[Any, dict[Any, Any]] = {}
        self._indices: dict[tuple[_Scope, Any], int] = {}
        self._unread: list[tuple[_Scope, Any, Node]] = []
        self.surface = self._read(_Scope(tree), surface)
        while self._unread:  # not recursion, as a chain of nodes may be of any length
            scope, source, node = self._unread.pop()
            sockets = (socket for socket in source.inputs if socket.enabled)
            node.inputs = {socket.identifier: self._read(scope, socket) for socket in sockets}

    def add(self, node: Node, output: str) -> Link:
        self.nodes.append(node)
        return Link(len(self.nodes) - 1, output)

    def _notice(self, source: Any, message: str) -> None:
        text = f'node "{source.name}": {message}'
        self.notices.append(Notice.of("World", self._name, text, kind=f"node: {message}"))

    def _source_of(self, tree: Any, socket: Any) -> Any:
        if tree not in self._links:
            self._links[tree] = {
                link.to_socket: link.from_socket
                for link in tree.links
                if link.is_valid and not link.is_muted and link.from_socket.enabled
            }
        return self._links[tree].get(socket)

    def _read(self, scope: _Scope, socket: Any) -> Any:
        """What arrives at an input: a `Link`, or the input's own value."""
        holder, passed, result = socket, [], None  # `holder` has the value if no link leads on
        while source := self._source_of(scope.tree, socket):
            node = source.node
            if node.mute:
                inner = (k.from_socket for k in node.internal_links if k.to_socket == source)
                socket = next(inner, None)
            elif node.bl_idname == "NodeReroute":
                socket = node.inputs[0]
            elif node.bl_idname == "NodeGroupInput" and scope.outer:
                scope, socket = scope.outer, _matching(scope.group.inputs, source)
            elif hasattr(node, "node_tree"):
                scope = _Scope(node.node_tree, node, scope)
                socket = self._group_output(node, source)
            else:
                result = self._link_to(scope, source)
                break
            if socket is None:
                break
            passed.append(socket.type)
            if not node.mute and node.bl_idname != "NodeReroute":
                holder = socket
        if result is None:
            value = _plain(getattr(holder, "default_value", None))
            if not passed or holder.hide_value or isinstance(value, str | None):
                return value
            result = self._constant(holder.type, value)
        if "VALUE" in passed:  # a colour or a vector that passes through a number stays one
            result = self.add(
                Node("Math", {"operation": "ADD"}, {"Value": result, "Value_001": 0.0}), "Value"
            )
        return result

    def _constant(self, kind: str, value: Any) -> Link:
        if kind == "RGBA":
            return self.add(Node("RGB", {"value": value}), "Color")
        if kind == "VECTOR":
            return self.add(Node("CombineXYZ", {}, dict(zip("XYZ", value, strict=False))), "Vector")
        return self.add(Node("Value", {"value": float(value)}), "Value")

    def _group_output(self, group: Any, socket: Any) -> Any:
        if group.node_tree is None or group.node_tree.is_missing:
            self._notice(group, "its node group is missing")
            return None
        for end in group.node_tree.nodes:
            if end.bl_idname == "NodeGroupOutput" and end.is_active_output:
                return _matching(end.inputs, socket)
        return None

    def _link_to(self, scope: _Scope, socket: Any) -> Link | None:
        source, output = socket.node, socket.identifier
        kind = source.bl_idname.removeprefix("ShaderNode")
        if kind in ("RGB", "Value"):
            return self._constant(socket.type, _plain(socket.default_value))
        if kind == "LightPath":
            self.depends_on_ray = True
            if output != "Is Camera Ray":
                self._notice(source, f"{output}: all light, reflections too, counts as diffuse")
            is_on = output == "Is Camera Ray" if self._camera else output in _LIGHT_RAY
            return self._constant("VALUE", is_on)
        if kind in (source.bl_idname, "Script"):
            self._notice(source, "it is not supported in a world, and is left out")
            return None
        if kind == "TexCoord" and (output in ("Window", "Camera") or source.object):
            self._notice(source, "a world cannot follow the camera or an object here")
        if kind == "TexImage" and output == "Alpha":
            self._notice(source, "an image's alpha counts as 1 in a world")
        if kind == "Attribute":
            self._notice(source, "a world reads no attributes here; it gives 0")
        if (scope, source) not in self._indices:
            node = Node(kind, _settings(source, bpy.types.ShaderNode.bl_rna.properties))
            self._indices[scope, source] = self.add(node, output).node
            self._unread.append((scope, source, node))
            if kind in ("TexEnvironment", "TexImage"):
                node.image = self._image(source)
        return Link(self._indices[scope, source], output)

    def _image(self, source: Any) -> Environment | None:
        if source.image is None:
            self._notice(source, "it has no image, and shows magenta")
            return None
        try:
            environment = read_environment(source.image, source.projection == "MIRROR_BALL")
        except InputError as error:
            self.unreadable.append(str(error))
            self.notices.append(
                Notice.of("World", self._name, f"{error}; magenta is shown in its place")
            )
            return None
        self.notices += environment.notices
        return environment


def _matching(sockets: Any, socket: Any) -> Any:
    return next((other for other in sockets if other.identifier == socket.identifier), None)


def _plain(value: Any) -> Any:
    return value if isinstance(value, int | float | str | None) else list(value)


def _settings(struct: Any, skipped: Any = _COSMETIC) -> dict[str, Any]:
    settings: dict[str, Any] = {}
    for prop in struct.bl_rna.properties:
        name = prop.identifier
        if name in skipped:
            continue
        if prop.type in _PLAIN and not prop.is_readonly:
            settings[name] = _plain(getattr(struct, name))
        elif prop.type == "POINTER" and name in _STRUCTS:
            settings[name] = _settings(getattr(struct, name))
        elif prop.type == "COLLECTION" and name in _LISTS:
            settings[name] = [_settings(item) for item in getattr(struct, name)]
    return settings


def behind(nodes: list[Node], link: Link) -> list[int]:
    """The indices of the nodes that feed `link`, its own first."""
    order, seen = [link.node], {link.node}
    for index in order:
        for value in nodes[index].inputs.values():
            if isinstance(value, Link) and value.node not in seen:
                seen.add(value.node)
                order.append(value.node)
    return order


def describe(nodes: list[Node], link: Link) -> str:
    """All that feeds `link`, as the JSON that `cycles_child.py` rebuilds."""
    places = {index: place for place, index in enumerate(behind(nodes, link))}
    entries = [
        {
            "kind": node.kind,
            "settings": node.settings,
            "image": node.image and node.image.digest,
            "values": {k: v for k, v in node.inputs.items() if not isinstance(v, Link | None)},
            "links": {
                k: (places[v.node], v.output) for k, v in node.inputs.items() if isinstance(v, Link)
            },
        }
        for node in (nodes[index] for index in places)
    ]
    description: dict[str, Any] = {"output": link.output, "nodes": entries}
    if not is_rec709():  # Blackbody and the Sky Texture depend on it
        description["working_space"] = compat.working_space()
    return json.dumps(description, sort_keys=True)
