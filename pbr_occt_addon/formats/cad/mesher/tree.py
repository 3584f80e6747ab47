"""Walks a document's assemblies into a list of nodes, and the parts that they place."""

import re
from dataclasses import dataclass, field
from itertools import starmap
from typing import Any

import numpy as np
from OCP.collections import Sequence_TDF_Label
from OCP.TCollection import TCollection_AsciiString
from OCP.TDataStd import TDataStd_Name
from OCP.TDF import TDF_Label, TDF_Tool
from OCP.TopAbs import TopAbs_FACE, TopAbs_VERTEX
from OCP.TopExp import TopExp_Explorer
from OCP.XCAFDoc import XCAFDoc_ColorTool, XCAFDoc_ShapeTool

from . import Refusal
from .documents import shape_tool
from .parts import MeshedPart
from .styles import Rgba, label_color, nested_colors

MAX_NODES = 200_000
_MADE_UP = re.compile(r"(?i)NAUO\d*|\*DIT\d+|=>.*|next assembly relationship|Open CASCADE STEP .*")
_NAME = TDataStd_Name.GetID_s()
_CELLS = [(row, column) for row in (1, 2, 3) for column in (1, 2, 3, 4)]


@dataclass
class Product:
    """A part or an assembly, however often it is used."""

    name: str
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


class Tree:
    def __init__(self, document: Any, name: str) -> None:
        self.sources: list[Product] = []  # the parts
        self.hidden, self.has_wires = 0, False
        self._name = name
        self._products: dict[str, Product | None] = {}
        free = Sequence_TDF_Label()
        shape_tool(document).GetFreeShapes(free)
        labels = _listed(free)
        # IGES writers leave each face by itself, and nobody wants an object for each.
        is_loose = [len(labels) > 1 and _is_face(label) for label in labels]
        loose = [label for label, flag in zip(labels, is_loose, strict=True) if flag]
        uses = [self._use(label) for label, flag in zip(labels, is_loose, strict=True) if not flag]
        self._roots = [use for use in uses if use]
        if loose:
            self._roots.append(Use(self._as_part(Product(name, None, loose))))
        if (size := sum(use.product.size for use in self._roots)) > MAX_NODES:
            raise Refusal(f"places {size:,} parts and assemblies, and the limit is {MAX_NODES:,}")

    def placed(self, parts: list[MeshedPart]) -> tuple[list[Any], Any]:
        """Each node's name, parent, part and colour; and its matrix. Empty parts drop out."""
        numbers = np.cumsum([bool(part.patches) for part in parts]) - 1
        nodes: list[Any] = []
        rows, centres = [], []

        def place(use: Use, parent: int | None, inherited: Rgba | None, nested: list[Any]) -> None:
            product = use.product
            nested = [(chain[1:], it) for chain, it in nested if chain and chain[0] == use.label]
            chosen = next((it for chain, it in nested if not chain), None)
            color = chosen or use.color or product.color or inherited
            part = None if product.part is None else parts[product.part]
            if part and not part.patches:
                return
            number = None if product.part is None else int(numbers[product.part])
            index = len(nodes)
            nodes.append((use.name or product.name, parent, number, color))
            rows.append((*use.matrix, 0, 0, 0, 1))
            centres.append(part.centre if part else (0, 0, 0))
            for inner in product.uses:
                place(inner, index, color, nested + use.nested)

        for root in self._roots:
            place(root, None, None, [])
        matrices = np.array(rows, float).reshape(-1, 4, 4)
        matrices[:, :3, 3] += np.einsum("nij,nj->ni", matrices[:, :3, :3], centres)
        return nodes, matrices

    def _use(self, label: Any) -> Use | None:
        referred = TDF_Label()
        if not XCAFDoc_ShapeTool.GetReferredShape_s(label, referred):
            product = self._product(label)
            return Use(product) if product else None
        if not XCAFDoc_ColorTool.IsVisible_s(label):
            self.hidden += 1
            return None
        if not (product := self._product(referred)):
            return None
        value = XCAFDoc_ShapeTool.GetLocation_s(label).Transformation().Value
        matrix = tuple(starmap(value, _CELLS))
        nested = nested_colors(label) if product.uses else []
        name = _name_of(label)
        name = "" if name.isdecimal() else name  # a mere count, where a part's may be its number
        return Use(product, name, label_color(label), matrix, label, nested)

    def _product(self, label: Any) -> Product | None:
        entry = TCollection_AsciiString()
        TDF_Tool.Entry_s(label, entry)
        key = entry.ToCString()
        if key not in self._products:
            self._products[key] = None  # so that an assembly that holds itself ends
            self._products[key] = self._read_product(label)
        return self._products[key]

    def _read_product(self, label: Any) -> Product | None:
        if not XCAFDoc_ColorTool.IsVisible_s(label):
            self.hidden += 1
            return None
        product = Product(_name_of(label) or self._name, label_color(label), [label])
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


def _listed(labels: Any) -> list[Any]:
    return [labels.Value(index) for index in range(1, labels.Length() + 1)]


def _is_face(label: Any) -> bool:
    shape = XCAFDoc_ShapeTool.GetShape_s(label)
    return not shape.IsNull() and shape.ShapeType() == TopAbs_FACE


def _name_of(label: Any) -> str:
    """Empty if the file gives none, or one that its writer made up."""
    attribute = TDataStd_Name()
    if not label.IsAttribute(_NAME):
        return ""
    label.FindAttribute(_NAME, attribute)
    name = attribute.Get().ToExtString().strip()
    return "" if _MADE_UP.fullmatch(name) else name
