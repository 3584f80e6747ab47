"""What can be told of a material's emission, albedo and transparency without running it."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ...common import Color
from ...scene.material import Glow
from .closure import Closure
from .value import Uniform, Value

# The arithmetic of closures, by its templates in `value.py`.
_FOLDS: dict[str, Callable[..., Any]] = {
    "{} * {}": np.multiply,
    "{} + {}": np.add,
    "1.0 - {}": lambda x: 1 - x,
    "mix({}, {}, {})": lambda a, b, share: a + (b - a) * share,
    "vec3({})": lambda x: x,
    "clamp({}, 0.0, 1.0)": lambda x: np.clip(x, 0, 1),
}
_DEEPEST = 32
_UNKNOWN = 0.5


def estimate_glow(emission: Value) -> Glow | None:
    """None if it is surely black."""
    color, is_even = _folded(emission)
    red, green, blue = np.broadcast_to(np.clip(color, 0, 1e30), 3).tolist()
    return Glow((red, green, blue), is_even) if red + green + blue > 0 else None


def even_color(value: Value) -> Color | None:
    """None unless it is the same everywhere."""
    color, is_even = _folded(value)
    red, green, blue = np.broadcast_to(np.clip(color, 0, 1e30), 3).tolist()
    return (red, green, blue) if is_even else None


def estimate_albedo(closure: Closure) -> Color:
    """A texture counts as mid grey."""
    colors = (_folded(it["color"])[0] * _folded(share)[0] for it, share in closure.lobes.items())
    red, green, blue = sum(colors, np.zeros(3)).clip(0, 1).tolist()
    return red, green, blue


def _folded(root: Value) -> tuple[Any, bool]:
    """Its number or colour, and whether that is exact."""
    known: dict[Value, tuple[Any, bool]] = {}

    def fold(value: Value, depth: int) -> tuple[Any, bool]:
        if value.levels is not None and len(value.levels) == 1:
            return next(iter(value.levels)), True
        if isinstance(value, Uniform):
            return np.array(value.numbers[:3]), True
        if value.template not in _FOLDS or depth > _DEEPEST:
            return _UNKNOWN, False
        if value not in known:
            numbers, are_exact = zip(*(fold(it, depth + 1) for it in value.args), strict=True)
            known[value] = _FOLDS[value.template](*numbers), all(are_exact)
        return known[value]

    return fold(root, 0)
