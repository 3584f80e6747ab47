"""A scene's spheres, models and lights, as OCCT's objects."""

import math
from functools import cache
from pathlib import Path

from OCP import AIS, Graphic3d, Message, Poly, Quantity, V3d
from OCP.Aspect import Aspect_TOL_SOLID
from OCP.Bnd import Bnd_Box
from OCP.BRep import BRep_Builder
from OCP.BRepBndLib import BRepBndLib
from OCP.BRepMesh import BRepMesh_IncrementalMesh
from OCP.BRepTools import BRepTools
from OCP.collections import Sequence_TDF_Label, Vec3_float
from OCP.gp import gp, gp_Dir, gp_Pnt, gp_Trsf, gp_Vec
from OCP.Prs3d import Prs3d_LineAspect
from OCP.RWGltf import RWGltf_CafReader
from OCP.STEPCAFControl import STEPCAFControl_Reader
from OCP.TCollection import TCollection_AsciiString
from OCP.TDocStd import TDocStd_Document
from OCP.TopoDS import TopoDS_Face, TopoDS_Shape
from OCP.XCAFDoc import XCAFDoc_DocumentTool
from OCP.XCAFPrs import XCAFPrs_AISObject

from .scene import Edges, Light, Sphere, Vector

SAG, TURN = 0.001, 0.3  # over a part's diagonal, and in radians


def rgb(color: Vector) -> Quantity.Quantity_Color:
    return Quantity.Quantity_Color(*color, Quantity.Quantity_TOC_RGB)


@cache
def unit_sphere(segments: int, rings: int) -> TopoDS_Face:
    mesh = Poly.Poly_Triangulation((rings + 1) * segments, 2 * (rings - 1) * segments, False, True)
    triangles = []
    for ring in range(rings + 1):
        radius, z = math.sin(math.pi * ring / rings), math.cos(math.pi * ring / rings)
        for segment in range(segments):
            angle = math.tau * segment / segments
            point = (radius * math.cos(angle), radius * math.sin(angle), z)
            node = ring * segments + segment + 1
            east = ring * segments + (segment + 1) % segments + 1
            mesh.SetNode(node, gp_Pnt(*point))
            mesh.SetNormal(node, gp_Dir(*point))
            if ring < rings - 1:
                triangles.append((node, node + segments, east + segments))
            if 0 < ring < rings:
                triangles.append((node, east + segments, east))
    for index, nodes in enumerate(triangles, 1):
        mesh.SetTriangle(index, Poly.Poly_Triangle(*nodes))
    face = TopoDS_Face()
    BRep_Builder().MakeFace(face, mesh)
    return face


def make_sphere(sphere: Sphere) -> AIS.AIS_Shape:
    pbr = Graphic3d.Graphic3d_PBRMaterial()
    pbr.SetColor(Quantity.Quantity_ColorRGBA(rgb(sphere.color), sphere.alpha))
    pbr.SetMetallic(sphere.metallic)
    pbr.SetRoughness(sphere.roughness)
    pbr.SetIOR(sphere.ior)
    pbr.SetEmission(Vec3_float(*sphere.emission))
    material = Graphic3d.Graphic3d_MaterialAspect(Graphic3d.Graphic3d_NameOfMaterial_UserDefined)
    material.SetAlpha(sphere.alpha)
    material.SetPBRMaterial(pbr)
    shape = AIS.AIS_Shape(unit_sphere(sphere.segments, sphere.rings))
    shape.Attributes().SetupOwnShadingAspect()
    aspect = shape.Attributes().ShadingAspect().Aspect()
    aspect.SetFrontMaterial(material)
    aspect.SetFaceCulling(Graphic3d.Graphic3d_TypeOfBackfacingModel_BackCulled)
    placement = gp_Trsf()
    placement.SetScaleFactor(sphere.radius)
    placement.SetTranslationPart(gp_Vec(*sphere.center))
    shape.SetLocalTransformation(placement)
    return shape


def read_gltf(path: Path, document: TDocStd_Document) -> list[XCAFPrs_AISObject]:
    reader = RWGltf_CafReader()
    reader.SetDocument(document)
    reader.SetSystemLengthUnit(1.0)
    if not reader.Perform(TCollection_AsciiString(str(path)), Message.Message_ProgressRange()):
        raise ValueError(f"OCCT cannot read {path.name}")
    roots = Sequence_TDF_Label()
    XCAFDoc_DocumentTool.ShapeTool_s(document.Main()).GetFreeShapes(roots)
    models = [XCAFPrs_AISObject(label) for label in roots]
    # The reader's own conversion to Z up swaps the Y and Z of a node's non-uniform scale.
    z_up = gp_Trsf()
    z_up.SetRotation(gp.OX_s(), math.pi / 2)
    for model in models:
        model.SetLocalTransformation(z_up)
    return models


def read_cad(path: Path, document: TDocStd_Document) -> list[XCAFPrs_AISObject]:
    """In metres, with each part meshed as finely as the add-on's importer has it done."""
    tool = XCAFDoc_DocumentTool.ShapeTool_s(document.Main())
    if path.suffix.lower() == ".brep":
        shape = TopoDS_Shape()
        is_read = BRepTools.Read_s(shape, str(path), BRep_Builder())
        is_read = is_read and not tool.AddShape(shape).IsNull()
    else:
        is_read = STEPCAFControl_Reader().Perform(str(path), document)
    if not is_read:
        raise ValueError(f"OCCT cannot read {path.name}")
    labels, roots = Sequence_TDF_Label(), Sequence_TDF_Label()
    tool.GetShapes(labels)
    for part in (tool.GetShape_s(it) for it in labels if not tool.IsAssembly_s(it)):
        BRepBndLib.Add_s(part, box := Bnd_Box())
        BRepMesh_IncrementalMesh(part, SAG * math.sqrt(box.SquareExtent()), False, TURN, True)
    tool.GetFreeShapes(roots)
    models, in_metres = [XCAFPrs_AISObject(label) for label in roots], gp_Trsf()
    in_metres.SetScaleFactor(0.001)
    for model in models:
        model.SetLocalTransformation(in_metres)
    return models


def show_edges(model: AIS.AIS_Shape, edges: Edges) -> None:
    line = Prs3d_LineAspect(rgb(edges.color), Aspect_TOL_SOLID, edges.width)
    model.Attributes().SetFaceBoundaryDraw(True)
    model.Attributes().SetFaceBoundaryAspect(line)


def make_light(light: Light) -> Graphic3d.Graphic3d_CLight:
    direction, position = gp_Dir(*light.direction), gp_Pnt(*light.position)
    if light.type == "directional":
        source = V3d.V3d_DirectionalLight(direction, rgb(light.color), False)
    elif light.type == "point":
        source = V3d.V3d_PositionalLight(position, rgb(light.color))
        source.SetRange(light.range)
    elif light.type == "spot":
        source = V3d.V3d_SpotLight(position, direction, rgb(light.color))
        source.SetRange(light.range)
        source.SetAngle(math.radians(light.angle))
        source.SetConcentration(light.blend)
    else:
        raise ValueError(f"unknown light type {light.type!r}")
    source.SetIntensity(light.intensity)
    if light.shadow:
        source.SetCastShadows(True)
    return source
