"""Walks a document's assemblies into products, and the uses of each."""

import re
from dataclasses import dataclass, field
from itertools import starmap
from typing import Any

from OCP.collections import Sequence_TDF_Label
from OCP.TCollection import TCollection_AsciiString
from OCP.TDataStd import TDataStd_Name
from OCP.TDF import TDF_Label, TDF_Tool
from OCP.TopAbs import TopAbs_FACE, TopAbs_VERTEX
from OCP.TopExp import TopExp_Explorer
from OCP.XCAFDoc import XCAFDoc_ColorTool, XCAFDoc_ShapeTool

from ....common import InputError
from ..assembly import Rgba
from ..step.marks import untagged
from .documents import Reading, shape_tool
from .styles import label_color, nested_colors

MAX_NODES = 200_000
_MADE_UP = re.compile(r"(?i)NAUO\d*|\*DIT\d+|=>.*|next assembly relationship|Open CASCADE STEP .*")
_NAME = TDataStd_Name.GetID_s()
_CELLS = [(row, column) for row in (1, 2, 3) for column in (1, 2, 3, 4)]


@dataclass(eq=False)
class Product:
    """A part or an assembly, however often it is used."""

    name: str  # empty if the file gives none
    color: Rgba | None
    labels: list[Any]
    part: int | None = None
    uses: list["Use"] = field(default_factory=list)
    size: int = 1  # in nodes


@dataclass
class Use:
    product: Product
    name: str = ""
    color: Rgba | None = None
    matrix: tuple[float, ...] = (1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0)
    label: Any = None
    nested: list[tuple[list[Any], Rgba]] = field(default_factory=list)
    tag: int | None = None  # as `Marks` knows it


class Tree:
    def __init__(self, reading: Reading, name: str) -> None:
        self.sources: list[Product] = []  # the parts
        self.hidden: list[str] = []
        self.has_wires = False
        self.name = name  # for what has none
        self._true_names = reading.true_names
        self._products: dict[str, Product | None] = {}
        free = Sequence_TDF_Label()
        shape_tool(reading.document).GetFreeShapes(free)
        labels = _listed(free)
        # IGES writers leave each face by itself, and nobody wants an object for each.
        is_loose = [len(labels) > 1 and _is_face(label) for label in labels]
        loose = [label for label, flag in zip(labels, is_loose, strict=True) if flag]
        uses = [self._use(label) for label, flag in zip(labels, is_loose, strict=True) if not flag]
        self.roots = [use for use in uses if use]
        if loose:
            self.roots.append(Use(self._as_part(Product("", None, loose))))
        check_count(sum(use.product.size for use in self.roots))

    def _use(self, label: Any) -> Use | None:
        referred = TDF_Label()
        if not XCAFDoc_ShapeTool.GetReferredShape_s(label, referred):
            product = self._product(label)
            return Use(product) if product else None
        name, tag = self._name_of(label)
        name = "" if name.isdecimal() else name  # a mere count, where a part's may be its number
        if not XCAFDoc_ColorTool.IsVisible_s(label):
            self.hidden.append(name or self._name_of(referred)[0] or self.name)
            return None
        if not (product := self._product(referred)):
            return None
        value = XCAFDoc_ShapeTool.GetLocation_s(label).Transformation().Value
        matrix = tuple(starmap(value, _CELLS))
        nested = nested_colors(label) if product.uses else []
        return Use(product, name, label_color(label), matrix, label, nested, tag)

    def _product(self, label: Any) -> Product | None:
        entry = TCollection_AsciiString()
        TDF_Tool.Entry_s(label, entry)
        key = entry.ToCString()
        if key not in self._products:
            self._products[key] = None  # so that an assembly that holds itself ends
            self._products[key] = self._read_product(label)
        return self._products[key]

    def _read_product(self, label: Any) -> Product | None:
        product = Product(self._name_of(label)[0], label_color(label), [label])
        if not XCAFDoc_ColorTool.IsVisible_s(label):
            self.hidden.append(product.name or self.name)
            return None
        components = Sequence_TDF_Label()
        XCAFDoc_ShapeTool.GetComponents_s(label, components)
        inner = _listed(components)
        if inner and not all(map(_is_face, inner)):
            product.uses = [use for each in inner if (use := self._use(each))]
            product.size += sum(use.product.size for use in product.uses)
            return product if product.uses else None
        shape = XCAFDoc_ShapeTool.GetShape_s(label)
        if shape.IsNull():
            return None
        self.has_wires |= TopExp_Explorer(shape, TopAbs_VERTEX, TopAbs_FACE).More()
        return self._as_part(product) if TopExp_Explorer(shape, TopAbs_FACE).More() else None

    def _as_part(self, product: Product) -> Product:
        product.part = len(self.sources)
        self.sources.append(product)
        return product

    def _name_of(self, label: Any) -> tuple[str, int | None]:
        """With its tag. Empty if the file gives none, or one that its writer made up."""
        attribute = TDataStd_Name()
        if not label.IsAttribute(_NAME):
            return "", None
        label.FindAttribute(_NAME, attribute)
        name, tag = untagged(attribute.Get().ToExtString().strip(" \t"))
        return "" if _MADE_UP.fullmatch(name) else self._true_names.get(name, name), tag


def check_count(nodes: int) -> None:
    if nodes > MAX_NODES:
        raise InputError(f"places {nodes:,} parts and assemblies, and the limit is {MAX_NODES:,}")


def _listed(labels: Any) -> list[Any]:
    return [labels.Value(index) for index in range(1, labels.Length() + 1)]


def _is_face(label: Any) -> bool:
    shape = XCAFDoc_ShapeTool.GetShape_s(label)
    return not shape.IsNull() and shape.ShapeType() == TopAbs_FACE
