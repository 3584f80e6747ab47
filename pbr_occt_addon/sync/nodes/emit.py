"""Writes a closure out as the function `material()`, and gathers the data that it reads."""

import re
from functools import lru_cache

import numpy as np

from ...scene.material import (
    MAX_ATTRIBUTES,
    MAX_TEXTURES,
    MAX_VALUES,
    Attribute,
    MaterialShape,
    Texture,
)
from .closure import Closure, Lobe
from .features import BASE, EXTRAS, INPUTS, Feature
from .value import COLOR, FLOAT, TABLE_ROWS, ZERO, Sample, Slope, Table, Uniform, Value, Varying

# The function `node_<file>_...` lives in `shaders/nodes/<file>.glsl`.
_LIBRARY_CALL = re.compile(r"\bnode_([a-z]+)")
_OBJECT_USE = re.compile(r"\bobject_")
_PLACE_USE = re.compile(r"\b(point|object_position)\b")
_FLOAT_FIELDS = {"weight", "occlusion", *(it.name for it in INPUTS.values() if it.kind == FLOAT)}
_TABLE_STRIDES = (1, 2, 4, 8)


class Emitter:
    """Holds the `shape` of a surface, and its `values`, `textures` and `attributes`."""

    def __init__(self, closure: Closure, occlusion: Value, is_traced: bool = False) -> None:
        self._is_traced = is_traced
        self.textures: list[Texture] = []
        self.attributes: list[Attribute] = []
        self.messages: list[str] = []
        self._numbers: list[float] = []
        self._free: list[int] = []  # single floats left over in `_numbers`
        self._variables: dict[tuple[str, str], str] = {}
        self._names: dict[Value, str] = {}

        extras = [it for it in EXTRAS if any(it.inputs[0].name in b.inputs for b in closure.lobes)]
        names = [it.name for feature in (BASE, *extras) for it in feature.inputs]
        results = {
            f"lobes[{index}].{name}": lobe[name] if name in INPUTS else weight
            for index, (lobe, weight) in enumerate((closure.lobes or {Lobe(): ZERO}).items())
            for name in ("weight", *names)
        }
        results |= {"emission": closure.emission, "transparency": closure.transparency}
        results["occlusion"] = occlusion
        order = _dependencies_first(list(results.values()))
        self._stride = self._table_stride(order)
        for value in order:
            self._names[value] = self._name(value)

        self.values = np.array(self._numbers or [0] * 4, np.float32).reshape(-1, 4)
        self.shape = _shape(
            tuple(self._variables),
            tuple((field, self._names[value]) for field, value in results.items()),
            tuple(extras),
            len(closure.lobes),
            len(self.values),
            len(self.textures),
            tuple(attribute.size for attribute in self.attributes),
        )

    def _name(self, value: Value) -> str:
        if isinstance(value, Uniform):
            return self._uniform(value)
        if isinstance(value, Varying):
            return self._varying(value)
        if isinstance(value, Table):
            rows = value.rows[:: self._stride]
            self._numbers += rows.ravel().tolist()
            return f"{len(self._numbers) // 4 - len(rows)}, {len(rows)}"
        if isinstance(value, Slope) and self._is_traced:
            source = value.args[0]
            return self._declare(
                value, f"{self._beside(source, value.axis)} - {self._names[source]}"
            )
        return self._compute(value, value.template, self._names)

    def _compute(self, value: Value, template: str, names: dict[Value, str]) -> str:
        if not value.args:
            return template
        args = [names[arg] for arg in value.args]
        if isinstance(value, Sample):
            return self._declare(value, self._sample(value, args))
        return self._declare(value, template.format(*args))

    def _declare(self, value: Value, code: str) -> str:
        statement = ("vec3" if value.kind == COLOR else value.kind, code)
        return self._variables.setdefault(statement, f"v{len(self._variables)}")

    def _beside(self, root: Value, axis: str) -> str:
        """The same value at the next pixel, from the copies in `tracing/interaction.glsl`."""
        names: dict[Value, str] = {}
        for value in _dependencies_first([root]):
            names[value] = own = self._names[value]
            if isinstance(value, Varying) and value.attribute in self.attributes:
                names[value] = f"{own}_{axis}"
            elif not isinstance(value, Uniform | Table | Slope | Varying):
                template = _PLACE_USE.sub(rf"\1_{axis}", value.template)
                names[value] = self._compute(value, template, names)
        return names[root]

    def _uniform(self, value: Uniform) -> str:
        size = len(value.numbers)
        if size == 1 and self._free:
            start = self._free.pop()
        else:
            start = len(self._numbers)
            self._numbers += (0.0, 0.0, 0.0, 0.0)
            self._free += range(start + 3, start + size - 1, -1)
        self._numbers[start : start + size] = value.numbers
        return f"VALUE({start // 4}).{'xyzw'[start % 4 : start % 4 + size]}"

    def _varying(self, value: Varying) -> str:
        if value.attribute not in self.attributes:
            if len(self.attributes) == MAX_ATTRIBUTES:
                self.messages.append(
                    f"it reads more than {MAX_ATTRIBUTES} mesh attributes; the others are zero"
                )
                return f"{value.kind}(0.0)"
            self.attributes.append(value.attribute)
        return f"attribute{self.attributes.index(value.attribute)}"

    def _sample(self, value: Sample, args: list[str]) -> str:
        if value.texture not in self.textures:
            if len(self.textures) == MAX_TEXTURES:
                self.messages.append(
                    f"it uses more than {MAX_TEXTURES} images; the others are shown grey"
                )
                return "vec4(0.5, 0.5, 0.5, 1.0)"
            self.textures.append(value.texture)
        return value.template.format(*args, image=f"image{self.textures.index(value.texture)}")

    def _table_stride(self, order: list[Value]) -> int:
        """Thin the tables until they fit beside the other values."""
        kinds = list(map(type, order))
        tables = kinds.count(Table)
        if not tables:
            return 1
        room = MAX_VALUES - sum(issubclass(kind, Uniform) for kind in kinds)
        fitting = (s for s in _TABLE_STRIDES if tables * len(range(0, TABLE_ROWS, s)) <= room)
        stride = next(fitting, _TABLE_STRIDES[-1])
        if stride > 1:
            self.messages.append(f"it has {tables} curves and ramps, so they are sampled coarsely")
        return stride


def _dependencies_first(roots: list[Value]) -> list[Value]:
    done: dict[Value, None] = {}
    stack = roots[::-1]
    while stack:
        value = stack.pop()
        waiting = value.args and [arg for arg in value.args if arg not in done]
        if waiting:
            stack.append(value)
            stack += reversed(waiting)
        else:
            done[value] = None
    return list(done)


def _declare_lobes(count: int, extras: tuple[Feature, ...]) -> str:
    macros = [feature.macro for feature in extras]
    names = [it.name for feature in (BASE, *extras) for it in feature.inputs]
    defines = {"LOBE_COUNT": max(count, 1), "SHADED_LOBES": count} | dict.fromkeys(macros, 1)
    fields = (f"{'float' if it in _FLOAT_FIELDS else 'vec3'} {it};" for it in ("weight", *names))
    lines = [f"#define {name} {value}" for name, value in defines.items()]
    return "\n".join([*lines, f"struct Lobe {{ {' '.join(fields)} }};", ""])


@lru_cache(maxsize=1024)
def _shape(
    statements: tuple[tuple[str, str], ...],
    results: tuple[tuple[str, str], ...],
    extras: tuple[Feature, ...],
    lobe_count: int,
    value_count: int,
    texture_count: int,
    attribute_sizes: tuple[int, ...],
) -> MaterialShape:
    lines = [f"{kind} v{i} = {code};" for i, (kind, code) in enumerate(statements)]
    lines.append("Surface surface;")
    for field, code in results:
        is_float = field.rpartition(".")[2] in _FLOAT_FIELDS
        lines.append(f"surface.{field} = {code if is_float else f'vec3({code})'};")
    lines.append("return surface;")
    body = "\n  ".join(lines)
    libraries = sorted(set(_LIBRARY_CALL.findall(body)))
    includes = "".join(f'#include "nodes/{name}.glsl"\n' for name in libraries)
    glsl = f"{includes}Surface material(Point point)\n{{\n  {body}\n}}\n"
    uses_object = bool(_OBJECT_USE.search(body))
    extra_fields = tuple(
        it.name + axis
        for feature in extras
        for it in feature.inputs
        for axis in ([""] if it.kind == FLOAT else [".x", ".y", ".z"])
    )
    return MaterialShape(
        glsl,
        _declare_lobes(lobe_count, extras),
        value_count,
        lobe_count,
        texture_count,
        attribute_sizes,
        uses_object,
        tuple(feature.name for feature in extras),
        extra_fields,
    )
