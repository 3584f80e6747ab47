"""Where each `#1=TYPE(...);` of a file lies. A large one has millions, and few are ever read."""

import re

import numpy as np

from ....common import Array

COMMENT = rb"/\*.*?(?:\*/|\Z)"
STRING = rb"'[^']*+(?:''[^']*+)*+(?:'|\Z)"
_TO_COMMENT = re.compile(rb"(?:[^'/]++|%b|/(?!\*))*+(%b)" % (STRING, COMMENT), re.S)
_MOST_DIGITS = 18
_BYTES = [bytes([it]) for it in range(256)]
_IS_SPACE, _IS_DIGIT = (np.array(list(map(it, _BYTES))) for it in (bytes.isspace, bytes.isdigit))
_CAPITALS = np.array([it.upper()[0] if re.match(rb"\w", it) else 0 for it in _BYTES], np.uint8)


class Statements:
    def __init__(self, data: bytes) -> None:
        self._text = text = _without_comments(data)
        quotes, signs, stops = (np.flatnonzero(text == it) for it in b"'=;")
        signs, stops = (it[np.searchsorted(quotes, it) % 2 == 0] for it in (signs, stops))
        last = self._past(_IS_SPACE, signs - 1, -1)
        digits = last - self._past(_IS_DIGIT, last, -1)
        is_head = (text[last - digits] == ord("#")) & (digits > 0) & (digits <= _MOST_DIGITS)
        heads = np.flatnonzero(is_head)
        stop = np.searchsorted(stops, signs[heads])
        is_first = np.diff(stop, prepend=-1) > 0  # one that lacks its end swallows the next
        heads = heads[is_first]
        self.starts = self._past(_IS_SPACE, signs[heads] + 1, 1)  # of the type
        self.ends = np.append(stops + 1, len(data))[stop[is_first]]
        self.numbers = np.zeros(len(heads), np.int64)
        last, digits = last[heads], digits[heads]
        for place in reversed(range(digits.max(initial=0))):
            digit = text.take(last - place, mode="clip") - ord("0")
            self.numbers = 10 * self.numbers + digit * (place < digits)
        self._order = np.argsort(self.numbers, kind="stable")
        self._sorted, self._initials = self.numbers[self._order], _CAPITALS[text[self.starts]]

    def index(self, number: int) -> int | None:
        """Of the last that has this number."""
        at = self._sorted.searchsorted(number, "right") - 1
        return int(self._order[at]) if at >= 0 and self._sorted[at] == number else None

    def of_type(self, name: str) -> Array:
        """Their indices."""
        found = np.flatnonzero(self._initials == ord(name[0]))
        for place, letter in enumerate(name[1:].encode() + b"\0", 1):
            found = found[_CAPITALS[self._text[self.starts[found] + place]] == letter]
        return found

    def _past(self, is_skipped: Array, places: Array, step: int) -> Array:
        places, moving = places.copy(), np.arange(len(places))
        while len(moving := moving[is_skipped[self._text[places[moving]]]]):
            places[moving] += step
        return places


def _without_comments(data: bytes) -> Array:
    """They become spaces. A last zero stops a search at either end."""
    text, at, last = np.append(np.frombuffer(data, np.uint8), np.uint8(0)), 0, data.rfind(b"/*")
    while at <= last and (found := _TO_COMMENT.match(data, at)):
        text[found.start(1) : (at := found.end())] = ord(" ")
    return text
