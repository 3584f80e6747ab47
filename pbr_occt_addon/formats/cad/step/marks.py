"""What a STEP file says of bodies and of single uses of parts, which OCCT does not pass on."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from ..assembly import Rgba
from .exchange import Entity, Exchange
from .palette import Palette

HIDDEN: Rgba = ()
_USE = "NEXT_ASSEMBLY_USAGE_OCCURRENCE"
_IN_CONTEXT = "CONTEXT_DEPENDENT_OVER_RIDING_STYLED_ITEM"
_STYLED = "STYLED_ITEM", "OVER_RIDING_STYLED_ITEM", _IN_CONTEXT
_OPERATOR = "CARTESIAN_TRANSFORMATION_OPERATOR_3D"
_BODIES = (
    *("MANIFOLD_SOLID_BREP", "BREP_WITH_VOIDS", "FACETED_BREP", "SHELL_BASED_SURFACE_MODEL"),
    *("TESSELLATED_SOLID", "TESSELLATED_SHELL"),
)
_TAG = re.compile(r"(.*)\{use (\d+)\}", re.S)


@dataclass
class UseStyle:
    uses: frozenset[int]  # it holds where all of these lie on the way from the root
    color: Rgba  # or `HIDDEN`
    item: Entity | None  # a solid or a face, or else all of the deepest use


@dataclass
class Marks:
    """Of a file and its part files. A use is known by a tag, which travels in its name."""

    palette: Palette
    styles: list[UseStyle] = field(default_factory=list)
    scales: dict[int, tuple[float, ...]] = field(default_factory=dict)  # along a use's own axes
    hidden: list[Entity] = field(default_factory=list)
    bodies: list[Entity] = field(default_factory=list)  # those that have names
    tags: dict[Entity, int] = field(default_factory=dict)

    def read(self, file: Exchange) -> list[str]:
        """Edits the file's copy, and returns warnings."""
        self.palette.encode_all(file)
        self.bodies += [it for it in file.all(*_BODIES) if it.text(0).upper() not in ("", "NONE")]
        if not file.has(_IN_CONTEXT, _OPERATOR, "PRESENTATION_STYLE_BY_CONTEXT", "INVISIBILITY"):
            return []
        uses = _uses_by_placement(file)
        hidden = list(_hidden(file))
        in_context = self._read_styles(file, uses, set(hidden))
        items = {it.entity(2) if it.is_a(*_STYLED) else it for it in hidden if it not in in_context}
        for placement, use in uses.items():
            is_relation = placement.is_a("REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION")
            if placement in items or (is_relation and placement.entity(2) in items):
                self.styles.append(UseStyle(frozenset([self._tag(use)]), HIDDEN, None))
        self.hidden += [it for item in items if item not in uses for it in _geometry(item)]
        return self._read_scales(file, uses)

    def _read_styles(
        self, file: Exchange, uses: dict[Entity, Entity], hidden: set[Entity]
    ) -> set[Entity]:
        """Returns the styled items that hold for single uses."""
        taken = set()
        for styled in file.all(*_STYLED):
            by_context = [it for it in styled.entities(1) if it.entity(1) in uses]
            context = styled.entities(4) + [it.entity(1) for it in by_context]
            item = styled.entity(2)
            chain = {uses[it] for it in (*context, item) if it in uses}
            color = HIDDEN if styled in hidden else self._color(styled)
            if not chain or color is None:
                continue
            is_whole = item in uses or _is_representation(item)
            tags = frozenset(map(self._tag, chain))
            self.styles.append(UseStyle(tags, color, None if is_whole else item))
            taken.add(styled)
            nothing = file.add("CARTESIAN_POINT", ["", [0.0, 0.0, 0.0]])
            style = file.add("PRESENTATION_STYLE_ASSIGNMENT", [[b"NULL_STYLE(.NULL.)"]])
            file.replace(styled, ["", [style], nothing], "STYLED_ITEM")  # or all uses would get it
        return taken

    def _color(self, styled: Entity) -> Rgba | None:
        rgb, opacity = (), 1.0  # type: Rgba, float
        usages = [usage for each in styled.entities(1) for usage in each.entities(0)]
        for element in (it for usage in usages for it in usage.entity(1).entities(1)):
            if element.is_a("SURFACE_STYLE_FILL_AREA"):
                for fill in element.entity(0).entities(1):
                    rgb = self.palette.encoded(fill.entity(1)) or rgb
            else:  # a rendering style
                rgb = rgb or self.palette.encoded(element.entity(1))
                for each in element.entities(2):
                    if each.is_a("SURFACE_STYLE_TRANSPARENT"):
                        opacity = round(min(max(1 - each.real(0, 0), 0), 1), 6)
        return (*rgb, opacity) if rgb else None

    def _read_scales(self, file: Exchange, uses: dict[Entity, Entity]) -> list[str]:
        scales = {it: scale for it in file.all(_OPERATOR) if (scale := _scale(it)) != (1, 1, 1)}
        unplaced = set(scales)
        for placement, use in uses.items() if scales else ():
            operator = placement.entity(2 if placement.is_a("MAPPED_ITEM") else 4)
            if operator in scales:
                self.scales[self._tag(use)] = scales[operator]
                unplaced.discard(operator)
                file.replace(operator, [*operator.values[:-2], 1.0, operator.values[-1]])
        return ["mirrors or scales a shape within a part, which is not shown"] * bool(unplaced)

    def _tag(self, use: Entity) -> int:
        if use not in self.tags:
            self.tags[use] = len(self.tags)
            # OCCT names a use by its description, or else its name, or else its id.
            fields = (it for it in use.values[2::-1] if isinstance(it, str) and it.strip())
            name = f"{next(fields, '')}{{use {self.tags[use]}}}"
            use.file.replace(use, [*use.values[:2], name, *use.values[3:]])
        return self.tags[use]


def untagged(name: str) -> tuple[str, int | None]:
    found = _TAG.fullmatch(name)
    return (found[1].strip(), int(found[2])) if found else (name, None)


def _uses_by_placement(file: Exchange) -> dict[Entity, Entity]:
    """Each entity that can stand for a use, with that use."""
    uses = {use: use for use in file.all(_USE)}
    for link in file.all("CONTEXT_DEPENDENT_SHAPE_REPRESENTATION"):
        if (use := link.entity(1).entity(2)).is_a(_USE):
            uses |= {link: use, link.entity(0): use, link.entity(1): use}
    for link in file.all("SHAPE_DEFINITION_REPRESENTATION"):
        if (use := link.entity(0).entity(2)).is_a(_USE):
            uses |= {it: use for it in link.entity(1).entities(1) if it.is_a("MAPPED_ITEM")}
    return {entity: use for entity, use in uses.items() if entity.types}


def _hidden(file: Exchange) -> Iterator[Entity]:
    for item in (it for each in file.all("INVISIBILITY") for it in each.entities(0)):
        yield from item.entities(2) if item.is_a("PRESENTATION_LAYER_ASSIGNMENT") else [item]


def _is_representation(entity: Entity) -> bool:
    return any(kind.endswith("REPRESENTATION") for kind in entity.types)


def _geometry(item: Entity) -> list[Entity]:
    if not _is_representation(item):
        return [item] if item.types else []
    links = item.file.all("SHAPE_REPRESENTATION_RELATIONSHIP")
    linked = [link.entity(3) for link in links if link.entity(2) is item]
    return [it for each in (item, *linked) for it in each.entities(1) if it.types]


def _scale(operator: Entity) -> tuple[float, ...]:
    """OCCT makes a rotation of its first and third axes, and this is what that leaves out."""
    first = len(operator.values) - 5  # writers differ in how many names come before
    if first < 0:
        return 1, 1, 1
    x, y, z = (operator.entity(first + index).numbers(1) for index in (0, 1, 4))
    x, z = (x if len(x) == 3 else np.eye(3)[0]), (z if len(z) == 3 else np.eye(3)[2])
    with np.errstate(all="ignore"):
        is_mirror = len(y) == 3 and np.cross(z, x) @ y < 0
    scale = abs(operator.real(first + 3, 1)) or 1
    return scale, -scale if is_mirror else scale, scale
