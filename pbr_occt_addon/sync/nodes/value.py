"""GLSL expressions, as a graph that is written out only where the surface depends on it."""

from collections.abc import Callable, Sequence
from itertools import product, starmap
from operator import add, mul

from ...common import Array
from ...scene.material import Attribute, Texture
from ..environment.color import luminance_weights

# A colour is a vec3 too, but becomes a float by its luminance and not by its mean.
FLOAT, VECTOR, COLOR, VEC4 = "float", "vec3", "color", "vec4"

Levels = frozenset[float] | None
ONLY_ZERO, ONLY_ONE, ZERO_OR_ONE = frozenset({0.0}), frozenset({1.0}), frozenset({0.0, 1.0})
_MOST_LEVELS = 8


class Value:
    """`template`, with `args` in its braces.

    `grey` says that all channels are equal, and `levels` lists every number that they can then
    be, where that is known. Both follow the sliders, so they choose how a material blends and
    must never choose its GLSL.
    """

    __slots__ = ("args", "grey", "kind", "levels", "template")

    def __init__(
        self, kind: str, template: str, *args: "Value", levels: Levels = None, grey: bool = False
    ) -> None:
        self.kind, self.template, self.args, self.levels = kind, template, args, levels
        self.grey = grey or kind == FLOAT or levels is not None


class Uniform(Value):
    """Numbers that can change without a new shader."""

    __slots__ = ("numbers",)

    def __init__(self, kind: str, numbers: Sequence[float]) -> None:
        self.kind, self.template, self.args, self.numbers = kind, "", (), numbers
        self.grey = numbers.count(numbers[0]) == len(numbers)
        self.levels = frozenset(numbers) if self.grey else None


class Unset(Uniform):
    """A socket with neither a link nor a slider. A Normal or Vector input has its own default."""

    __slots__ = ()


class Table(Value):
    """`TABLE_ROWS` vec4s from 0 to 1. In GLSL it is two arguments: its start and its length."""

    __slots__ = ("rows",)

    def __init__(self, rows: Array) -> None:
        super().__init__(VEC4, "")
        self.rows = rows


TABLE_ROWS = 129


class Sample(Value):
    """A look-up in an image, whose sampler is `{image}` in the template."""

    __slots__ = ("texture",)

    def __init__(self, texture: Texture, template: str, *args: Value) -> None:
        super().__init__(VEC4, template, *args)
        self.texture = texture


class Varying(Value):
    """A mesh attribute."""

    __slots__ = ("attribute",)

    def __init__(self, attribute: Attribute) -> None:
        super().__init__(f"vec{attribute.size}", "")
        self.attribute = attribute


class Slope(Value):
    """How a value changes to the next pixel along `axis`, which is "x" or "y"."""

    __slots__ = ("axis",)

    def __init__(self, value: Value, axis: str) -> None:
        super().__init__(value.kind, f"dFd{axis}({{}})", value)
        self.axis = axis


def slopes(value: Value) -> tuple[Slope, Slope]:
    """Node libraries take these as arguments, since a ray's hit has no neighbours to ask."""
    return Slope(value, "x"), Slope(value, "y")


def literal(number: float) -> Value:
    return Value(FLOAT, repr(float(number)), levels=frozenset({number}))


def uniform(number: float) -> Uniform:
    return Uniform(FLOAT, (number,))


ZERO, HALF, ONE = literal(0), literal(0.5), literal(1)
POSITION = Value(VECTOR, "point.position")
NORMAL = Value(VECTOR, "point.normal")
TO_WORLD = Value("mat3", "object_to_world()")


def levels_of(function: Callable[..., float], *args: Value) -> Levels:
    """Every result that `function` can give for these values, if there are only a few."""
    known = [arg.levels for arg in args if arg.levels is not None]
    if len(known) < len(args):
        return None
    levels = frozenset(starmap(function, product(*known)))
    return levels if len(levels) <= _MOST_LEVELS else None


def convert(value: Value, kind: str) -> Value:
    """Blender's implicit conversion between sockets."""
    if value.kind == kind:
        return value
    if kind != FLOAT:
        template = "vec3({})"
    elif value.kind == COLOR:
        template = "dot({{}}, vec3({:.4f}, {:.4f}, {:.4f}))".format(*luminance_weights())
    else:
        template = "dot({}, vec3(1.0 / 3.0))"
    return Value(kind, template, value, levels=value.levels, grey=value.grey)


def channels(value: Value) -> list[Value]:
    return [Value(FLOAT, "{}." + axis, value, levels=value.levels) for axis in "xyz"]


def _widest(a: Value, b: Value) -> str:
    return b.kind if a.kind == FLOAT else a.kind


def times(a: Value, b: Value) -> Value:
    if a is ZERO or b is ONE:
        return a
    if b is ZERO or a is ONE:
        return b
    levels = ONLY_ZERO if ONLY_ZERO in (a.levels, b.levels) else levels_of(mul, a, b)
    return Value(_widest(a, b), "{} * {}", a, b, levels=levels, grey=a.grey and b.grey)


def plus(a: Value, b: Value) -> Value:
    if a is ZERO or b is ZERO:
        return b if a is ZERO else a
    levels = levels_of(add, a, b)
    return Value(_widest(a, b), "{} + {}", a, b, levels=levels, grey=a.grey and b.grey)


def complement(a: Value) -> Value:
    return Value(a.kind, "1.0 - {}", a, levels=levels_of(lambda x: 1 - x, a), grey=a.grey)


def saturate(a: Value) -> Value:
    if a is ZERO or a is ONE:
        return a
    levels = levels_of(lambda x: min(max(x, 0), 1), a)
    return Value(a.kind, "clamp({}, 0.0, 1.0)", a, levels=levels, grey=a.grey)


def mix(a: Value, b: Value, share: Value) -> Value:
    if a is b:
        return a
    kind = _widest(a, b)
    if share.levels in (ONLY_ZERO, ONLY_ONE):
        chosen = a if share.levels == ONLY_ZERO else b
        levels, grey = chosen.levels, chosen.grey
    elif a.levels is not None and len(a.levels) == 1 and a.levels == b.levels:
        levels, grey = a.levels, True
    else:
        levels = levels_of(lambda x, y, t: x * (1 - t) + y * t, a, b, share)
        grey = a.grey and b.grey and share.grey
    ends = convert(a, kind), convert(b, kind)
    return Value(kind, "mix({}, {}, {})", *ends, share, levels=levels, grey=grey)
