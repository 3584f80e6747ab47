"""The one way to tell the user what could not be read or shown as asked."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any, Literal

from ..common import printable
from .look import Look
from .options import Options

_MOST_NAMES = 200
NEEDS_WORLD_SHADOWS = "is shown only with World Shadows"  # a kind


@dataclass(frozen=True, order=True)
class Notice:
    about: str  # a file, or a sort of thing such as "Material"
    message: str  # what is not shown, and what is shown in its place
    needs_rays: bool = False  # the Realistic look shows it
    names: tuple[str, ...] = ()  # of the things of that sort
    kind: str = ""  # the message without its particulars, if it has any
    level: Literal["INFO", "WARNING", "ERROR"] = "WARNING"  # as Blender's reports name them

    @classmethod
    def of(cls, sort: str, name: str, message: str, *more: Any, **named: Any) -> "Notice":
        return replace(cls(sort, message, *more, **named), names=(name,))

    @property
    def subject(self) -> str:
        """Such as 'Materials "Oak", "Pine"'."""
        plural = ("es" if self.about.endswith("s") else "s") * (len(self.names) > 1)
        listed = ",".join(f' "{name}"' for name in self.names[:_MOST_NAMES])
        more = len(self.names) - _MOST_NAMES
        return f"{self.about}{plural}{listed}" + f" and {more} more" * (more > 0)

    def __str__(self) -> str:
        advice = ". The Realistic look shows it" * self.needs_rays
        return printable(f"{self.subject}: {self.message}{advice}")


def for_options(notices: Iterable[Notice], options: Options) -> list[Notice]:
    if options.edges and options.edges.is_drawing:  # which has no light and no materials
        return [it for it in notices if not it.needs_rays and it.about != "Material"]
    found = (it for it in notices if not (it.needs_rays and options.look is Look.REALISTIC))
    return [it for it in found if not (options.world_shadows and it.kind == NEEDS_WORLD_SHADOWS)]


def merged(notices: Iterable[Notice]) -> tuple[Notice, ...]:
    """One notice for each kind of trouble, which lists all things that have it. In order."""
    troubles: dict[tuple[str, str, bool], Notice] = {}
    for notice in sorted(set(notices)):
        key = notice.about, notice.kind or notice.message, bool(notice.names)
        first = troubles.setdefault(key, notice)
        message = first.message if first.message == notice.message else notice.kind
        troubles[key] = replace(first, message=message, names=first.names + notice.names)
    listed = (replace(it, names=tuple(sorted(set(it.names)))) for it in troubles.values())
    return tuple(sorted(listed, key=lambda it: (it.subject, it.message)))
