"""`read_environment`: colour spaces against Cycles, and when it reads again."""

import sys
from concurrent.futures import ThreadPoolExecutor

import bpy
import numpy as np
import pytest
from support import build, images
from support import environments as skies

from pbr_occt_addon.common import InputError
from pbr_occt_addon.sync import compat
from pbr_occt_addon.sync.environment import decode
from pbr_occt_addon.sync.environment.image import read_environment


def test_scratch_data_is_neither_freed_early_nor_leaked():
    plain = object()
    with compat.scratch_data() as data:
        holders = [data, plain]  # so that one release too many is counted, and does not crash
    assert sys.getrefcount(data) - sys.getrefcount(plain) == 0, holders


def on_another_thread(image):
    with ThreadPoolExecutor(1) as pool:
        return pool.submit(read_environment, image).result()


each_thread = pytest.mark.parametrize("read", [read_environment, on_another_thread])


def flat(path, value):
    return str(skies.write_exr(path, np.full((4, 8, 3), value, np.float32)))


def cycles_sees(scene, image):
    build.world(image).node_tree.nodes["Image"].interpolation = "Closest"
    scene.world.cycles.sampling_method = "NONE"  # which is slow to prepare
    build.camera((0, 0, 0), (1, 0, 0), type="PANO", panorama_type="EQUIRECTANGULAR")
    scene.render.resolution_x, scene.render.resolution_y = 32, 16
    return images.render_cycles()[..., :3]


@pytest.mark.parametrize("packed", [False, True])
@pytest.mark.parametrize(
    ("suffix", "colorspace"),
    [
        *((".png", name) for name in ("sRGB", "Non-Color", "Display P3", "Filmic sRGB")),
        *((".exr", name) for name in ("Linear Rec.709", "ACEScg", "sRGB")),
    ],
)
def test_colour_spaces_as_cycles(scene, tmp_path, suffix, colorspace, packed):
    write = skies.write_srgb if suffix == ".png" else skies.write_exr
    path = write(tmp_path / f"sky{suffix}", 0.2 + 0.5 * skies.marked_sky(16))
    image = bpy.data.images.load(str(path))
    read_environment(image)
    image.colorspace_settings.name = colorspace
    if packed:
        image.pack()
        path.unlink()
    np.testing.assert_allclose(
        read_environment(image).pixels, cycles_sees(scene, image), atol=0.004
    )


@pytest.mark.parametrize("is_float", [False, True])
def test_a_generated_image_as_cycles(scene, is_float):
    image = bpy.data.images.new("Grid", 32, 16, float_buffer=is_float)
    assert not read_environment(image).pixels.any()
    image.generated_type = "COLOR_GRID"
    np.testing.assert_allclose(
        read_environment(image).pixels, cycles_sees(scene, image), atol=0.004
    )


@pytest.mark.skipif(bpy.app.version < (5, 0), reason="this Blender lacks working spaces")
@pytest.mark.parametrize("suffix", [".png", ".exr"])
def test_a_wider_working_space_is_undone_on_export(scene, tmp_path, suffix):
    bpy.ops.wm.set_working_color_space(working_space="ACEScg")
    sky = skies.marked_sky(16)
    write = skies.write_srgb if suffix == ".png" else skies.write_exr
    path = write(tmp_path / f"sky{suffix}", sky)
    bpy.ops.pbr_occt.import_environment(filepath=str(path))
    bpy.ops.pbr_occt.export_ibl(directory=str(tmp_path), size=8, levels=2)
    inside = read_environment(bpy.data.images["sky"]).pixels
    assert abs(inside - sky).max() > 0.1
    np.testing.assert_allclose(skies.read_exr(tmp_path / "specular_0.exr"), sky, atol=0.005)


@each_thread
def test_an_unchanged_file_is_read_once_even_through_undo(scene, tmp_path, monkeypatch, read):
    image = bpy.data.images.load(flat(tmp_path / "sky.exr", 1))
    image.use_fake_user = True
    bpy.ops.ed.undo_push()
    first = read(image)
    monkeypatch.delattr(decode, "decode_buffer")
    scene.frame_end = 7
    bpy.ops.ed.undo_push()
    bpy.ops.ed.undo()
    assert bpy.context.scene.frame_end != 7
    assert read(bpy.data.images["sky.exr"]) is first


@each_thread
def test_a_reload_is_noticed(scene, tmp_path, read):
    image = bpy.data.images.load(flat(tmp_path / "sky.exr", 1))
    assert image.pixels[0] == 1  # Blender now holds the old pixels
    flat(tmp_path / "sky.exr", 2)
    read(image)
    image.reload()
    assert (read(image).pixels == 2).all()
    image.filepath = flat(tmp_path / "other.exr", 3)
    assert (read(image).pixels == 3).all()


@each_thread
def test_each_edit_is_noticed_and_only_edits(scene, tmp_path, read):
    image = bpy.data.images.load(flat(tmp_path / "sky.exr", 1))
    for value in (5, 6):
        before = read(image)
        image.pixels[0] = value
        after = read(image)
        assert after.pixels[-1, 0, 0] == value
        assert after.digest != before.digest
        assert read(image) is after
    image.pack()
    assert read(image) is after


@each_thread
def test_reading_adds_nothing_to_the_file(scene, tmp_path, read):
    image = bpy.data.images.load(str(skies.write_srgb(tmp_path / "sky.png", skies.marked_sky(4))))
    image.colorspace_settings.name = "Display P3"
    read(image)
    assert list(bpy.data.images) == [image]
    assert (image.is_dirty, image.alpha_mode) == (False, "STRAIGHT")


@each_thread
def test_a_cut_file_is_refused_packed_or_not(scene, tmp_path, read):
    path = skies.write_srgb(tmp_path / "cut.jpg", skies.marked_sky())
    path.write_bytes(path.read_bytes()[:-200])
    image = bpy.data.images.load(str(path))
    for _ in range(2):
        with pytest.raises(InputError, match=r"cut\.jpg: the file is cut short"):
            read(image)
        image.pack()


@pytest.mark.parametrize("way", ["open_image_io", "viewable_imbuf", "narrowing"])
@pytest.mark.parametrize("packed", [False, True])
def test_a_wide_file_is_reduced_and_keeps_its_energy(scene, tmp_path, monkeypatch, way, packed):
    if way != "narrowing" and getattr(compat, way)() is None:
        pytest.skip(f"this Blender has no {way}")
    for other in {"open_image_io", "viewable_imbuf"} - {way}:
        monkeypatch.setattr(compat, other, lambda: None)
    sky = np.ones((300, 9000, 3), np.float16)
    sky[270, 6000] = 60000
    expected = skies.energy(sky)
    sky[100, 100] = np.nan
    image = bpy.data.images.load(str(skies.write_exr(tmp_path / "wide.exr", sky)))
    if packed:
        image.pack()
    environment = read_environment(image)
    assert environment.pixels.shape == (300, 8192, 3)
    assert divmod(int(environment.pixels[..., 0].argmax()), 8192) == (270, 5461)
    np.testing.assert_allclose(skies.energy(environment.pixels), expected, rtol=2e-4)
    (notice,) = environment.notices
    assert notice.message.startswith("about" if way == "narrowing" else "1 NaN")


@each_thread
@pytest.mark.parametrize("packed", [False, True])
def test_radiance_in_every_scan_order_and_in_xyz(scene, tmp_path, read, packed):
    sky = 0.2 + skies.marked_sky(16)
    files = []
    for y, rows in (("-Y 16", sky), ("+Y 16", sky[::-1])):
        for x, stored in (("+X 32", rows), ("-X 32", rows[:, ::-1])):
            files.append(skies.hdr_bytes(stored).replace(b"-Y 16 +X 32", f"{y} {x}".encode()))
            turned = skies.hdr_bytes(stored.swapaxes(0, 1))
            files.append(turned.replace(b"-Y 32 +X 16", f"{x} {y}".encode()))
    to_xyz = [(0.4124, 0.2126, 0.0193), (0.3576, 0.7152, 0.1192), (0.1805, 0.0722, 0.9505)]
    files.append(skies.hdr_bytes(sky @ to_xyz).replace(b"rle_rgbe", b"rle_xyze"))
    for index, data in enumerate(files):
        (tmp_path / f"{index}.hdr").write_bytes(data)
        image = bpy.data.images.load(str(tmp_path / f"{index}.hdr"))
        if packed:
            image.pack()
        np.testing.assert_allclose(read(image).pixels, sky, atol=0.025)


def test_radiance_is_decoded_as_blender_does(scene, tmp_path):
    (tmp_path / "sky.hdr").write_bytes(skies.hdr_bytes(100 * skies.marked_sky(16) ** 4))
    image = bpy.data.images.load(str(tmp_path / "sky.hdr"))
    expected = np.reshape(image.pixels[:], (16, 32, 4))[::-1, :, :3]
    np.testing.assert_allclose(read_environment(image).pixels, expected, rtol=1e-6)
