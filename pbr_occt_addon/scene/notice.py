"""What the engine could not show as asked."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from .look import Look

_SUBJECT = re.compile(r'([A-Z][\w ]*) (".*")', re.DOTALL)
_NODE_NAME = re.compile(r'(?<=node) ".*?"(?: in group ".*?")?(?=: )', re.DOTALL)
_MOST_NAMES = 200


@dataclass(frozen=True, order=True)
class Notice:
    subject: str  # such as 'Material "Wood"'
    message: str  # what is not shown, and what is shown in its place
    needs_rays: bool = False  # the Realistic look shows it

    def __str__(self) -> str:
        # Users' names may hold line breaks and terminal escapes.
        text = f"{self.subject}: {self.message}" + ". The Realistic look shows it" * self.needs_rays
        return "".join(letter if letter.isprintable() else " " for letter in text)


def for_look(notices: Iterable[Notice], look: Look) -> list[Notice]:
    return [it for it in notices if not (it.needs_rays and look is Look.REALISTIC)]


def merged(notices: Iterable[Notice]) -> tuple[Notice, ...]:
    """One notice for each trouble, which lists all of a kind that have it. In order."""
    troubles: dict[tuple[str, str], list[Notice]] = {}
    for notice in sorted(set(notices)):
        kind = named[1] if (named := _SUBJECT.fullmatch(notice.subject)) else notice.subject
        troubles.setdefault((kind, _NODE_NAME.sub("", notice.message, 1)), []).append(notice)
    return tuple(sorted(_as_one(*trouble, alike) for trouble, alike in troubles.items()))


def _as_one(kind: str, general: str, alike: list[Notice]) -> Notice:
    message = alike[0].message if len({it.message for it in alike}) == 1 else general
    names = list(dict.fromkeys(it.subject.removeprefix(f"{kind} ") for it in alike))
    if len(names) == 1:
        return Notice(alike[0].subject, message, alike[0].needs_rays)
    more = f" and {len(names) - _MOST_NAMES} more" if len(names) > _MOST_NAMES else ""
    plural = kind + ("es" if kind.endswith("s") else "s")
    return Notice(f"{plural} {', '.join(names[:_MOST_NAMES])}{more}", message, alike[0].needs_rays)
