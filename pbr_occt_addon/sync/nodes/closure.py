"""What flows through a shader socket: weighted lobes, emission and transparency."""

from typing import NamedTuple

from ...scene.material import Blend
from .features import INPUTS
from .value import (
    FLOAT,
    ONE,
    ONLY_ZERO,
    VECTOR,
    ZERO,
    ZERO_OR_ONE,
    Value,
    complement,
    mix,
    plus,
    times,
)

MAX_LOBES = 4


class Lobe:
    """One instance of the shading model: a value for each of the `INPUTS` that it sets."""

    def __init__(self, **inputs: Value) -> None:
        self.inputs = inputs
        self._key = frozenset(inputs.items())

    def __getitem__(self, name: str) -> Value:
        return self.inputs.get(name) or INPUTS[name].default

    def __hash__(self) -> int:
        return hash(self._key)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Lobe) and self._key == other._key

    def replace(self, **inputs: Value) -> "Lobe":
        return Lobe(**(self.inputs | inputs))


class Closure(NamedTuple):
    lobes: dict[Lobe, Value]  # each with its weight
    emission: Value = ZERO
    transparency: Value = ZERO
    additive: bool = False  # may give light even where it is wholly transparent
    absorption: Value = ZERO  # of a volume, per unit of length

    @property
    def has_glass(self) -> bool:
        clear = (times(weight, lobe["transmission"]) for lobe, weight in self.lobes.items())
        return any(share.levels != ONLY_ZERO for share in clear)

    @property
    def blend(self) -> Blend:
        passed = self.transparency
        if not passed.grey or self.has_glass:
            return Blend.TINTED
        if passed.levels == ONLY_ZERO:
            return Blend.OPAQUE
        if passed.levels is not None and passed.levels <= ZERO_OR_ONE and not self.additive:
            return Blend.CUTOUT
        return Blend.ALPHA


BLACK = Closure({})
CLEAR = Closure({}, transparency=ONE)


def add_closures(a: Closure, b: Closure) -> Closure:
    lobes = {
        lobe: plus(a.lobes.get(lobe, ZERO), b.lobes.get(lobe, ZERO)) for lobe in a.lobes | b.lobes
    }
    transparency = plus(a.transparency, b.transparency)
    return Closure(
        lobes, plus(a.emission, b.emission), transparency, True, plus(a.absorption, b.absorption)
    )


def mix_closures(a: Closure, b: Closure, share: Value) -> Closure:
    """`share` lies between 0 and 1."""
    if share is ZERO or share is ONE:
        return a if share is ZERO else b
    rest = complement(share)
    lobes = {
        lobe: plus(times(a.lobes.get(lobe, ZERO), rest), times(b.lobes.get(lobe, ZERO), share))
        for lobe in a.lobes | b.lobes
    }
    emission = plus(times(a.emission, rest), times(b.emission, share))
    transparency = mix(a.transparency, b.transparency, share)
    additive = any(side.additive and side.transparency.levels != ONLY_ZERO for side in (a, b))
    return Closure(lobes, emission, transparency, additive, mix(a.absorption, b.absorption, share))


def merge_last_lobes(closure: Closure) -> Closure:
    """Put one lobe, of their weighted mean parameters, in place of the last two."""
    *kept, (a, weight_a), (b, weight_b) = closure.lobes.items()
    weight = plus(weight_a, weight_b)
    share = Value(FLOAT, "{} / max({}, 1e-12)", weight_b, weight)
    merged = Lobe(**{name: mix(a[name], b[name], share) for name in a.inputs | b.inputs})
    normal = Value(VECTOR, "node_vector_unit({}, point.normal)", merged["normal"])
    return closure._replace(lobes={**dict(kept), merged.replace(normal=normal): weight})
