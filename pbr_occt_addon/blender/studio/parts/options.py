"""All that the command may ask of a model's parts."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from ....scene.notice import Notice
from ..finishes.rules import Rule, apply_rules
from .explode import is_apart
from .showing import show_parts


@dataclass(frozen=True)
class PartOptions:
    rules: Sequence[Rule] = ()
    hide: Sequence[str] = ()
    only: Sequence[str] = ()
    highlight: Sequence[str] = ()
    explode: float | None = None
    levels: int | None = None  # that come apart


def arrange(scene: Any, options: PartOptions) -> list[Notice]:
    notices = apply_rules(scene, options.rules)
    if options.hide or options.only or options.highlight:
        notices += show_parts(scene, options.hide, options.only, options.highlight)
    if options.levels is not None:
        scene.pbr_occt.explode_levels = options.levels
        if options.explode is None and not scene.pbr_occt.explode:
            scene.pbr_occt.explode = 1
    if options.explode is not None:
        scene.pbr_occt.explode = options.explode
        if options.explode and not is_apart(scene):
            notices.append(Notice.of("Scene", scene.name, "has one part, so nothing explodes"))
    return notices
