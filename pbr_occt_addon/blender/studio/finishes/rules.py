"""Gives finishes to parts: to chosen ones, or to all that a pattern names."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from ....common import Color, InputError
from ....formats.srgb import to_linear
from ....scene.notice import Notice
from ...cad.records import APPEARANCE, imports_in, read_import, read_part, write_import
from ..parts.patterns import Names, matcher, unmatched
from ..parts.showing import forget_ghost, is_part
from .catalogue import finish_named
from .materials import Choice, FinishMaterials, base_color, choice_of


class Rule(NamedTuple):
    pattern: str
    choice: Choice
    text: str  # which parses to this again


def parse_rule(text: str) -> Rule:
    pattern, _, rest = text.rpartition("=")
    if not pattern:
        raise InputError("give PATTERN=FINISH or PATTERN=FINISH:HEX, such as '*bolt*=steel'")
    name, colon, digits = rest.partition(":")
    return Rule(pattern, Choice(finish_named(name), parse_color(digits) if colon else None), text)


def parse_color(text: str) -> Color:
    found = re.fullmatch(r"#?([\da-f]{3}|[\da-f]{6})", text.strip(), re.I | re.A)
    if not found:
        raise InputError(f'"{text}" is no colour; give hex digits, such as c0392b')
    digits = found[1] if len(found[1]) == 6 else "".join(2 * it for it in found[1])
    return tuple(to_linear([byte / 255 for byte in bytes.fromhex(digits)]).tolist())


def apply_rules(scene: Any, rules: Sequence[Rule]) -> list[Notice]:
    """The last that matches wins. The scene's imports keep them for parts that come later."""
    idle = follow_rules(scene, rules, scene.objects)
    for collection in imports_in(scene) if rules else ():
        record = read_import(collection)
        texts = {text.rpartition("=")[0].lower(): text for text in record.rules}
        for rule in rules:
            texts.pop(rule.pattern.lower(), None)
            texts[rule.pattern.lower()] = rule.text
        write_import(collection, replace(record, rules=list(texts.values())))
    return [unmatched(rule.pattern, Names(scene.objects)) for rule in idle]


def follow_rules(scene: Any, rules: Sequence[Rule], objects: Iterable[Any]) -> list[Rule]:
    """Only for these objects. Returns the rules that match nothing in the scene."""
    names, idle = Names(scene.objects if rules else ()), []
    chosen: dict[Any, dict[int | None, Choice]] = {}  # by slot. None stands for all the others
    for rule in rules:
        found = [it for it in names.matching(rule.pattern) if is_part(it)]
        chosen |= {obj: {None: rule.choice} for obj in found}
        slots = [] if found else _slots_by_appearance(scene, rule.pattern)
        for obj, slot in slots:
            chosen.setdefault(obj, {})[slot] = rule.choice
        idle += [rule] * (not found and not slots)
    painter = Painter(scene)
    for obj in filter(chosen.__contains__, objects):
        painter.paint(obj, chosen[obj])
    return idle


def apply_choice(scene: Any, choice: Choice, objects: Iterable[Any]) -> int:
    """To these and all below them. Returns how many took it."""
    parts = list(filter(is_part, Names(scene.objects).below(objects)))
    painter = Painter(scene)
    for obj in parts:
        painter.paint(obj, {None: choice})
    return len(parts)


class Painter:
    """Uses the object's slots, not the mesh's, so other uses of the mesh stay as they are."""

    def __init__(self, scene: Any) -> None:
        self._materials = FinishMaterials(scene)
        self._colors: dict[Any, Color | None] = {None: None}

    def paint(self, obj: Any, choices: dict[int | None, Choice]) -> None:
        forget_ghost(obj)
        if not obj.material_slots:
            obj.data.materials.append(None)
        for index, slot in enumerate(obj.material_slots):
            if choice := choices.get(index, choices.get(None)):
                own = self._own_color(obj, index, slot) if choice.finish.keeps_color else None
                material = self._materials.get(choice, own)
                if slot.link != "OBJECT":
                    slot.link = "OBJECT"
                slot.material = material

    def _own_color(self, obj: Any, index: int, slot: Any) -> Color | None:
        """What the user gave it, or else the file, whatever finishes it has had since."""
        material = slot.material
        if material not in self._colors:
            is_ours = choice_of(material) or APPEARANCE in material
            self._colors[material] = None if is_ours else base_color(material)
        if self._colors[material]:
            return self._colors[material]
        if (part := read_part(obj)) and index < len(part.colors):
            appearance = part.colors[index]
            return appearance and appearance.rgba[:3]  # type: ignore[return-value]
        material = obj.data.materials[index]
        return material and base_color(material)


def _slots_by_appearance(scene: Any, pattern: str) -> list[tuple[Any, int]]:
    """For a pattern that names no part, since pins are often only faces of one colour."""
    matches, found = matcher(pattern), []
    for obj in filter(is_part, scene.objects):
        if part := read_part(obj):
            names = [it and it.name for it in part.colors]
        else:
            names = [it and it.name for it in obj.data.materials]
        found += [(obj, slot) for slot, name in enumerate(names) if name and matches(name)]
    return found
