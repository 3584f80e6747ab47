"""Cameras, regions, passes and frames. Cycles is the judge."""

import bpy
import numpy as np
import OpenEXR
import pytest
from support import build
from support.images import assert_agree, assert_as_cycles, read_image, render, render_cycles

BORDER = {"use_border": True, "border_min_x": 0.23, "border_max_x": 0.8, "border_min_y": 0.31}
CASES = {
    "shifted": ({"shift_x": 0.2, "shift_y": -0.1}, {}),
    "orthographic and shifted": ({"type": "ORTHO", "ortho_scale": 5, "shift_x": 0.15}, {}),
    "portrait": ({"shift_y": 0.1}, {"resolution_x": 60}),
    "vertical fit": ({"sensor_fit": "VERTICAL", "shift_x": 0.1}, {"resolution_y": 50}),
    "wide pixels": ({}, {"pixel_aspect_x": 2}),
    "tall pixels": ({"type": "ORTHO"}, {"pixel_aspect_y": 2}),
    "half size": ({}, {"resolution_x": 201, "resolution_percentage": 50}),
    "region": ({}, BORDER),
    "cropped region": ({}, BORDER | {"use_crop_to_border": True}),
    "clipped": ({"clip_start": 5.6, "clip_end": 6.5}, {}),
}


@pytest.fixture
def blocks(scene):
    for index in range(9):
        color = (index % 3 / 2, index // 3 / 2, 0.5)
        location = (index % 3 - 1, index % 2, index // 3 - 1)
        build.primitive(
            "cube", build.glow(color), size=0.7, location=location, rotation=(index, 1, 0)
        )


@pytest.mark.parametrize("name", CASES)
def test_camera(scene, blocks, name):
    camera, output = CASES[name]
    build.camera((1, -6, 1), **camera).scale = (2, 2, 2)
    build.world(build.smooth_sky(), 0.2)
    for setting, value in output.items():
        setattr(scene.render, setting, value)
    assert_as_cycles(share=0.99)


def test_a_mirrored_camera_still_sees_the_outside(scene):
    build.primitive("ico_sphere", build.matte(), subdivisions=3, location=(0.5, 0, 0))
    build.lamp("SUN", (2, -1, 3), 3)
    build.camera().scale.x = -1
    assert_as_cycles()


def test_each_eye_of_a_stereo_pair(scene, blocks, tmp_path):
    stereo = build.camera((1, -6, 1), shift_x=0.05).data.stereo
    stereo.interocular_distance, stereo.convergence_distance = 1, 5
    scene.render.resolution_x = 70
    render_cycles()  # leaves the output and Cycles set up
    scene.render.use_multiview, scene.render.image_settings.file_format = True, "PNG"
    for engine in ("PBR_OCCT", "CYCLES"):
        scene.render.engine, scene.render.filepath = engine, str(tmp_path / engine)
        bpy.ops.render.render(write_still=True)
    for eye in "LR":
        pair = [read_image(tmp_path / f"{engine}_{eye}.png") for engine in ("PBR_OCCT", "CYCLES")]
        assert_agree(*pair, share=0.99)


def test_tiles_join_without_a_seam(scene, blocks, monkeypatch):
    build.camera((1, -6, 1))
    build.world(build.smooth_sky())
    monkeypatch.setattr("pbr_occt_addon.render.final_frame.TILE", 40)
    assert_as_cycles(share=0.99)


def test_depth_is_precise_at_a_distance(scene):
    """Two sheets 2 cm apart, 1 km away, behind the default near plane of 10 cm."""
    for y, color in ((0, (1, 0, 0)), (0.02, (0, 1, 0))):
        build.primitive(
            "plane", build.glow(color), size=900, location=(0, y, 0), rotation=(1.4, 0, 0)
        )
    build.camera((0, -1000, 0), clip_end=5000)
    assert render()[..., 1].max() == 0


def passes(scene, renderer, folder):
    renderer()
    settings = scene.render.image_settings
    if hasattr(settings, "media_type"):
        settings.media_type = "MULTI_LAYER_IMAGE"
        settings.use_exr_interleave = True
    settings.file_format = "OPEN_EXR_MULTILAYER"
    path = str(folder / "passes.exr")
    bpy.data.images["Render Result"].save_render(path)
    if hasattr(settings, "media_type"):
        settings.media_type = "IMAGE"
    channels = OpenEXR.File(path, separate_channels=True).channels()
    return {name.removeprefix("ViewLayer."): each.pixels for name, each in channels.items()}


@pytest.mark.parametrize("look", ["STANDARD", "REALISTIC"])
@pytest.mark.parametrize("kind", ["PERSP", "ORTHO"])
def test_depth_and_normal_passes(scene, tmp_path, kind, look):
    scene.pbr_occt.look = look
    build.primitive("monkey", build.matte(), smooth=True, size=3)
    build.camera((2, -6, 2), type=kind, clip_start=1e-3)
    scene.view_layers[0].use_pass_z = scene.view_layers[0].use_pass_normal = True
    ours, expected = passes(scene, render, tmp_path), passes(scene, render_cycles, tmp_path)
    hit = expected["Depth.Z"] < 100
    assert (ours["Depth.Z"][~hit] > 1e9).mean() > 0.99
    for name in ("Depth.Z", "Normal.X", "Normal.Y", "Normal.Z"):
        assert np.isclose(ours[name], expected[name], atol=0.01)[hit].mean() > 0.97, name


def test_a_marker_switches_the_camera(scene, blocks):
    for frame, location in ((1, (0, -6, 0)), (2, (6, 0, 2))):
        scene.timeline_markers.new("Cut", frame=frame).camera = build.camera(location)
    scene.frame_set(1)
    first = assert_as_cycles()
    scene.frame_set(2)
    assert abs(assert_as_cycles() - first).mean() > 0.01
