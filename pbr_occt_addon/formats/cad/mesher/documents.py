"""Reads a file into an XCAF document, in millimetres, for which OCCT's tolerances are made."""

import io
from pathlib import Path
from typing import Any

from OCP.BinTools import BinTools
from OCP.BRep import BRep_Builder
from OCP.BRepTools import BRepTools
from OCP.IFSelect import IFSelect_RetDone
from OCP.IGESCAFControl import IGESCAFControl_Reader
from OCP.STEPCAFControl import STEPCAFControl_Reader
from OCP.TCollection import TCollection_ExtendedString
from OCP.TDocStd import TDocStd_Document
from OCP.TopoDS import TopoDS_Shape
from OCP.XCAFDoc import XCAFDoc_DocumentTool

from . import Refusal

_DAMAGED = "OCCT found errors in it, so some of it may be missing"
_kept: list[Any] = []  # never freed, since that takes seconds for a large file


def new_document() -> Any:
    document = TDocStd_Document(TCollection_ExtendedString("BinXCAF"))
    XCAFDoc_DocumentTool.Set_s(document.Main(), False)
    XCAFDoc_DocumentTool.SetLengthUnit_s(document, 0.001)
    return document


def shape_tool(document: Any) -> Any:
    return XCAFDoc_DocumentTool.ShapeTool_s(document.Main())


def read_document(kind: str, path: Path, content: Path) -> tuple[Any, list[str]]:
    """With warnings. `content` is the file, or a copy of it in a plainer encoding."""
    document = new_document()
    _kept.append(document)
    shape_tool(document).SetAutoNaming_s(False)
    if kind == "STEP":
        return document, _read_step(path, content, document)
    if kind == "IGES":
        return document, _read_iges(content, document)
    shape = TopoDS_Shape()
    if kind == "BREP":
        BRepTools.Read_s(shape, str(content), BRep_Builder())
    else:
        BinTools.Read_s(shape, str(content))
    if shape.IsNull():
        raise Refusal("is damaged or cut short")
    shape_tool(document).AddShape(shape)
    return document, []


def _read_step(path: Path, content: Path, document: Any) -> list[str]:
    reader = STEPCAFControl_Reader()
    _kept.append(reader)
    for unused in ("GDT", "View", "Props", "Mat", "Meta", "ProductMeta"):
        getattr(reader, f"Set{unused}Mode")(False)
    reader.SetSHUOMode(True)
    if content == path:
        status = reader.ReadFile(str(path))
    else:  # under its own name, so that its parts are looked for beside it
        status = reader.ReadStream(str(path), io.BytesIO(content.read_bytes()))
    if status != IFSelect_RetDone:
        raise Refusal("is damaged: OCCT cannot parse it")
    reader.Transfer(document)
    unread = sorted(
        f'"{file.GetName().ToCString()}"'
        for file in reader.ExternFiles()
        if file.GetLoadStatus() != IFSelect_RetDone
    )
    missing = f"needs {', '.join(unread)}, which is missing or unreadable"
    return [missing] * bool(unread) + _damage(reader.Reader())


def _read_iges(path: Path, document: Any) -> list[str]:
    reader = IGESCAFControl_Reader()
    reader.SetReadVisible(True)
    if reader.ReadFile(str(path)) != IFSelect_RetDone:
        raise Refusal("is damaged: OCCT cannot parse it")
    reader.Transfer(document)
    return _damage(reader)


def _damage(reader: Any) -> list[str]:
    checks = reader.WS().TransferReader().TransientProcess().CheckList(True)
    has_bad_syntax = reader.WS().Model().GlobalCheck(True).HasFailed()
    return [_DAMAGED] if has_bad_syntax or not checks.IsEmpty(True) else []
