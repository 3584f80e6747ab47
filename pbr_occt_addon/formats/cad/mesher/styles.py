"""Colours, with the precedence of OCCT's viewer: a face's, an instance's, a part's, a parent's."""

from typing import Any

from OCP.collections import (
    IndexedDataMap_TopoDS_Shape_XCAFPrs_Style_TopTools_ShapeMapHasher as StyleMap,
)
from OCP.collections import Sequence_TDF_Attribute, Sequence_TDF_Label
from OCP.Quantity import Quantity_ColorRGBA
from OCP.TopLoc import TopLoc_Location
from OCP.XCAFDoc import (
    XCAFDoc,
    XCAFDoc_ColorGen,
    XCAFDoc_ColorSurf,
    XCAFDoc_ColorTool,
    XCAFDoc_ShapeTool,
    XCAFDoc_VisMaterialTool,
)
from OCP.XCAFPrs import XCAFPrs

from ..assembly import Rgba
from ..step.marks import HIDDEN

_LINKS = [(it, XCAFDoc.ColorRefGUID_s(it)) for it in (XCAFDoc_ColorSurf, XCAFDoc_ColorGen)]


def label_color(label: Any) -> Rgba | None:
    for kind, link in _LINKS:
        # Most uses have no colour, and the first question costs a seventh of the second.
        if label.IsAttribute(link) and XCAFDoc_ColorTool.GetColor_s(
            label, kind, color := Quantity_ColorRGBA()
        ):
            return _rgba(color)
    material = XCAFDoc_VisMaterialTool.GetShapeMaterial_s(label)
    return _rgba(material.BaseColor()) if material else None


def styled_shapes(label: Any) -> list[tuple[Any, Rgba]]:
    """The shapes in it that have a colour or are hidden. Solids come before their faces."""
    styles, found = StyleMap(), []
    XCAFPrs.CollectStyleSettings_s(label, TopLoc_Location(), styles)
    for index in range(1, styles.Extent() + 1):
        shape, style = styles.FindKey(index), styles.FindFromIndex(index)
        if not style.IsVisible():
            found.append((shape, HIDDEN))
        elif style.IsSetColorSurf():
            found.append((shape, _rgba(style.GetColorSurfRGBA())))
        elif style.Material():
            found.append((shape, _rgba(style.Material().BaseColor())))
    return sorted(found, key=lambda pair: pair[0].ShapeType().value)


def nested_colors(component: Any) -> list[tuple[list[Any], Rgba]]:
    """Colours for one use of something deeper in this component, with the components between."""
    usages, found = Sequence_TDF_Attribute(), []
    if not XCAFDoc_ShapeTool.GetAllComponentSHUO_s(component, usages):
        return []
    for index in range(1, usages.Length() + 1):
        label, chain = usages.Value(index).Label(), []
        color = label_color(label)
        while XCAFDoc_ShapeTool.GetSHUONextUsage_s(label, following := Sequence_TDF_Label()):
            label = following.First()
            chain.append(label.Father())
        if color and chain:
            found.append((chain, color))
    return found


def _rgba(color: Any) -> Rgba:
    rgb = color.GetRGB()
    return tuple(round(it, 6) for it in (rgb.Red(), rgb.Green(), rgb.Blue(), color.Alpha()))
