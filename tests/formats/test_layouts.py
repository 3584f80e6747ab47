"""Cube maps and mirror balls as input."""

import bpy
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import build, images
from support import environments as skies
from support.shared import HDRIS, shared

from pbr_occt_addon.formats.face_names import find_faces
from pbr_occt_addon.ibl import cube_layouts
from pbr_occt_addon.sync.environment.image import read_environment

SIZE = 32
NAMES = [
    "px nx py ny pz nz",
    "posx negx posy negy posz negz",
    "pos-x neg-x pos-y neg-y pos-z neg-z",
    "positive_x negative_x positive_y negative_y positive_z negative_z",
    "+X -X +Y -Y +Z -Z",
    "xpos xneg ypos yneg zpos zneg",
    "Right Left Top Bottom Front Back",
    "right left up down front back",
]


def grid(rows):
    return np.vstack([np.hstack(row) for row in rows])


def image_in(layout, sky=skies.marked):
    right, left, top, bottom, front, back = sky(skies.skybox_rays(SIZE))
    blank = np.zeros_like(top)
    if layout == "horizontal cross":
        middle = [left, front, right, back]
        return grid([[blank, top, blank, blank], middle, [blank, bottom, blank, blank]])
    if layout == "vertical cross":
        below = [[blank, face, blank] for face in (bottom, np.rot90(back, 2))]
        return grid([[blank, top, blank], [left, front, right], *below])
    if layout == "mirror ball":
        z, x = np.meshgrid(*[(np.arange(128) + 0.5) / 64 - 1] * 2, indexing="ij")
        normal = np.stack([x, -np.sqrt(np.maximum(1 - x * x - z * z, 0)), -z], axis=-1)
        reflected = np.array([0, 1, 0]) - 2 * normal[..., 1:2] * normal
        return sky(reflected) * (np.hypot(x, z) < 1.03)[..., None]
    down, across = map(int, layout.split("x"))
    return grid(sky(skies.occt_rays(SIZE)).reshape(down, across, SIZE, SIZE, 3))


def write_faces(folder, words=NAMES[0], pattern="room_{}.exr"):
    folder.mkdir(exist_ok=True)
    faces = zip(words.split(), skies.marked(skies.skybox_rays(SIZE)), strict=True)
    return [skies.write_exr(folder / pattern.format(word), face) for word, face in faces]


def assert_marked(outcome, mirrored=False):
    assert (outcome.ok, outcome.said) == (True, [])
    (file,) = outcome.folder.iterdir()
    expected = skies.marked(skies.occt_rays(24) * (1, -1 if mirrored else 1, 1))
    assert abs(skies.read_exr(file).reshape(expected.shape) - expected).max() < 0.04


LAYOUTS = ["horizontal cross", "vertical cross", "1x6", "6x1", "2x3", "3x2", "mirror ball"]


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_plain_layout_is_detected(command, tmp_path, layout):
    path = skies.write_exr(tmp_path / "sky.exr", image_in(layout))
    assert_marked(command(path, target="occt", size=24))
    assert_marked(command(path, target="occt", size=24, flip=True), mirrored=True)


@pytest.mark.once
@pytest.mark.parametrize("name", HDRIS)
def test_detection_on_photographs(addon, name):
    pixels = images.read_image(shared(f"assets/environments/{name}"))[..., :3]

    def photo(rays):
        column = (0.5 - np.arctan2(rays[..., 1], rays[..., 0]) / (2 * np.pi)) * 1024
        row = np.arccos(rays[..., 2].clip(-1, 1)) / np.pi * 511.9
        return pixels[row.astype(int), column.astype(int) % 1024]

    for layout in LAYOUTS:
        expected = {"l": "mirror-ball", "s": "cross"}.get(layout[-1], "packed")
        assert cube_layouts.detect(image_in(layout, photo)) == expected, layout
    for shape in ((64, 96), (96, 64), (96, 128), (128, 96), (128, 128)):
        assert cube_layouts.detect(photo(skies.rays(*shape))) is None, shape


@pytest.mark.parametrize(("shape", "other"), [((64, 96), "packed"), ((96, 128), "cross")])
def test_an_ambiguous_image_names_the_option_that_settles_it(command, tmp_path, shape, other):
    path = skies.write_exr(tmp_path / "sky.exr", skies.marked(skies.rays(*shape)))
    refused = command(path, target="occt")
    assert not refused.ok
    assert f"--layout {other} or --layout equirect" in refused.said[0]
    assert_marked(command(path, target="occt", size=24, layout="equirect"))


def test_a_square_panorama_is_baked_with_a_warning(command, tmp_path):
    path = skies.write_exr(tmp_path / "sky.exr", skies.marked(skies.rays(32, 32)))
    outcome = command(path, target="occt", size=4)
    assert outcome.ok
    assert "--layout mirror-ball" in outcome.said[0]


def test_a_layout_that_the_shape_rules_out_is_refused(command, sky_file):
    assert (
        "a cross cube map is 4:3 or 3:4, not 128 x 64" in command(sky_file, layout="cross").said[0]
    )
    assert "not one of six files" in command(sky_file, layout="faces").said[0]


def test_six_files_by_one_by_all_or_by_their_folder(command, tmp_path):
    files = write_faces(tmp_path / "faces")
    for paths in (files[3:4], files, [tmp_path / "faces"]):
        assert_marked(command(*paths, target="occt", size=24))
    assert (tmp_path / "out" / "room_cubemap.exr").is_file()


@given(
    st.sampled_from(NAMES), st.sampled_from(["", "sky_", "Backyard up ", "nx.", "é-"]), st.data()
)
def test_any_face_finds_its_set_in_order(tmp_path_factory, words, prefix, data):
    suffix = data.draw(st.sampled_from([".png", "_2k.JPG"]))
    folder = tmp_path_factory.mktemp("names")
    files = tuple(folder / (prefix + word + suffix) for word in words.split())
    for file in files:
        file.touch()
    assert find_faces(data.draw(st.sampled_from(files)))[1] == files


def test_a_faulty_set_of_faces_is_named(command, tmp_path):
    files = write_faces(tmp_path)
    skies.write_exr(files[2], np.rot90(skies.read_exr(files[2])))
    assert "do not meet" in command(files[0], target="occt", size=4).said[0]
    skies.write_exr(files[2], np.ones((8, 8, 3), np.float32))
    assert "room_py.exr: is 8 x 8" in command(files[0]).said[0]
    files[2].unlink()
    assert "lacks room_py.exr" in command(files[0]).said[0]


def look_all_around(scene):
    scene.world.cycles.sampling_method = "NONE"  # which is slow to prepare
    build.camera((0, 0, 0), (1, 0, 0), type="PANO", panorama_type="EQUIRECTANGULAR")
    scene.render.resolution_x, scene.render.resolution_y = 128, 64


def test_a_cube_map_becomes_the_world_and_is_saved_with_the_file(scene, tmp_path):
    build.world((1, 0, 0)).name = "Earlier"
    files = write_faces(tmp_path / "faces")
    assert bpy.ops.pbr_occt.import_environment(filepath=str(files[1])) == {"FINISHED"}
    look_all_around(scene)
    for file in files:
        file.unlink()
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "saved.blend"))
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "saved.blend"))
    assert sorted(bpy.data.worlds.keys()) == ["Earlier", "room"]
    np.testing.assert_allclose(images.render_cycles()[..., :3], skies.marked_sky(), atol=0.03)


def test_a_refused_import_changes_nothing(scene, tmp_path, reported):
    path = skies.write_exr(tmp_path / "sky.exr", skies.marked(skies.rays(64, 96)))
    ok, (line,) = reported(bpy.ops.pbr_occt.import_environment, filepath=str(path))
    assert not ok
    assert "Layout packed or Layout equirect" in line
    assert (len(bpy.data.images), len(bpy.data.worlds)) == (0, 0)
    options = {"filepath": str(path), "image_layout": "EQUIRECT"}
    assert reported(bpy.ops.pbr_occt.import_environment, **options) == (True, [])


def test_a_mirror_ball_is_read_as_cycles_reads_it(scene):
    image = build.float_image(skies.marked(skies.rays(96, 96)))
    build.world(image).node_tree.nodes["Image"].projection = "MIRROR_BALL"
    look_all_around(scene)
    scene.render.resolution_x, scene.render.resolution_y = 192, 96
    images.assert_agree(read_environment(image, True).pixels, images.render_cycles()[..., :3])
