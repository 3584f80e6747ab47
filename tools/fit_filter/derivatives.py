"""Records arithmetic on scalars, and writes it and its reverse derivative as C++.

On a CPU this is many times as fast as an array library, which stores every step for every pixel.
"""

from typing import Any

import numpy as np

# The value, and the slope in each argument. `r` is the value.
_RULES = {
    "add": ("{a} + {b}", "1.f", "1.f"),
    "sub": ("{a} - {b}", "1.f", "-1.f"),
    "mul": ("{a} * {b}", "{b}", "{a}"),
    "div": ("{a} / {b}", "(1.f / {b})", "-({r} / {b})"),
    "min": ("least({a}, {b})", "at_least({b}, {a})", "(1.f - at_least({b}, {a}))"),
    "max": ("most({a}, {b})", "at_least({a}, {b})", "(1.f - at_least({a}, {b}))"),
    "abs": ("most({a}, -{a})", "(2.f * at_least({a}, all(0)) - 1.f)"),
    "sqrt": ("root({a})", "(0.5f / {r})"),
    "exp2": ("power_of_2({a})", "({r} * 0.693147f)"),
    "step": ("at_least({b}, {a})",),
}


class Scalar:
    """`slope_goes_to` is where an input's derivative is added."""

    def __init__(self, tape: list["Scalar"], code: str, slope_goes_to: str = "") -> None:
        self.tape, self.code, self.slope_goes_to = tape, code, slope_goes_to
        self.name, self.varies = f"v{len(tape)}", bool(slope_goes_to)
        self.slopes: list[tuple[Scalar, str]] = []
        tape.append(self)

    def __add__(self, other: Any) -> Any:
        return _applied("add", self, other)

    def __sub__(self, other: Any) -> Any:
        return _applied("sub", self, other)

    def __rsub__(self, other: Any) -> Any:
        return _applied("sub", other, self)

    def __mul__(self, other: Any) -> Any:
        return _applied("mul", self, other)

    def __truediv__(self, other: Any) -> Any:
        return _applied("div", self, other)

    def __rtruediv__(self, other: Any) -> Any:
        return _applied("div", other, self)

    def __abs__(self) -> Any:
        return _applied("abs", self)

    __radd__, __rmul__ = __add__, __mul__


def _applied(rule: str, *arguments: Any) -> Any:
    if any(isinstance(it, np.ndarray) for it in arguments):
        return NotImplemented
    tape = next(it.tape for it in arguments if isinstance(it, Scalar))
    texts = [it.name if isinstance(it, Scalar) else f"all({float(it)!r})" for it in arguments]
    names, (value, *slopes) = dict(zip("ab", texts, strict=False)), _RULES[rule]
    made = Scalar(tape, value.format(**names))
    made.slopes = [
        (it, slope.format(**names, r=made.name))
        for it, slope in zip(arguments, slopes, strict=False)
        if isinstance(it, Scalar) and it.varies
    ]
    made.varies = bool(made.slopes)
    return made


def _on_arrays(rule: str, arguments: int) -> Any:
    return np.frompyfunc(lambda *each: _applied(rule, *each), arguments, 1)


minimum, maximum, step = (_on_arrays(rule, 2) for rule in ("min", "max", "step"))
sqrt, exp2 = (_on_arrays(rule, 1) for rule in ("sqrt", "exp2"))


def bodies(outputs: list[Scalar]) -> tuple[str, str]:
    """One fills `out`. The other reads the slopes in `out`, and adds to those of the inputs."""
    tape = outputs[0].tape
    forward = [f"V {it.name} = {it.code};" for it in tape]
    terms = {it.name: [f"out[{index}]"] for index, it in enumerate(outputs)}
    backward = []
    for it in reversed(tape):
        if it.varies and it.name in terms:
            backward.append(f"V d{it.name} = {' + '.join(terms[it.name])};")
            if it.slope_goes_to:
                backward.append(f"{it.slope_goes_to} += d{it.name};")
            for argument, slope in it.slopes:
                terms.setdefault(argument.name, []).append(f"d{it.name} * {slope}")
    results = [f"out[{index}] = {it.name};" for index, it in enumerate(outputs)]
    return "\n".join(forward + results), "\n".join(forward + backward)
