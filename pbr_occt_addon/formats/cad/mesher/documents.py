"""Reads a file into an XCAF document, in millimetres, for which OCCT's tolerances are made."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from OCP.BinTools import BinTools
from OCP.BRep import BRep_Builder
from OCP.BRepTools import BRepTools
from OCP.IFSelect import IFSelect_RetDone
from OCP.IGESCAFControl import IGESCAFControl_Reader
from OCP.Interface import Interface_Static
from OCP.STEPCAFControl import STEPCAFControl_Reader
from OCP.STEPConstruct import STEPConstruct
from OCP.StepRepr import StepRepr_RepresentationItem
from OCP.TCollection import TCollection_ExtendedString
from OCP.TDocStd import TDocStd_Document
from OCP.TopoDS import TopoDS_Shape
from OCP.XCAFDoc import XCAFDoc_DocumentTool

from ....common import InputError
from ..assembly import Rgba
from ..code_pages import decoded
from ..iges import plain_iges
from ..packing import contents, unzipped
from ..signatures import KINDS, check_whole
from ..step.exchange import Entity
from ..step.files import StepFiles
from ..step.palette import Palette
from .shapes import MM, FaceNumbers

_DAMAGED = "OCCT found errors in {}, so some of it may be missing"
_kept: list[Any] = []  # never freed, since that takes seconds for a large file


@dataclass(eq=False)
class Style:
    """For single uses, as `marks.UseStyle`."""

    uses: frozenset[int]
    color: Rgba
    faces: set[int] | None
    is_of_face: bool  # or else a face's own colour stays


@dataclass
class Reading:
    """The document, and what OCCT leaves out of it. Faces go by their `numbers`."""

    document: Any
    kind: str
    warnings: list[str] = field(default_factory=list)
    hidden: list[str] = field(default_factory=list)  # names of what is not in the document
    names_other_files: bool = False
    palette: Palette = field(default_factory=lambda: Palette(keeps_names=False))
    numbers: FaceNumbers = field(default_factory=FaceNumbers)
    body_names: dict[int, str] = field(default_factory=dict)  # by the first face
    hidden_faces: set[int] = field(default_factory=set)
    styles: list[Style] = field(default_factory=list)
    scales: dict[int, tuple[float, ...]] = field(default_factory=dict)
    true_names: dict[str, str] = field(default_factory=dict)  # by what OCCT was given for each


def new_document() -> Any:
    document = TDocStd_Document(TCollection_ExtendedString("BinXCAF"))
    XCAFDoc_DocumentTool.Set_s(document.Main(), False)
    XCAFDoc_DocumentTool.SetLengthUnit_s(document, MM)
    return document


def shape_tool(document: Any) -> Any:
    return XCAFDoc_DocumentTool.ShapeTool_s(document.Main())


def read_document(path: Path, scratch: Path, names_colors: bool) -> Reading:
    root = unzipped(path, scratch / "unzipped")
    data = contents(root)
    reading = Reading(new_document(), check_whole(KINDS[root.suffix.lower()], data, data))
    _kept.append(reading.document)
    shape_tool(reading.document).SetAutoNaming_s(False)
    if reading.kind == "STEP":
        files = StepFiles(scratch, names_colors)
        _read_step(files.copy(root.resolve(), data), files, reading)
        reading.names_other_files = files.names_others
    elif reading.kind == "IGES":
        _read_iges(data, scratch / "plain.igs", reading)
    else:
        _read_brep(data, scratch / "plain.brep", reading)
    return reading


def _read_brep(data: bytes, copy: Path, reading: Reading) -> None:
    copy.write_bytes(data)
    shape = TopoDS_Shape()
    if reading.kind == "BREP":
        BRepTools.Read_s(shape, str(copy), BRep_Builder())
    else:
        try:
            BinTools.Read_s(shape, str(copy))
        except Exception as error:  # OCP's exceptions have no common base
            raise InputError("is damaged or cut short") from error
    if shape.IsNull():
        raise InputError("is damaged or cut short")
    shape_tool(reading.document).AddShape(shape)


def _read_step(copy: Path, files: StepFiles, reading: Reading) -> None:
    reader = STEPCAFControl_Reader()
    _kept.append(reader)
    for unused in ("GDT", "View", "Props", "Mat", "Meta", "ProductMeta"):
        getattr(reader, f"Set{unused}Mode")(False)
    reader.SetSHUOMode(True)
    Interface_Static.SetCVal_s("read.step.tessellated", "OnNoBRep")
    if reader.ReadFile(str(copy)) != IFSelect_RetDone:
        raise InputError("is damaged: OCCT cannot parse it")
    reader.Transfer(reading.document)

    sessions, unread = {copy.name: reader.Reader().WS()}, []
    for file in reader.ExternFiles():
        name = file.GetName().ToCString()
        if file.GetLoadStatus() != IFSelect_RetDone:
            unread.append(name)
        elif name in files.files:
            sessions[name] = file.GetWS()
    reading.warnings += files.unread_warnings(unread) + files.warnings
    for name in (name for name, session in sessions.items() if _is_damaged(session)):
        which = "it" if name == copy.name else f'its part file "{files.sources[name].name}"'
        reading.warnings.append(_DAMAGED.format(which))
    _find_marked_faces(files, sessions, reading)


def _find_marked_faces(files: StepFiles, sessions: dict[str, Any], reading: Reading) -> None:
    # Where OCCT has dropped a garbled entity, the two no longer count alike.
    usable = {
        files.files[name]: (session.Model(), session.TransferReader().TransientProcess())
        for name, session in sessions.items()
        if session.Model().NbEntities() == len(files.files[name])
    }

    def faces(entity: Entity, most: int | None = None) -> list[int]:
        if entity.file not in usable or not entity.types:
            return []
        model, process = usable[entity.file]
        item = model.Value(entity.file.rank(entity))
        if not isinstance(item, StepRepr_RepresentationItem):
            return []
        shape = STEPConstruct.FindShape_s(process, item)
        return [] if shape.IsNull() else reading.numbers.add(shape, most)

    marks = files.marks
    reading.palette, reading.scales = marks.palette, marks.scales
    reading.body_names = {face: it.text(0) for it in marks.bodies for face in faces(it, 1)}
    reading.hidden_faces = {face for it in marks.hidden for face in faces(it)}
    for style in marks.styles:
        chosen = None if style.item is None else set(faces(style.item))
        reading.styles.append(Style(style.uses, style.color, chosen, len(chosen or ()) == 1))


def _read_iges(data: bytes, copy: Path, reading: Reading) -> None:
    plain = plain_iges(data)
    copy.write_bytes(plain.copy)
    reader = IGESCAFControl_Reader()
    reader.SetReadVisible(True)
    if reader.ReadFile(str(copy)) != IFSelect_RetDone:
        raise InputError("is damaged: OCCT cannot parse it")
    reader.Transfer(reading.document)
    texts, doubt = decoded(it for it in (*plain.names.values(), *plain.hidden) if not it.isascii())
    reading.true_names = {code: texts[raw] for code, raw in plain.names.items()}
    reading.hidden = [texts.get(it) or it.decode() for it in plain.hidden]
    reading.warnings += [doubt] * bool(doubt) + [_DAMAGED.format("it")] * _is_damaged(reader.WS())


def _is_damaged(session: Any) -> bool:
    checks = session.TransferReader().TransientProcess().CheckList(True)
    return session.Model().GlobalCheck(True).HasFailed() or not checks.IsEmpty(True)
