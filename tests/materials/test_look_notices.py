"""What Standard leaves out, it says that Realistic shows; and Realistic then has no notice."""

import bpy
import pytest
from support import build

from pbr_occt_addon.sync.materials import read_material, read_traced_material

RED = (1, 0.2, 0.2, 1)


def assert_points_to_realistic(material):
    notices = read_material(material).notices
    assert notices and all(str(it).endswith("The Realistic look shows it") for it in notices)
    assert read_traced_material(material).traced.notices == ()


@pytest.mark.parametrize(
    ("kind", "inputs"),
    [
        ("BsdfPrincipled", {"Coat Weight": 1}),
        ("BsdfPrincipled", {"Sheen Weight": 1}),
        ("BsdfPrincipled", {"Specular Tint": RED}),
        ("BsdfPrincipled", {"Anisotropic": 0.5}),
        ("BsdfPrincipled", {"Thin Film Thickness": 400}),
        ("BsdfPrincipled", {"Transmission Weight": 1}),
        ("BsdfPrincipled", {"Subsurface Weight": 1}),
        ("BsdfDiffuse", {"Roughness": 1}),
        ("BsdfAnisotropic", {"Anisotropy": 0.5}),
        ("BsdfMetallic", {"Edge Tint": RED}),
        ("BsdfSheen", {}),
        ("BsdfTranslucent", {}),
        ("BsdfGlass", {}),
        ("BsdfRefraction", {}),
        ("SubsurfaceScattering", {}),
    ],
)
def test_shaders(scene, kind, inputs):
    if not hasattr(bpy.types, "ShaderNode" + kind):
        pytest.skip(f"this Blender lacks {kind}")
    assert_points_to_realistic(build.material(kind, inputs))


@pytest.mark.parametrize(
    ("kind", "output", "target"),
    [
        ("AmbientOcclusion", "AO", "Roughness"),
        ("Bevel", "Normal", "Normal"),
        ("LightPath", "Is Shadow Ray", "Roughness"),
        ("VolumeAbsorption", "Volume", "Volume"),
    ],
)
def test_nodes_that_need_rays(scene, kind, output, target):
    is_volume = target == "Volume"
    material = build.pbr(**{"Transmission Weight": float(is_volume)})
    tree = material.node_tree
    socket = tree.nodes["Output" if is_volume else "Shader"].inputs[target]
    tree.links.new(build.node(tree, kind).outputs[output], socket)
    assert_points_to_realistic(material)
