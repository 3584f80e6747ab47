"""Lays an IGES file out in the standard's columns, which OCCT needs and many writers bend."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ...common import InputError

_LINE = re.compile(rb"(.*)([SGDPTCB]) *(\d{1,7})", re.S)
_WIDTH, _DATA_WIDTH = 72, 64
_HAVE_FACES = {114, 118, 120, 122, 128, 140, 143, 144, 186, 402, 408, 510, 514}
_SUBFIGURE, _PROPERTY, _NAME_FORM = 308, 406, 15


@dataclass
class Iges:
    copy: bytes
    names: dict[str, bytes]  # by the codes that stand for them: OCCT garbles all but ASCII
    hidden: list[bytes]  # the names of what is blanked


@dataclass
class _Entry:
    fields: list[bytes]  # the directory's 18, of 8 columns each
    lines: list[bytes]  # of parameters, up to the end mark

    def number(self, index: int) -> int:
        return _integer(self.fields[index], "directory")

    def text(self) -> bytes:
        """Its first string."""
        found = re.search(rb"(\d{1,4})H(.*)", b"".join(self.lines), re.S)
        return found[2][: int(found[1])].strip() if found else b""

    def encode_names(self, codes: dict[bytes, bytes]) -> None:
        """A code has its name's length, so that no column and no count changes."""

        def encoded(text: bytes, name: bytes) -> bytes:
            if name.isascii():
                return text
            code = (b"~" + np.base_repr(len(codes), 36).encode()).ljust(len(name), b"~")
            return text.replace(name, codes.setdefault(name, code[-len(name) :]), 1)

        self.fields[16] = encoded(self.fields[16], self.fields[16].strip())
        if self.number(0) in (_PROPERTY, _SUBFIGURE):
            self.lines = _lines(encoded(b"".join(self.lines), self.text()))


def plain_iges(data: bytes) -> Iges:
    sections = _sections(data)
    comma, end = _delimiters(b"".join(sections[b"G"]))
    directory, parameters = sections[b"D"], sections[b"P"]
    if len(directory) % 2:
        raise InputError("is damaged: its directory section has an odd number of lines")
    owned: dict[int, list[bytes]] = {}
    for line in parameters:
        owned.setdefault(_integer(line[_DATA_WIDTH:], "parameter"), []).append(line[:_DATA_WIDTH])
    entries = {}
    for number in range(1, len(directory), 2):
        both = directory[number - 1] + directory[number]
        entry = entries[number] = _Entry([both[it : it + 8] for it in range(0, 144, 8)], [])
        first = entry.number(1) - 1
        by_pointer = [it[:_DATA_WIDTH] for it in parameters[first : first + entry.number(12)]]
        entry.lines = _up_to_end(owned.get(number, by_pointer), comma, end)
        if not entry.lines and entry.number(0):
            raise InputError(f"is damaged: the entity at directory line {number} has no parameters")
    hidden = [_name(number, entries, comma) for number, it in entries.items() if _is_blanked(it)]
    codes: dict[bytes, bytes] = {}
    for entry in entries.values():
        entry.encode_names(codes)
    names = {code.decode(): name for name, code in codes.items()}
    return Iges(b"".join(_written(sections[b"G"], entries)), names, hidden)


def _sections(data: bytes) -> dict[bytes, list[bytes]]:
    """The first 72 columns of each line, by the letter of its section."""
    lines = data.rstrip(b"\0\x1a").splitlines()
    if len(lines) == 1:  # records of fixed length, as on tape
        lines = [lines[0][start : start + 80] for start in range(0, len(lines[0]), 80)]
    sections: dict[bytes, list[bytes]] = {it: [] for it in (b"G", b"D", b"P")}
    for number, line in enumerate(lines, 1):
        found = _LINE.fullmatch(line.rstrip())
        letter = found[2] if found and len(found[1]) >= _DATA_WIDTH else b""
        if letter in (b"B", b"C") and number == 1:
            form = "binary" if letter == b"B" else "compressed"
            raise InputError(f"is in the {form} form of IGES, which OCCT cannot read")
        if letter == b"T" and sections[b"G"]:
            break
        if found and letter in sections and (sections[b"G"] or letter == b"G"):
            sections[letter].append(_in_columns(found[1]))
        elif line.strip() and sections[b"G"]:  # before that, anything passes for a start line
            raise InputError(f"is damaged: line {number} belongs to no section")
    for letter, name in ((b"G", "global"), (b"D", "directory"), (b"P", "parameter")):
        if not sections[letter]:
            raise InputError(f"is damaged: it has no {name} section")
    return sections


def _in_columns(line: bytes) -> bytes:
    if len(line) > _WIDTH and not line.isascii():  # saved again as UTF-8
        line = line.decode(errors="replace").encode("cp1252", "replace")
    return line[:_WIDTH].ljust(_WIDTH)


def _integer(field: bytes, section: str) -> int:
    if not re.fullmatch(rb" *([-+]?\d+)? *", field):
        shown = ascii(field.strip().decode("latin-1"))
        raise InputError(f"is damaged: its {section} section has {shown} where a number belongs")
    return int(field.strip() or 0)


def _delimiters(header: bytes) -> tuple[bytes, bytes]:
    found = re.match(rb" *(?:1H(.))?. *(?:1H(.))?", header, re.S)
    return (found[1] or b",", found[2] or b";") if found else (b",", b";")


def _up_to_end(lines: list[bytes], comma: bytes, end: bytes) -> list[bytes]:
    """A remark may follow the end mark, and OCCT would take it for parameters."""
    text, position = b"".join(lines), 0
    marks = re.compile(rb"%b *(\d{1,9})H|%b" % (re.escape(comma), re.escape(end)))
    while (mark := marks.search(text, position)) and mark[1]:
        position = mark.end() + int(mark[1])  # past a string, which may hold anything
    return _lines(text[: mark.end()] if mark else text)


def _lines(text: bytes) -> list[bytes]:
    return [text[it : it + _DATA_WIDTH] for it in range(0, len(text), _DATA_WIDTH)]


def _is_blanked(entry: _Entry) -> bool:
    """What is only a piece of another entity, as the surface of a face is, does not count."""
    status = entry.fields[8].replace(b" ", b"0")
    return status[:4] in (b"0100", b"0102") and entry.number(0) in _HAVE_FACES


def _name(number: int, entries: dict[int, _Entry], comma: bytes) -> bytes:
    entry = entries[number]
    last = b"".join(entry.lines).rpartition(comma)[2][:-1].strip()
    named = entries.get(int(last)) if last.isdigit() and len(last) < 9 else None
    if named and (named.number(0), named.number(13)) == (_PROPERTY, _NAME_FORM):
        return named.text()
    return entry.fields[16].strip() or b"entity %d" % number


def _written(header: list[bytes], entries: dict[int, _Entry]) -> Iterator[bytes]:
    directory, parameters = [], []  # type: list[bytes], list[bytes]
    for number, entry in entries.items():
        entry.fields[1], entry.fields[12] = (
            b"%8d" % (len(parameters) + 1),
            b"%8d" % len(entry.lines),
        )
        directory += [b"".join(entry.fields[:9]), b"".join(entry.fields[9:])]
        parameters += [b"%-64b%8d" % (line, number) for line in entry.lines]
    counts = b"S%7dG%7dD%7dP%7d" % (1, len(header), len(directory), len(parameters))
    sections = {b"S": [b""], b"G": header, b"D": directory, b"P": parameters, b"T": [counts]}
    for letter, lines in sections.items():
        for number, line in enumerate(lines, 1):
            yield b"%-72b%b%7d\n" % (line, letter, number)
