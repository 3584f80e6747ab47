"""Follows links through groups, reroutes and muted nodes, translating each node once."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from .. import compat
from .closure import BLACK, Closure
from .fallbacks import stand_in
from .node import Node, Outputs, Result, Walk, translators
from .value import COLOR, FLOAT, VECTOR, ZERO, Uniform, Unset, Value, convert, levels_of

_KINDS = {"VECTOR": VECTOR, "RGBA": COLOR}
_WHOLE_NUMBERS: dict[str, tuple[str, Callable[[float], float]]] = {
    "INT": ("trunc({})", lambda x: x // 1 if x > 0 else -(-x // 1)),
    "BOOLEAN": ("float({} > 0.0)", lambda x: float(x > 0)),
}
_DEEPEST = 40  # links followed in one go, which keeps long chains within Python's stack


class _TooDeep(Exception):
    """Carries the work that must be done before the interrupted work is tried again."""


class Scope:
    """A material's tree, or one use of a group's tree."""

    def __init__(
        self, walk: Walk, tree: Any, group: Node | None = None, outer: "Scope | None" = None
    ) -> None:
        self.walk, self.tree, self._group, self._outer = walk, tree, group, outer
        self.where = f' in group "{tree.name}"' if group else ""
        self.sources: dict[Any, Any] = {}
        self._invalid: set[Any] = set()
        for link in tree.links:
            if link.is_muted or not link.from_socket.enabled:
                continue
            # Blender marks a link of every loop as invalid, so what remains has no loop.
            if link.is_valid:
                self.sources[link.to_socket] = link.from_socket
            else:
                self._invalid.add(link.to_socket)
        self._results: dict[Any, Result | None] = {}
        self._translations: dict[Any, Outputs] = {}
        self._insides: dict[Any, Scope] = {}

    def resolve(self, socket: Any) -> Result:
        """`read`, from outside any translator, however long the chain of nodes behind it."""
        pending: list[Callable[[], Any]] = [partial(self.read, socket)]
        while True:
            self.walk.depth = 0
            try:
                result: Result = pending[-1]()
            except _TooDeep as deeper:
                pending.append(deeper.args[0])
                continue
            pending.pop()
            if not pending:
                return result

    def read(self, socket: Any) -> Result:
        """What arrives at an input, in the input's own type."""
        linked = self._follow(socket)
        return socket_value(socket) if linked is None else _cast(linked, socket)

    def read_across(self, socket: Any) -> Result:
        """What arrives at a socket on a group's boundary."""
        linked = self._follow(socket)
        varies = isinstance(linked, Value) and not isinstance(linked, Uniform)
        if linked and varies and not compat.GROUP_SOCKETS_CONVERT:
            return linked
        return self.read(socket)

    def _follow(self, socket: Any) -> Result | None:
        source = self.sources.get(socket)
        if source is None:
            if self._invalid and socket in self._invalid:
                Node(self, socket.node).notice(f"the invalid link to {socket.name} is ignored")
            return None
        if source not in self._results:
            if self.walk.depth > _DEEPEST:
                raise _TooDeep(partial(self._follow, socket))
            self.walk.depth += 1
            self._results[source] = self._output(source)
            self.walk.depth -= 1
        return self._results[source]

    def _output(self, socket: Any) -> Result | None:
        """What leaves an output. None leaves the inputs that it feeds at their own values."""
        source = socket.node
        if source.mute:
            for link in source.internal_links:
                if link.to_socket == socket:
                    passed = self._follow(link.from_socket)
                    return None if passed is None else _cast(passed, socket)
            return None
        kind = source.bl_idname
        if kind == "NodeReroute":
            loose = Unset(VECTOR, (0, 0, 0)) if compat.LOOSE_REROUTE_IS_ZERO else None
            return self._follow(source.inputs[0]) or loose
        if kind == "NodeGroupInput":
            outside = self._group and _matching(self._group.inputs, socket)
            return self._outer.read_across(outside) if self._outer and outside else None
        if kind not in translators and hasattr(source, "node_tree"):
            return self._group_output(Node(self, source), socket)
        return self._translated(Node(self, source), socket)

    def _translated(self, node: Node, socket: Any) -> Result:
        source = node.source
        if source.bl_idname not in translators:
            node.notice("it is not supported; a plain value stands in for it")
            return stand_in(node, socket)
        if source not in self._translations:
            self._translations[source] = translators[source.bl_idname](node)
        outputs = self._translations[source]
        if not isinstance(outputs, Mapping):
            return outputs
        if socket.identifier not in outputs:
            node.notice(f"its {socket.name} output is not supported; a plain value stands in")
            return stand_in(node, socket)
        return outputs[socket.identifier]

    def _group_output(self, node: Node, socket: Any) -> Result | None:
        tree = node.source.node_tree
        if tree is None or tree.is_missing:
            node.notice("its node group is missing")
            return None
        if node.source not in self._insides:
            self._insides[node.source] = Scope(self.walk, tree, node, self)
        for end in tree.nodes:
            if end.bl_idname == "NodeGroupOutput" and end.is_active_output:
                inner = _matching(end.inputs, socket)
                return self._insides[node.source].read_across(inner) if inner else None
        return None


def socket_value(socket: Any) -> Result:
    """The value that a socket itself holds."""
    kind = socket.type
    if kind == "VALUE" or kind in _WHOLE_NUMBERS:
        return Uniform(FLOAT, (float(socket.default_value),))
    if kind in _KINDS:
        numbers = (*socket.default_value[:], 0.0)[:3]  # a group's vector may have two components
        return (Unset if socket.hide_value else Uniform)(_KINDS[kind], numbers)
    return BLACK if kind == "SHADER" else ZERO


def _matching(sockets: Any, socket: Any) -> Any:
    identifier = socket.identifier
    return next((other for other in sockets if other.identifier == identifier), None)


def _cast(result: Result, socket: Any) -> Result:
    kind = socket.type
    if kind == "SHADER":
        return result if isinstance(result, Closure) else Closure({}, emission=result)
    value = convert(ZERO if isinstance(result, Closure) else result, _KINDS.get(kind, FLOAT))
    if kind in _WHOLE_NUMBERS:
        template, function = _WHOLE_NUMBERS[kind]
        return Value(FLOAT, template, value, levels=levels_of(function, value))
    return value
