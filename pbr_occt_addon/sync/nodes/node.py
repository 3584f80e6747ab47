"""What a translator sees of a node, and the table of translators."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Protocol

from .closure import Closure
from .value import Unset, Value

Result = Value | Closure
# One result for all of a node's outputs, or one for each output's identifier.
Outputs = Result | Mapping[str, Result]


@dataclass
class Walk:
    """The state of one material's translation."""

    material: Any
    is_traced: bool = False  # for rays, which can show every feature
    messages: dict[str, bool] = field(default_factory=dict)  # each with its `Notice.needs_rays`
    kinds: dict[str, str] = field(default_factory=dict)  # of those that name a node
    depth: int = 0
    has_sequence: bool = False


class Links(Protocol):
    """The tree around a node."""

    walk: Walk
    sources: dict[Any, Any]  # the output that feeds each linked input
    where: str  # for messages: empty, or the group's name

    def read(self, socket: Any) -> Result: ...


class Node:
    """`source` is Blender's node, for its settings."""

    def __init__(self, scope: Links, source: Any) -> None:
        self.scope, self.source = scope, source
        self.inputs = source.inputs

    @property
    def is_traced(self) -> bool:
        return self.scope.walk.is_traced

    def __getitem__(self, key: str | int) -> Value:
        value = self.scope.read(self.inputs[key])
        assert isinstance(value, Value)
        return value

    def linked_or(self, key: str | int, default: Value) -> Value:
        """An input that has no slider, such as a Normal."""
        if self.inputs[key] not in self.scope.sources:
            return default
        value = self[key]
        return default if isinstance(value, Unset) else value

    def closure(self, key: str | int) -> Closure:
        closure = self.scope.read(self.inputs[key])
        assert isinstance(closure, Closure)
        return closure

    def notice(self, message: str, needs_rays: bool = False) -> None:
        source, where = self.source, self.scope.where
        text = f'{source.bl_label} node "{source.name}"{where}: {message}'
        self.scope.walk.messages[text] = needs_rays
        self.scope.walk.kinds[text] = f"{source.bl_label} node: {message}"


Translator = Callable[[Node], Outputs]
translators: dict[str, Translator] = {}


def translates(*names: str) -> Callable[[Translator], Translator]:
    """Register a function for the node types `ShaderNode<name>`."""

    def register(translator: Translator) -> Translator:
        translators.update({"ShaderNode" + name: translator for name in names})
        return translator

    return register
