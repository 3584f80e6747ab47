"""`python -m benchmarks.cad_peer write|mesh FILE`: a large assembly, and OCCT alone on it."""

import math
import os
import sys

from OCP.Bnd import Bnd_Box
from OCP.BRepAlgoAPI import BRepAlgoAPI_Cut
from OCP.BRepBndLib import BRepBndLib
from OCP.BRepMesh import BRepMesh_IncrementalMesh
from OCP.BRepPrimAPI import BRepPrimAPI_MakeBox, BRepPrimAPI_MakeCylinder
from OCP.collections import Sequence_TDF_Label
from OCP.gp import gp_Pnt
from OCP.STEPCAFControl import STEPCAFControl_Reader

from tests.support.cad.by_occt import Document

GROUPS, USES = 50, 100


def write(path: str, kinds: int) -> None:
    """Plates with a hole, of so many kinds, in subassemblies."""
    document, parts = Document(), []
    for kind in range(kinds):
        plate = BRepPrimAPI_MakeBox(gp_Pnt(-10, -10, 0), 20, 20 + kind / 1000, 5).Shape()
        shape = BRepAlgoAPI_Cut(plate, BRepPrimAPI_MakeCylinder(4, 5).Shape()).Shape()
        parts.append(document.part(shape, f"Plate {kind}", (kind % 8 / 8, 0.4, 0.2, 1)))
    root = document.assembly("Rack")
    for group in range(GROUPS):
        row = document.assembly(f"Row {group}")
        for use in range(USES):
            document.place(row, parts[(group * USES + use) % kinds], (30 * use, 0, 0))
        document.place(root, row, (0, 40 * group, 0))
    document.write_step(path)


def mesh(path: str, sag: float, turn: float) -> None:
    """Each part once, as finely as the importer has it done."""
    document, labels = Document(), Sequence_TDF_Label()
    assert STEPCAFControl_Reader().Perform(path, document.data)
    document.shapes.GetShapes(labels)
    for label in map(labels.Value, range(1, labels.Length() + 1)):
        if not document.shapes.IsAssembly_s(label):
            shape, box = document.shapes.GetShape_s(label), Bnd_Box()
            BRepBndLib.Add_s(shape, box)
            BRepMesh_IncrementalMesh(shape, sag * math.sqrt(box.SquareExtent()), False, turn, True)
    os._exit(0)  # as the importer does, since freeing the document takes long


if sys.argv[1] == "write":
    write(sys.argv[2], int(sys.argv[3]))
else:
    mesh(sys.argv[2], *map(float, sys.argv[3:]))
