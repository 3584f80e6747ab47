"""Reduces a world's nodes to a colour times one source, so that the colour needs no new bake."""

import operator
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...common import Array
from .graph import Link, Node

_MAGENTA = (1.0, 0.0, 1.0)
_DEEPEST = 50  # past this, Cycles takes over, which keeps within Python's stack
_OPERATIONS: dict[str, Callable[[float, float], float]] = {
    "ADD": operator.add,
    "SUBTRACT": operator.sub,
    "MULTIPLY": operator.mul,
    "MINIMUM": min,
    "MAXIMUM": max,
}


@dataclass(frozen=True, eq=False)
class Term:
    """`color` times the output of `source`: a node that cannot be reduced any further."""

    color: Array
    source: Link | None = None


def _term(color: Any, source: Link | None = None) -> Term:
    return Term(np.broadcast_to(np.array(color, float).ravel()[:3], 3), source)


def _product(a: Term | None, b: Term | None) -> Term | None:
    if a is None or b is None or (a.source and b.source):
        return None
    # Negative values are dropped from a source, so it must not be negated.
    if (a.source or b.source) and min(a.color.min(), b.color.min()) < 0:
        return None
    return Term(a.color * b.color, a.source or b.source)


def _sum(a: Term | None, b: Term | None) -> Term | None:
    if a is None or b is None:
        return None
    if a.source == b.source:
        return Term(a.color + b.color, a.source)
    return b if not a.color.any() else a if not b.color.any() else None


def _blend(factor: float, a: Term | None, b: Term | None) -> Term | None:
    return _sum(_product(a, _term(1 - factor)), _product(b, _term(factor)))


class Reducer:
    def __init__(self, nodes: list[Node]) -> None:
        self._nodes = nodes
        self._known: dict[Link, Term] = {}
        self._depth = 0

    def term(self, value: Any) -> Term:
        if not isinstance(value, Link):
            return _term(0 if value is None else value)
        if value not in self._known:
            self._depth += 1
            reduced = self._reduce(self._nodes[value.node]) if self._depth < _DEEPEST else None
            self._depth -= 1
            self._known[value] = reduced or _term(1, value)
        return self._known[value]

    def _number(self, value: Any) -> float | None:
        term = self.term(value)
        return None if term.source or np.ptp(term.color) else float(term.color[0])

    def _reduce(self, node: Node) -> Term | None:
        inputs, settings = list(node.inputs.values()), node.settings
        operation = settings.get("operation")
        if node.kind in ("RGB", "Value"):
            return _term(settings["value"])
        if node.kind == "TexEnvironment" and node.image is None:
            return _term(_MAGENTA)
        if node.kind in ("Background", "Emission"):
            return self._scaled(inputs[0], inputs[1])
        if node.kind == "VectorMath" and operation == "SCALE":
            return self._scaled(inputs[0], inputs[1])
        if node.kind == "VectorMath" and operation == "MULTIPLY":
            return _product(self.term(inputs[0]), self.term(inputs[1]))
        if node.kind == "AddShader":
            return _sum(self.term(inputs[0]), self.term(inputs[1]))
        if node.kind == "Math" and operation in _OPERATIONS:
            a, b = self._number(inputs[0]), self._number(inputs[1])
            if a is None or b is None:
                return None
            result = _OPERATIONS[operation](a, b)
            return _term(np.clip(result, 0, 1) if settings.get("use_clamp") else result)
        if node.kind in ("MixShader", "MixRGB") or settings.get("data_type") == "RGBA":
            return self._mix(settings, *inputs[:3]) if node.kind.startswith("Mix") else None
        return None

    def _scaled(self, color: Any, strength: Any) -> Term | None:
        number = self._number(strength)
        return None if number is None else _product(self.term(color), _term(number))

    def _mix(self, settings: dict[str, Any], share: Any, first: Any, second: Any) -> Term | None:
        factor = self._number(share)
        if factor is None or settings.get("use_clamp") or settings.get("clamp_result"):
            return None
        if settings.get("clamp_factor", True):
            factor = min(max(factor, 0), 1)
        a, b, blend = self.term(first), self.term(second), settings.get("blend_type", "MIX")
        if blend == "MULTIPLY":
            return _product(a, _blend(factor, _term(1), b))
        if blend == "ADD":
            return _sum(a, _product(b, _term(factor)))
        return _blend(factor, a, b) if blend == "MIX" else None
