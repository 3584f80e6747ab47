"""`python by_occt.py FOLDER` writes CAD files of known shapes with OCCT. Lengths are in mm."""

import math
import sys
from pathlib import Path

from OCP.BinTools import BinTools
from OCP.BRep import BRep_Builder
from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeEdge, BRepBuilderAPI_MakeFace
from OCP.BRepFilletAPI import BRepFilletAPI_MakeFillet
from OCP.BRepMesh import BRepMesh_IncrementalMesh
from OCP.BRepPrim import BRepPrim_XMax, BRepPrim_YMin
from OCP.BRepPrimAPI import BRepPrimAPI_MakeBox, BRepPrimAPI_MakeCylinder, BRepPrimAPI_MakeSphere
from OCP.BRepTools import BRepTools
from OCP.gp import gp_Ax1, gp_Ax2, gp_Dir, gp_Pln, gp_Pnt, gp_Trsf, gp_Vec
from OCP.IGESCAFControl import IGESCAFControl_Writer
from OCP.IGESControl import IGESControl_Writer
from OCP.Interface import Interface_Static
from OCP.Quantity import Quantity_ColorRGBA
from OCP.STEPCAFControl import STEPCAFControl_Writer
from OCP.TCollection import TCollection_ExtendedString
from OCP.TDataStd import TDataStd_Name
from OCP.TDocStd import TDocStd_Document
from OCP.TopLoc import TopLoc_Location
from OCP.TopoDS import TopoDS_Compound
from OCP.XCAFDoc import XCAFDoc_ColorSurf, XCAFDoc_DocumentTool


class Document:
    def __init__(self):
        self.data = TDocStd_Document(TCollection_ExtendedString("BinXCAF"))
        XCAFDoc_DocumentTool.SetLengthUnit_s(self.data, 0.001)
        self.shapes = XCAFDoc_DocumentTool.ShapeTool_s(self.data.Main())

    def marked(self, label, name=None, color=None):
        if name:
            TDataStd_Name.Set_s(label, TCollection_ExtendedString(name, True))
        if color:
            colors = XCAFDoc_DocumentTool.ColorTool_s(self.data.Main())
            colors.SetColor(label, Quantity_ColorRGBA(*color), XCAFDoc_ColorSurf)
        return label

    def part(self, shape, name, color=None):
        return self.marked(self.shapes.AddShape(shape, False), name, color)

    def assembly(self, name):
        return self.marked(self.shapes.NewShape(), name)

    def place(self, parent, child, offset, name=None, color=None, turn=0):
        move = gp_Trsf()
        move.SetRotation(gp_Ax1(gp_Pnt(), gp_Dir(0, 0, 1)), math.radians(turn))
        move.SetTranslationPart(gp_Vec(*offset))
        self.marked(self.shapes.AddComponent(parent, child, TopLoc_Location(move)), name, color)

    def write_step(self, path, unit="MM"):
        self.shapes.UpdateAssemblies()
        STEPCAFControl_Writer()  # the first one defines the setting
        Interface_Static.SetCVal_s("write.step.unit", unit)
        assert STEPCAFControl_Writer().Perform(self.data, str(path))


def compound(*shapes):
    made = TopoDS_Compound()
    BRep_Builder().MakeCompound(made)
    for shape in shapes:
        BRep_Builder().Add(made, shape)
    return made


def write_rig(path):
    """Two pairs of red pins, with one pin of the pair blue, and a clear block with a green top."""
    document, box = Document(), BRepPrimAPI_MakeBox(10, 20, 30)
    pin = document.part(BRepPrimAPI_MakeCylinder(5, 20).Shape(), "Pin", (1, 0, 0, 1))
    block = document.part(box.Shape(), "Gehäuse", (0.2, 0.2, 0.2, 0.25))
    document.marked(document.shapes.AddSubShape(block, box.TopFace()), color=(0, 1, 0, 1))
    pair, rig = document.assembly("Pair"), document.assembly("Rig")
    document.place(pair, pin, (0, 0, 0))
    document.place(pair, pin, (40, 0, 0), "Blue pin", (0, 0, 1, 1))
    document.place(rig, pair, (0, 100, 0), "Near")
    document.place(rig, pair, (0, 200, 0), "Far", turn=90)
    document.place(rig, block, (0, 0, 50))
    document.write_step(path, "M")


def write_loose_can(path):
    """A side and two lids. Their circles begin at different angles, so their facets would too."""
    side, turn = BRepPrimAPI_MakeCylinder(5, 20), gp_Trsf()
    turn.SetRotation(gp_Ax1(gp_Pnt(), gp_Dir(0, 0, 1)), 1)
    lids = BRepPrimAPI_MakeCylinder(5, 20).Cylinder()
    faces = side.Face(), lids.TopFace().Moved(TopLoc_Location(turn)), lids.BottomFace().Reversed()
    writer = IGESControl_Writer()
    for face in faces:
        writer.AddShape(face)
    assert writer.Write(str(path))


def write_all(folder):
    write_rig(folder / "rig.step")

    document = Document()
    document.part(BRepPrimAPI_MakeBox(10, 20, 30).Shape(), "Block", (0, 1, 0, 1))
    assert IGESCAFControl_Writer().Perform(document.data, str(folder / "block.igs"))

    write_loose_can(folder / "can.igs")
    BinTools.Write_s(BRepPrimAPI_MakeBox(10, 20, 30).Shape(), str(folder / "binary.brep"))
    pin = BRepPrimAPI_MakeCylinder(5, 20).Shape()
    BRepMesh_IncrementalMesh(pin, 1, False, 1.5)
    BRepTools.Write_s(pin, str(folder / "meshed.brep"))

    box = BRepPrimAPI_MakeBox(20, 20, 20)
    fillet = BRepFilletAPI_MakeFillet(box.Shape())
    fillet.Add(8, box.Wedge().Edge(BRepPrim_XMax, BRepPrim_YMin))
    BRepTools.Write_s(fillet.Shape(), str(folder / "rounded.brep"))

    ball = BRepPrimAPI_MakeSphere(gp_Pnt(-14, 10, 10), 9).Shape()
    post = BRepPrimAPI_MakeCylinder(gp_Ax2(gp_Pnt(30, 20, 0), gp_Dir(0, 0, 1)), 6, 25).Shape()
    BRepTools.Write_s(compound(fillet.Shape(), ball, post), str(folder / "still_life.brep"))

    plane = gp_Pln(gp_Pnt(), gp_Dir(0, 0, 1))
    left, right = (BRepBuilderAPI_MakeFace(plane, x, x + 10, 0, 10).Face() for x in (0, 10))
    endless = BRepBuilderAPI_MakeFace(plane).Face()
    BRepTools.Write_s(compound(left, right.Reversed(), endless), str(folder / "sheet.brep"))

    document = Document()
    document.part(BRepBuilderAPI_MakeEdge(gp_Pnt(), gp_Pnt(1, 2, 3)).Shape(), "Wire")
    document.write_step(folder / "wire.step")


if __name__ == "__main__":
    write_all(Path(sys.argv[1]))
