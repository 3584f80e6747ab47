"""What a header says of its pixels: primaries, windows, gain maps and profiles."""

import io
import struct
from concurrent.futures import ThreadPoolExecutor

import bpy
import numpy as np
import pytest
from PIL import Image, ImageCms
from support import environments as skies

from pbr_occt_addon.sync.environment.image import read_environment

COLOR = np.float32([0.6, 0.4, 0.2])
FLAT = np.tile(COLOR, (8, 16, 1))
REC2020 = (0.708, 0.292, 0.17, 0.797, 0.131, 0.046, 0.3127, 0.329)
# The published matrices to Rec. 709: ITU-R BT.2407's, and those of ACES.
FROM_2020 = [(1.6605, -0.5876, -0.0728), (-0.1246, 1.1329, -0.0083), (-0.0182, -0.1006, 1.1187)]
FROM_AP1 = [(1.7051, -0.6218, -0.0833), (-0.1303, 1.1408, -0.0105), (-0.024, -0.129, 1.153)]
FROM_AP0 = [(2.5217, -1.1341, -0.3876), (-0.2765, 1.3727, -0.0962), (-0.0154, -0.153, 1.1684)]
AP0 = (0.7347, 0.2653, 0.0, 1.0, 0.0001, -0.077, 0.32168, 0.33767)
TAGS = {
    "Rec. 2020": ({"chromaticities": REC2020}, FROM_2020),
    "ACES2065-1": ({"chromaticities": AP0}, FROM_AP0),
    "ACEScg by name": ({"colorInteropID": "lin_ap1_scene"}, FROM_AP1),
    "zeros": ({"chromaticities": (0.0,) * 8}, np.eye(3)),
}


def mirror(bake, path, warning=None):
    outcome = bake(path, size=4, levels=2)
    assert outcome.ok, outcome.said
    assert [warning in line for line in outcome.said] == [True] * bool(warning), outcome.said
    return skies.read_exr(outcome.folder / "specular_0.exr")


def window(left, top, width, height):
    return np.int32([left, top]), np.int32([left + width - 1, top + height - 1])


@pytest.mark.parametrize("name", TAGS)
def test_an_exrs_primaries_are_converted(bake, tmp_path, name):
    header, matrix = TAGS[name]
    found = mirror(bake, skies.write_exr(tmp_path / "sky.exr", FLAT, **header))
    np.testing.assert_allclose(found, FLAT @ np.transpose(matrix), atol=5e-4)


def test_a_radiance_files_primaries_are_converted(bake, tmp_path):
    line = ("\nPRIMARIES= " + " ".join(map(str, REC2020)) + "\n\n").encode()
    (tmp_path / "sky.hdr").write_bytes(skies.hdr_bytes(FLAT).replace(b"\n\n", line, 1))
    found = mirror(bake, tmp_path / "sky.hdr")
    np.testing.assert_allclose(found, FLAT @ np.transpose(FROM_2020), atol=0.006)


def test_a_chosen_colour_space_overrules_the_primaries(command, tmp_path):
    path = skies.write_exr(tmp_path / "sky.exr", FLAT, chromaticities=REC2020)
    folder = command(path, size=4, colorspace="ACEScg").folder
    found = skies.read_exr(folder / "specular_0.exr")
    np.testing.assert_allclose(found, FLAT @ np.transpose(FROM_AP1), atol=5e-4)


@pytest.mark.parametrize(
    ("stored", "whole"),
    [((3, 1, 4, 4), (0, 0)), ((-2, -3, 22, 13), (0, 0)), ((12, 19, 16, 8), (10, 20))],
    ids=["cropped", "overscan", "shifted"],
)
def test_a_data_window_is_placed_in_the_display_window(bake, tmp_path, stored, whole):
    left, top, width, height = stored
    pixels = np.random.default_rng(0).random((height, width, 3), np.float32)
    windows = {"dataWindow": window(*stored), "displayWindow": window(*whole, 16, 8)}
    plane = np.zeros((80, 80, 3))  # whose origin is at (10, 10)
    plane[10 + top :, 10 + left :][:height, :width] = pixels
    found = mirror(bake, skies.write_exr(tmp_path / "sky.exr", pixels, **windows))
    np.testing.assert_allclose(found, plane[10 + whole[1] :, 10 + whole[0] :][:8, :16], atol=1e-6)


def test_a_display_window_past_the_limit_is_refused(command, tmp_path):
    windows = {"dataWindow": window(0, 0, 16, 8), "displayWindow": window(0, 0, 200_000, 100_000)}
    (line,) = command(skies.write_exr(tmp_path / "sky.exr", FLAT, **windows)).said
    assert "sky.exr: 200000 x 100000 pixels is past the limit" in line


@pytest.mark.parametrize("how", ["packed", "from the render's thread"])
def test_the_header_counts_however_an_image_is_read(scene, tmp_path, how):
    windows = {"dataWindow": window(16, 0, 16, 8), "displayWindow": window(0, 0, 32, 16)}
    path = skies.write_exr(tmp_path / "sky.exr", FLAT, chromaticities=REC2020, **windows)
    image = bpy.data.images.load(str(path))
    if how == "packed":
        image.pack()
        found = read_environment(image)
    else:
        with ThreadPoolExecutor(1) as pool:
            found = pool.submit(read_environment, image).result()
    expected = np.pad(FLAT @ np.transpose(FROM_2020), ((0, 8), (16, 0), (0, 0)))
    np.testing.assert_allclose(found.pixels, expected, atol=5e-4)


def white_jpeg(segment=b""):
    file = io.BytesIO()
    Image.new("RGB", (16, 8), "white").save(file, "JPEG")
    data = file.getvalue()
    return (
        data[:2]
        + (segment and b"\xff\xe1" + struct.pack(">H", len(segment) + 2) + segment)
        + data[2:]
    )


@pytest.mark.once
@pytest.mark.parametrize(
    ("first", "second"),
    [
        (b'<x xmlns:hdrgm="http://ns.adobe.com/hdr-gain-map/1.0/"/>', b""),
        (b"urn:iso:std:iso:ts:21496:-1\0", b""),
        (b"", b'<x xmlns:HDRGainMap="http://ns.apple.com/HDRGainMap/1.0/"/>'),
    ],
    ids=["Ultra HDR", "ISO", "Apple"],
)
def test_a_gain_map_is_named(bake, tmp_path, first, second):
    (tmp_path / "sky.jpg").write_bytes(white_jpeg(first) + white_jpeg(second))
    np.testing.assert_allclose(mirror(bake, tmp_path / "sky.jpg", "gain map was left out"), 1)


@pytest.mark.once
@pytest.mark.parametrize("suffix", [".jpg", ".png", ".webp"])
def test_a_profile_other_than_srgb_is_named(command, tmp_path, suffix):
    profile = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
    mirror(command, skies.write_srgb(tmp_path / f"sky{suffix}", FLAT, icc_profile=profile))
    swapped = profile.replace(b"rXYZ", b"____").replace(b"gXYZ", b"rXYZ").replace(b"____", b"gXYZ")
    path = skies.write_srgb(tmp_path / f"sky{suffix}", FLAT, icc_profile=swapped)
    mirror(command, path, "colour profile")


@pytest.mark.once
@pytest.mark.parametrize("end", [b"\r\n", b"\r"])
def test_a_radiance_header_with_other_line_ends_is_refused_for_that(bake, tmp_path, end):
    (tmp_path / "sky.hdr").write_bytes(skies.hdr_bytes(FLAT).replace(b"\n", end, 4))
    outcome = bake(tmp_path / "sky.hdr")
    (line,) = outcome.said
    assert not outcome.ok
    assert "sky.hdr: its header's lines end in CR LF" in line


@pytest.mark.once
def test_a_radiance_files_exposure_is_named(command, tmp_path):
    stated = b"\nEXPOSURE=2\nEXPOSURE= 2.0e+00\n"
    (tmp_path / "sky.hdr").write_bytes(skies.hdr_bytes(FLAT).replace(b"\n", stated, 1))
    mirror(command, tmp_path / "sky.hdr", "EXPOSURE of 4")
