"""Text and numbers, however a program or an editor saved them."""

import codecs
import re

import numpy as np

from ...common import Array, InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16's mark, with which it begins
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_NUMBER_SPELLINGS = bytes.maketrans(b",dD", b".ee")  # decimal commas; Fortran's exponents
_LOOKALIKES = {"\ufeff": "", "\u00a0": " ", "\u2212": "-"}


def as_utf8(data: bytes) -> bytes:
    if encoding := _declared_encoding(data):
        data = data.decode(encoding, errors="replace").encode()
    elif not data.isascii():
        try:
            data.decode()
        except UnicodeDecodeError:
            data = data.decode("cp1252", errors="replace").encode()
    return data.rstrip(b"\0\x1a")  # padding, and DOS's end mark


def plain_lines(data: bytes) -> bytes:
    """UTF-8 with LF before and after every line, and no space at either end of one."""
    data = as_utf8(data)
    if not data.isascii():
        for odd, plain in _LOOKALIKES.items():
            data = data.replace(odd.encode(), plain.encode())
    data = b"\n" + data.replace(b"\r\n", b"\n").translate(bytes.maketrans(b"\r\t", b"\n ")) + b"\n"
    if b" \n" in data or b"\n " in data:
        data = b"\n".join(map(bytes.strip, data.split(b"\n")))
    return data


def numbers(text: bytes) -> Array:
    """Those that white space parts, as doubles."""
    try:
        return np.array(text.translate(_NUMBER_SPELLINGS).split(), float)
    except ValueError:
        word = next(word for word in text.split() if not _is_number(word))
        raise InputError(f'has "{shown(word[:40])}" where a number belongs') from None


def shown(text: bytes) -> str:
    return text.decode(errors="replace")


def listed(names: list[str]) -> str:
    return ", ".join(f'"{name}"' for name in dict.fromkeys(names))


def _is_number(word: bytes) -> bool:
    try:
        float(word.translate(_NUMBER_SPELLINGS))
    except ValueError:
        return False
    return True


def _declared_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    if re.match(rb"([\t-~]\0){4}", data):
        return "utf-16-le"
    return "utf-16-be" if re.match(rb"(\0[\t-~]){4}", data) else None
