"""Image Textures from files that other programs wrote."""

import struct

import bpy
import numpy as np
import OpenEXR
import pytest
from PIL import Image
from support import build, images

from pbr_occt_addon.render.gpu.compat import has_slow_mipmaps
from pbr_occt_addon.sync.images import gpu_texture, unchanging_images
from pbr_occt_addon.sync.materials import read_material

ORANGE, BLUE = (0.8, 0.3, 0.1), (0.2, 0.2, 0.6)


@pytest.fixture
def show(scene):
    """Fills the picture with an image file, and returns the material."""

    def load(path):
        scene.render.resolution_x = scene.render.resolution_y = 8
        material = build.glow()
        build.primitive("plane", material, size=8)
        build.camera((0, 0, 5))
        tree = material.node_tree
        texture = build.node(tree, "TexImage", image=bpy.data.images.load(str(path)))
        tree.links.new(texture.outputs["Color"], tree.nodes["Shader"].inputs["Color"])
        return material

    return load


def planes(layer, values, names="RGBA"):
    return {
        layer + name: np.full((4, 4), v, np.float32) for name, v in zip(names, values, strict=False)
    }


LAYERS = {
    "named": planes("Paint.", (*ORANGE, 1)),
    "no alpha": planes("Paint.", ORANGE),
    "half covered": planes("Paint.", (0.4, 0.15, 0.05, 0.5)),
    "a render's": planes("ViewLayer.Combined.", (*ORANGE, 1))
    | planes("ViewLayer.Depth.", [5], "Z"),
    "a vector": planes("ViewLayer.Normal.", ORANGE, "XYZ"),
    "one channel": planes("ViewLayer.Mist.", [0.4], "Z"),
    "beside the unnamed": planes("", (*ORANGE, 1)) | planes("Albedo.", BLUE),
    "two": planes("b.", ORANGE) | planes("a.", BLUE),
}


@pytest.mark.parametrize("name", LAYERS)
def test_an_exr_with_layers_as_cycles(show, tmp_path, name):
    OpenEXR.File({}, dict(LAYERS[name])).write(str(tmp_path / "layers.exr"))
    show(tmp_path / "layers.exr")
    images.assert_as_cycles(tolerance=0.005)


@pytest.mark.parametrize("others", [{}, planes("ViewLayer.AO.", BLUE)], ids=["alone", "with AO"])
def test_combined_is_shown_and_other_passes_are_named(show, tmp_path, others):
    channels = planes("ViewLayer.Combined.", (*ORANGE, 1)) | others
    OpenEXR.File({}, channels).write(str(tmp_path / "passes.exr"))
    material = show(tmp_path / "passes.exr")
    assert abs(images.render()[..., :3] - ORANGE).max() < 0.002
    said = [notice.message for notice in read_material(material).notices]
    assert ["passes.exr" in message for message in said] == [True] * bool(others)


def test_blenders_own_multilayer_exr(scene, show, tmp_path):
    build.world(ORANGE)
    camera = build.camera()
    settings = scene.render.image_settings
    if hasattr(settings, "media_type"):
        settings.media_type = "MULTI_LAYER_IMAGE"
    settings.file_format, scene.render.filepath = "OPEN_EXR_MULTILAYER", str(tmp_path / "own.exr")
    scene.view_layers[0].use_pass_z = True
    bpy.ops.render.render(write_still=True)
    if hasattr(settings, "media_type"):
        settings.media_type = "IMAGE"
    scene.world = None
    bpy.data.objects.remove(camera)
    show(tmp_path / "own.exr")
    assert abs(images.render()[..., :3] - ORANGE).max() < 0.002


def red_dds(size, levels):
    """DXT1 blocks."""
    fields = (124, 0xA1007, size, size, size * size // 2, 0, levels, 32, 4, b"DXT1", 0x401008)
    blocks = sum(max(size >> level + 2, 1) ** 2 for level in range(levels))
    return struct.pack("<4s7I44x2I4s20xI16x", b"DDS ", *fields) + b"\0\xf8\0\xf8\0\0\0\0" * blocks


@pytest.mark.parametrize("interpolation", ["Linear", "Cubic"])
@pytest.mark.parametrize("levels", [1, 2, 9])
def test_a_dds_with_few_mip_levels_keeps_its_colour_when_small(
    show, tmp_path, levels, interpolation
):
    (tmp_path / "red.dds").write_bytes(red_dds(256, levels))
    show(tmp_path / "red.dds").node_tree.nodes["Image Texture"].interpolation = interpolation
    assert abs(images.render()[..., :3] - (1, 0, 0)).max() < 0.002


def test_a_missing_file_is_magenta_and_named(show, tmp_path):
    (tmp_path / "gone.dds").write_bytes(red_dds(4, 1))
    material = show(tmp_path / "gone.dds")
    (tmp_path / "gone.dds").unlink()
    material.node_tree.nodes["Image Texture"].image.reload()
    assert abs(images.render()[..., :3] - (1, 0, 1)).max() < 0.002
    (notice,) = read_material(material).notices
    assert "gone.dds" in notice.message


@pytest.mark.once
@pytest.mark.parametrize("space", ["sRGB", "Non-Color"])
def test_stacked_levels_show_what_blenders_mipmaps_do(scene, show, tmp_path, space):
    noise = np.random.default_rng(0).integers(0, 128, (512, 1024, 3), np.uint8)
    Image.fromarray(noise + noise[:16, :32].repeat(32, 0).repeat(32, 1)).save(tmp_path / "a.png")
    material = show(tmp_path / "a.png")
    bpy.data.images["a.png"].colorspace_settings.name = space
    # From texels that are magnified, to the whole image in a pixel.
    bpy.data.objects["Plane"].scale = 50, 50, 1
    for corner in bpy.data.objects["Plane"].data.uv_layers[0].uv:
        corner.vector *= 40
    build.camera((0, 0, 0.1), (0, 1, -0.1), clip_start=0.01, clip_end=1000)
    scene.render.resolution_x = scene.render.resolution_y = 96
    blenders = images.render()
    if not has_slow_mipmaps():
        pytest.skip("this Blender has no slow mipmaps on this driver")
    with unchanging_images():
        ours = images.render()
        assert gpu_texture(read_material(material).textures[0]).height == 512 + 256 + 1
    assert blenders[48:, :, :3].std() > 0.05
    np.testing.assert_allclose(ours, blenders, atol=0.01)
