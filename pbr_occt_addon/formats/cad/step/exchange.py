"""The entities of an ISO 10303-21 file. Each is parsed only when it is asked for.

A damaged entity reads as an empty one, since judging the file is left to OCCT.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ....common import Array
from ..code_pages import decoded
from .statements import COMMENT, STRING, Statements

_STRINGS = re.compile(STRING + b"|" + COMMENT, re.S)
_TOKENS = re.compile(
    rb"%b|(?P<numbers>\([-+.\d\s][-+.\dEe,\s]*+\))|(?P<text>%b)|#(?P<reference>\d{1,18})"
    rb"|(?P<open>[A-Za-z_]\w*+\s*+\(|\()|(?P<close>\))|(?P<word>[^\s,()'#/;]++)"
    % (COMMENT, STRING),
    re.S,
)
_ESCAPES = re.compile(
    r"\\X2\\((?:[\dA-F]{4})+)\\X0\\|\\X4\\((?:[\dA-F]{8})+)\\X0\\|\\X\\([\dA-F]{2})"
    r"|\\S\\([ -~])|\\P([A-I])\\|\\\\",
    re.I | re.A,
)


class Reference(int):
    pass


@dataclass(eq=False)
class Entity:
    """The values of a complex entity's parts stand in one row."""

    file: "Exchange"
    number: int = -1
    types: list[str] = field(default_factory=list)
    values: list[Any] = field(default_factory=list)

    def is_a(self, *types: str) -> bool:
        return any(each in types for each in self.types)

    def text(self, index: int) -> str:
        value = self._value(index)
        value = value[0] if isinstance(value, list) and value else value  # as IDENTIFIER('a')
        return _unescaped(value).strip() if isinstance(value, str) else ""

    def real(self, index: int, default: float) -> float:
        value = self._value(index)
        return value if isinstance(value, float) and np.isfinite(value) else default

    def entity(self, index: int) -> "Entity":
        value = self._value(index)
        return self.file[value if isinstance(value, Reference) else -1]

    def entities(self, index: int) -> list["Entity"]:
        return [self.file[it] for it in self._list(index) if isinstance(it, Reference)]

    def numbers(self, index: int) -> Array:
        return np.array([it for it in self._list(index) if isinstance(it, float)])

    def rows(self, index: int) -> list[list[float]]:
        rows = (row for row in self._list(index) if isinstance(row, list))
        return [[it for it in row if isinstance(it, float)] for row in rows]

    def _list(self, index: int) -> list[Any]:
        return value if isinstance(value := self._value(index), list) else []

    def _value(self, index: int) -> Any:
        return self.values[index] if index < len(self.values) else None


class Exchange:
    def __init__(self, data: bytes) -> None:
        """`data` is in UTF-8 or a code page. The standard lets a line end anywhere."""
        self.doubt = ""  # of the code page, as a warning
        self._data = self._in_utf8(data.translate(None, b"\r\n"))
        self._statements = Statements(self._data)
        self._parsed: dict[int, Entity] = {}
        self._replaced: dict[int, str] = {}  # by index
        self._added: list[str] = []
        self._highest = int(self._statements.numbers.max(initial=0))

    def __len__(self) -> int:
        return len(self._statements.numbers) + len(self._added)

    def __getitem__(self, number: int) -> Entity:
        if number not in self._parsed:
            if (index := self._statements.index(number)) is None:
                return Entity(self)
            statement = self._data[self._statements.starts[index] : self._statements.ends[index]]
            self._parsed[number] = Entity(self, number, *_parse(statement))
        return self._parsed[number]

    def all(self, *types: str) -> Iterator[Entity]:
        """The simple entities of these types."""
        indices = np.sort(np.concatenate(list(map(self._statements.of_type, types))))
        numbers = self._statements.numbers[indices].tolist()
        return (entity for entity in map(self.__getitem__, numbers) if entity.is_a(*types))

    def has(self, *types: str) -> bool:
        return any(len(self._statements.of_type(it)) for it in types)

    def rank(self, entity: Entity) -> int:
        """Counts from 1 in the file's order, as OCCT's model does."""
        index = self._statements.index(entity.number)
        assert index is not None
        return index + 1

    def replace(self, entity: Entity, values: list[Any], kind: str = "") -> None:
        """Only in the copy: the entity still reads as it did."""
        if entity.types:
            self._replaced[self.rank(entity) - 1] = f"{kind or entity.types[0]}{_written(values)};"

    def add(self, kind: str, values: list[Any]) -> Reference:
        number = self._highest + len(self._added) + 1
        self._added.append(f"#{number}={kind}{_written(values)};")
        return Reference(number)

    def copy(self) -> Iterator[bytes]:
        """In pieces."""
        starts, ends, at = self._statements.starts, self._statements.ends, 0
        for index, statement in sorted(self._replaced.items()):
            yield self._data[at : starts[index]] + statement.encode()
            at = ends[index]
        end = ends.max(initial=0)
        yield from (self._data[at:end], "".join(self._added).encode(), self._data[end:])

    def _in_utf8(self, data: bytes) -> bytes:
        if data.isascii():
            return data
        raw = [it for it in _STRINGS.findall(data) if it[:1] == b"'" and not it.isascii()]
        texts, self.doubt = decoded(raw)
        return _STRINGS.sub(lambda it: texts[it[0]].encode() if it[0] in texts else it[0], data)


def _parse(statement: bytes) -> tuple[list[str], list[Any]]:
    is_complex = statement.startswith(b"(")
    types, values = [], []  # type: list[str], list[Any]
    stack: list[list[Any]] = []
    for token in _TOKENS.finditer(statement, is_complex):
        kind, word = token.lastgroup, token[0]
        if kind == "open" and not stack:
            types.append(word[:-1].strip().upper().decode())
            stack.append(values)
        elif not stack:
            continue
        elif kind == "open":
            stack[-1].append(inner := [])  # type: ignore[var-annotated]
            stack.append(inner)
        elif kind == "close":
            stack.pop()
        elif kind == "numbers":
            stack[-1].append([_word(each) for each in word[1:-1].split(b",")])
        elif kind == "text":
            stack[-1].append(word[1:-1].replace(b"''", b"'").decode(errors="replace"))
        elif kind == "reference":
            stack[-1].append(Reference(word[1:]))
        elif kind == "word":
            stack[-1].append(_word(word))
        if len(stack) > 8:  # deeper than any entity that we read
            return [], []
    return types, values


def _word(word: bytes) -> float | bytes:
    """What is no number stays as it is written, such as `$` or `.BOTH.`."""
    try:
        return float(word)
    except ValueError:
        return word


def _written(value: Any) -> str:
    if isinstance(value, list):
        return f"({','.join(map(_written, value))})"
    if isinstance(value, str):
        return "'" + value.replace("'", "''") + "'"
    if isinstance(value, bytes):
        return value.decode(errors="replace")
    if isinstance(value, float):
        return f"{value:.12E}"
    return f"#{value:d}" if isinstance(value, Reference) else str(value)


def _unescaped(text: str) -> str:
    page = "iso8859-1"

    def letters(escape: re.Match[str]) -> str:
        nonlocal page
        utf16, utf32, latin, high, part = escape.groups()
        if part:
            page = f"iso8859-{ord(part.upper()) - ord('@')}"
            return ""
        if high:
            return bytes([ord(high) + 128]).decode(page, "replace")
        for digits, encoding in ((utf16, "utf-16-be"), (utf32, "utf-32-be"), (latin, "latin-1")):
            if digits:
                return bytes.fromhex(digits).decode(encoding, "replace")
        return "\\"

    return _ESCAPES.sub(letters, text)
