"""The container of a PLY file: its comments, and each element's properties as arrays."""

import re
from typing import NamedTuple

import numpy as np

from ...common import Array, InputError
from .text import as_utf8, numbers, plain_lines, shown

_NAMES = {"char": "i1", "short": "i2", "int": "i4", "long": "i4", "float": "f4", "double": "f8"}
_ORDERS = {"ascii": "", "binary_little_endian": "<", "binary_big_endian": ">"}
_CUT = "is cut short, or is no PLY file"


class Property(NamedTuple):
    name: str
    kind: np.dtype
    length_kind: np.dtype | None  # of a list


class Column(NamedTuple):
    values: Array  # a list's are end to end
    kind: np.dtype  # as declared
    lengths: Array | None


Element = dict[str, Column]


def read_elements(data: bytes) -> tuple[dict[str, Element], list[str]]:
    if not re.search(rb"(?i)format\s+binary", data[:65536]):
        data = as_utf8(data)
    # A binary body may begin with LF, so the header's first line says how lines end.
    ending = rb"\r" if re.match(rb"[^\r\n]*\r[^\n]", data) else rb"\r?\n"
    end = re.search(rb"(?i)[\r\n][ \t]*end_header[ \t]*(?:%b|\r)" % ending, data)
    if not end:
        raise InputError(_CUT)
    order, declared, comments = _read_header(shown(plain_lines(data[: end.start()])))
    body = _Body(data[end.end() :], order)
    elements = {name: body.take(count, properties) for name, count, properties in declared}
    if not order and body.position < body.size:
        raise InputError("holds more numbers than its header declares")
    return elements, comments


def _read_header(text: str) -> tuple[str, list[tuple[str, int, list[Property]]], list[str]]:
    order, comments = None, []
    declared: list[tuple[str, int, list[Property]]] = []
    for line in filter(None, text.split("\n")):
        match line.lower().split():
            case ["format", name, *_] if name in _ORDERS:
                order = _ORDERS[name]
            case ["element", name, count] if count.isdecimal():
                declared.append((name, int(count[:30]), []))
            case ["property", "list", length, kind, name] if declared:
                declared[-1][2].append(Property(name, _kind(kind), _kind(length)))
            case ["property", kind, name] if declared:
                declared[-1][2].append(Property(name, _kind(kind), None))
            case ["format" | "element" | "property", *_]:
                raise InputError(f'its header has "{line[:60]}", which is not PLY')
            case _:
                comments.append(line)
    if order is None:
        raise InputError(_CUT)
    return order, declared, comments


def _kind(name: str) -> np.dtype:
    plain = name.removeprefix("u")
    sized = re.fullmatch(r"(i)nt(8|16|32|64)|(f)loat(16|32|64)", plain)
    code = f"{plain[0]}{int(sized[2] or sized[4]) // 8}" if sized else _NAMES.get(plain)
    if code is None:
        raise InputError(f'its header has the unknown type "{name[:40]}"')
    return np.dtype(code if plain == name else code.replace("i", "u"))


class _Body:
    """Positions count bytes in a binary file, and numbers in a text."""

    def __init__(self, data: bytes, order: str) -> None:
        self._order, self._data = order, data
        if not order:
            self._numbers = numbers(re.sub(rb"\n(?:#|comment).*", b"", plain_lines(data)))
        self.position, self.size = 0, len(data if order else self._numbers)

    def take(self, count: int, properties: list[Property]) -> Element:
        if not count or not properties:
            return {}
        if count * sum(self._least_width(it) for it in properties) > self.size:
            raise InputError(_CUT)
        first = self.position
        width = self._row_ends(1, properties)[0] - first
        if found := self._columns(first + width * np.arange(count), properties, width):
            return found
        return self._columns(np.array([first, *self._row_ends(count, properties)[:-1]]), properties)

    def _row_ends(self, count: int, properties: list[Property]) -> list[int]:
        """A row's place follows from the lists before it, so uneven ones are walked in turn."""
        steps = [
            (self._width(it.kind), self._width(it.length_kind), self._view(it.length_kind))
            if it.length_kind is not None
            else (self._width(it.kind), 0, None)
            for it in properties
        ]
        ends, at = [], self.position
        for _ in range(count):
            for width, prefix, lengths in steps:
                if lengths is not None and not (at < len(lengths) and 0 <= lengths[at] < self.size):
                    raise InputError(_CUT)
                at += width if lengths is None else prefix + width * int(lengths[at])
            ends.append(at)
        if at > self.size:
            raise InputError(_CUT)
        return ends

    def _columns(self, at: Array, properties: list[Property], even_width: int = 0) -> Element:
        """Empty if the rows do not all have `even_width`."""
        if at[-1] + even_width > self.size:
            return {}
        columns = {}
        for name, kind, length_kind in properties:
            width = self._width(kind)
            if length_kind is None:
                columns[name], at = Column(self._view(kind)[at], kind, None), at + width
                continue
            lengths = self._view(length_kind)[at].astype(int)
            if even_width and (lengths != lengths[0]).any():
                return {}
            at = at + self._width(length_kind)
            earlier = np.cumsum(lengths) - lengths
            places = (at - width * earlier).repeat(lengths) + width * np.arange(lengths.sum())
            columns[name] = Column(self._view(kind)[places], kind, lengths)
            at = at + width * lengths
        self.position = int(at[-1])
        return columns

    def _least_width(self, item: Property) -> int:
        return self._width(item.kind if item.length_kind is None else item.length_kind)

    def _width(self, kind: np.dtype) -> int:
        return kind.itemsize if self._order else 1

    def _view(self, kind: np.dtype) -> Array:
        """The value that begins at each position."""
        if not self._order:
            return self._numbers
        count = max(self.size - kind.itemsize + 1, 0)
        return np.ndarray(count, self._order + kind.str[1:], self._data, strides=(1,))
