"""What Blender's glTF importer builds, on the Khronos test cards and for each extension."""

import base64
import json

import bpy
import numpy as np
import pytest
from mathutils import Vector
from support import build
from support.images import assert_agree, render, render_cycles
from support.shared import shared

from pbr_occt_addon.scene.material import Blend
from pbr_occt_addon.sync.materials import read_material


def open_model(scene, name):
    """Seen from the front, where the cards show their marks."""
    bpy.ops.import_scene.gltf(filepath=str(shared("assets/models/" + name)))
    bpy.context.view_layer.update()
    meshes = [obj for obj in scene.objects if obj.type == "MESH" and obj.visible_get()]
    corners = np.array([obj.matrix_world @ Vector(at) for obj in meshes for at in obj.bound_box])
    centre, size = (corners.min(0) + corners.max(0)) / 2, np.ptp(corners, axis=0).max()
    eye = centre + size * np.array((0.1, -2, 0.1))
    build.camera(eye, centre, lens=65, clip_start=size / 10, clip_end=size * 10)
    scene.render.resolution_x = scene.render.resolution_y = 192


def show_input(material, key):
    """Make the material glow with one input of its Principled BSDF, and keep its alpha."""
    tree = material.node_tree
    shader = next(node for node in tree.nodes if node.type == "BSDF_PRINCIPLED")

    def value(name):
        socket = shader.inputs[name]
        return socket.links[0].from_socket if socket.is_linked else socket.default_value

    def out(kind, inputs=None, output=0, **settings):
        return build.node(tree, kind, inputs, **settings).outputs[output]

    if key == "Normal":
        linked = shader.inputs[key].is_linked
        normal = value(key) if linked else out("NewGeometry", output="Normal")
        color = out("VectorMath", {0: normal, 1: (1, 1, 1)})
    else:
        color = value(key)
    glow = out("Emission", {0: color, 1: value("Emission Strength") if "Emission" in key else 1})
    faded = out("MixShader", {0: value("Alpha"), 1: out("BsdfTransparent"), 2: glow})
    tree.links.new(faded, tree.get_output_node("ALL").inputs[0])
    material.cycles.emission_sampling = "NONE"
    for node in tree.nodes:
        if node.type == "TEX_IMAGE":
            node.interpolation = "Closest"  # Cycles has no mipmaps


def cull_in_cycles(material):
    tree = material.node_tree
    surface = tree.get_output_node("ALL").inputs[0]
    behind = build.node(tree, "NewGeometry").outputs["Backfacing"]
    clear = build.node(tree, "BsdfTransparent").outputs[0]
    culled = build.node(tree, "MixShader", {0: behind, 1: surface.links[0].from_socket, 2: clear})
    tree.links.new(culled.outputs[0], surface)


@pytest.mark.parametrize(
    ("name", "key"),
    [
        ("AlphaBlendModeTest.glb", "Base Color"),
        ("EmissiveStrengthTest.glb", "Emission Color"),
        ("Fox.glb", "Base Color"),
        ("MultiUVTest.glb", "Emission Color"),
        ("NegativeScaleTest.glb", "Base Color"),
        ("NormalTangentMirrorTest.glb", "Normal"),
        ("NormalTangentTest.glb", "Normal"),
        ("TextureCoordinateTest.glb", "Base Color"),
        ("TextureSettingsTest.glb", "Base Color"),
        ("TextureTransformTest/TextureTransformTest.gltf", "Base Color"),
        ("VertexColorTest.glb", "Base Color"),
        ("WaterBottle/WaterBottle.gltf", "Normal"),
    ],
)
def test_card_as_cycles(scene, name, key):
    open_model(scene, name)
    materials = list(bpy.data.materials)
    assert not [notice for material in materials for notice in read_material(material).notices]
    for material in materials:
        show_input(material, key)
    ours = render()
    for material in materials:
        if material.use_backface_culling:
            cull_in_cycles(material)
    # A failed mark covers about a hundredth of a card, so the usual 97% would let it pass.
    assert_agree(ours, render_cycles(), share=0.995, least_lit=0.005)


def import_material(folder, description):
    """Imports one triangle with UVs and vertex colours, and an image with alpha as texture 0."""
    image = bpy.data.images.new("Texture", 2, 2, alpha=True)
    image.generated_color = (0.5, 0.5, 1, 0.5)
    image.filepath_raw = str(folder / "texture.png")
    image.save()
    data = np.array([0, 0, 0, 1, 0, 0, 0, 1, 0, 1, 1, 1], "<f4").tobytes()
    attributes = {"POSITION": 0, "TEXCOORD_0": 1, "COLOR_0": 2}
    document = {
        "asset": {"version": "2.0"},
        "extensionsUsed": list(description.get("extensions", ())),
        "nodes": [{"mesh": 0}],
        "scenes": [{"nodes": [0]}],
        "meshes": [{"primitives": [{"attributes": attributes, "material": 0}]}],
        "materials": [description],
        "textures": [{"source": 0}],
        "images": [{"uri": "texture.png"}],
        "accessors": [
            {"bufferView": 0, "componentType": 5126, "count": 3, "type": f"VEC{size}"}
            for size in (3, 2, 4)
        ],
        "bufferViews": [{"buffer": 0, "byteLength": len(data)}],
        "buffers": [
            {
                "byteLength": len(data),
                "uri": "data:application/octet-stream;base64," + base64.b64encode(data).decode(),
            }
        ],
    }
    (folder / "model.gltf").write_text(json.dumps(document))
    bpy.ops.import_scene.gltf(filepath=str(folder / "model.gltf"))
    return read_material(bpy.context.selected_objects[0].active_material)


TEXTURE = {"index": 0}


@pytest.mark.parametrize(
    ("extension", "settings", "alpha_mode", "blend", "notice"),
    [
        ("unlit", {}, "OPAQUE", Blend.OPAQUE, None),
        ("unlit", {}, "MASK", Blend.CUTOUT, None),
        ("unlit", {}, "BLEND", Blend.ALPHA, None),
        ("ior", {"ior": 1.3}, "MASK", Blend.CUTOUT, None),
        ("specular", {"specularTexture": TEXTURE}, "OPAQUE", Blend.OPAQUE, None),
        ("transmission", {"transmissionFactor": 1}, "OPAQUE", Blend.TINTED, "unbent"),
        ("pbrSpecularGlossiness", {"diffuseTexture": TEXTURE}, "BLEND", Blend.ALPHA, None),
        ("clearcoat", {"clearcoatFactor": 1}, "OPAQUE", Blend.OPAQUE, "coat"),
        ("sheen", {"sheenColorFactor": [1, 0, 0]}, "OPAQUE", Blend.OPAQUE, "sheen"),
        ("anisotropy", {"anisotropyStrength": 1}, "OPAQUE", Blend.OPAQUE, "anisotropy"),
        ("volume", {"thicknessFactor": 1}, "OPAQUE", Blend.OPAQUE, None),  # no light gets in
    ],
)
def test_extension(scene, tmp_path, extension, settings, alpha_mode, blend, notice):
    description = {
        "pbrMetallicRoughness": {"baseColorTexture": TEXTURE, "metallicRoughnessTexture": TEXTURE},
        "alphaMode": alpha_mode,
        "extensions": {"KHR_materials_" + extension: settings},
    }
    material = import_material(tmp_path, description)
    assert material.blend is blend
    assert material.shape.lobe_count == (extension != "unlit")
    assert [notice in it.message for it in material.notices] == ([True] if notice else [])


def test_the_importers_occlusion_is_found(scene, tmp_path):
    assert import_material(tmp_path, {"occlusionTexture": TEXTURE}).textures
