"""UDIM tiles, image sequences, and images seen at a slant."""

import bpy
import numpy as np
import pytest
from support import build, cards, images

from pbr_occt_addon.sync.materials import read_material


def save(path, seed, size=8):
    pixels = np.random.default_rng(seed).uniform(0.3, 0.5, (size, size, 3))
    pixels[..., seed % 3] += 0.4
    image = bpy.data.images.new("Saved", size, size, float_buffer=path.suffix == ".exr")
    image.pixels = np.dstack([pixels, np.ones((size, size))]).ravel()
    image.filepath_raw = str(path)
    image.file_format = "OPEN_EXR" if path.suffix == ".exr" else "PNG"
    image.save()
    bpy.data.images.remove(image)


def card(image, look, scale=(1, 1, 1), **settings):
    cards.look_down(look, 2)
    material = build.glow()
    tree = material.node_tree
    uv = build.node(tree, "TexCoord").outputs["UV"]
    place = build.node(tree, "Mapping", {"Vector": uv, "Scale": scale}).outputs[0]
    node = build.node(tree, "TexImage", {0: place}, image=image, **settings)
    tree.links.new(node.outputs[0], tree.nodes["Shader"].inputs["Color"])
    build.primitive("plane", material)
    return material, node


@pytest.mark.parametrize(
    ("look", "suffix", "is_packed"),
    [
        ("STANDARD", ".png", False),
        ("STANDARD", ".png", True),
        cards.once("REALISTIC", ".exr", False),
        cards.once("MIRRORED", ".png", False),
    ],
)
def test_udim_tiles(scene, tmp_path, look, suffix, is_packed):
    for seed, number in enumerate((1001, 1002, 1012)):
        save(tmp_path / f"skin.{number}{suffix}", seed, size=4)
    bpy.ops.image.open(filepath=str(tmp_path / f"skin.1001{suffix}"), use_udim_detecting=True)
    (image,) = (it for it in bpy.data.images if it.source == "TILED")
    if is_packed:
        image.pack()
        for path in tmp_path.glob("skin*"):
            path.unlink()
    material, _ = card(image, look, (2, 2, 1), interpolation="Closest")
    assert read_material(material).notices == ()
    images.assert_as_cycles()


def test_distant_tiles_do_not_bleed_into_each_other(scene, tmp_path):
    for seed, number in enumerate((1001, 1002, 1003)):
        save(tmp_path / f"skin.{number}.exr", seed, size=256)
    bpy.ops.image.open(filepath=str(tmp_path / "skin.1001.exr"), use_udim_detecting=True)
    (image,) = (it for it in bpy.data.images if it.source == "TILED")
    card(image, "STANDARD", (3, 1, 1))
    ours = images.render()[..., :3]
    means = images.render_cycles()[..., :3].reshape(48, 3, 16, 3).mean(axis=(0, 2))
    assert np.ptp(means) > 0.2
    assert abs(ours - means.repeat(16, axis=0)).max() < 0.04


@pytest.mark.parametrize("look", cards.WAYS)
def test_each_frame_of_an_animation_shows_its_own_file(scene, tmp_path, look):
    for frame in range(1, 5):
        save(tmp_path / f"take2_{frame:03}.png", frame, size=4)
    image = bpy.data.images.load(str(tmp_path / "take2_001.png"))
    image.source = "SEQUENCE"
    user = card(image, look, interpolation="Closest")[1].image_user
    user.frame_duration, user.frame_offset, user.use_cyclic = 2, 1, True
    scene.frame_end, scene.render.filepath = 3, str(tmp_path / "out")
    scene.render.image_settings.file_format = "OPEN_EXR"
    bpy.ops.render.render(animation=True)
    for frame in (1, 2, 3):
        scene.frame_set(frame)
        ours = images.read_image(tmp_path / f"out{frame:04}.exr")
        images.assert_agree(ours, images.render_cycles())


@pytest.mark.parametrize(
    ("look", "least"),
    [("STANDARD", 0.9), cards.once("REALISTIC", 0.9), cards.once("MIRRORED", 0.75)],
)
def test_stripes_that_run_into_the_distance_stay_sharp(scene, look, least):
    """A pixel covers 1.3 texels across the stripes, and 16 along them. A round filter gives 0.5."""
    stripes = np.tile((np.arange(64) // 4 % 2)[None, :, None], (64, 1, 3)).astype(np.float32)
    card(build.float_image(stripes), look, (1, 12, 1))
    row = images.render()[24, :, 0]
    assert np.percentile(row, 80) > least
    assert np.percentile(row, 20) < 1 - least


@pytest.mark.parametrize("interpolation", ["Linear", "Cubic"])
def test_stripes_across_the_slant_blur_to_their_mean(scene, interpolation):
    stripes = np.tile((np.arange(64) // 4 % 2)[:, None, None], (1, 64, 3)).astype(np.float32)
    card(build.float_image(stripes), "STANDARD", (1, 11.9, 1), interpolation=interpolation)
    assert images.render()[2:-2, 24, 0] == pytest.approx(0.5, abs=0.05)
