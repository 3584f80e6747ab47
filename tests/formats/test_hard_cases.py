"""Environments that break bakers, through the command line and the operator alike."""

import json
import struct
import zlib

import numpy as np
import OpenEXR
import pytest
from PIL import Image
from support import environments as skies


def baked(bake, path, size=32, levels=3, said=0):
    """The levels and the harmonics' JSON."""
    outcome = bake(path, size=size, levels=levels)
    assert outcome.ok, outcome.said
    assert len(outcome.said) == said, outcome.said
    description = json.loads((outcome.folder / "harmonics.json").read_text())
    maps = [skies.read_exr(outcome.folder / level["file"]) for level in description["levels"]]
    assert all(np.isfinite(each).all() and each.min() >= 0 for each in maps)
    return maps, description


def mean_irradiance(description):
    return np.array(description["irradiance_coefficients"][0]) / np.sqrt(4 * np.pi)


@pytest.mark.once
@pytest.mark.parametrize(
    ("row", "column"),
    [(50, 70), (0, 9), (127, 200), (60, 0), (60, 255), (38, 96)],
    ids=["anywhere", "top", "bottom", "left seam", "right seam", "cube corner"],
)
def test_a_lone_sun_gives_a_round_highlight_of_the_same_energy(bake, tmp_path, row, column):
    sky = skies.lone_sun(row, column)
    path = skies.write_exr(tmp_path / "sun.exr", sky)
    maps, description = baked(bake, path)
    for level in maps:
        np.testing.assert_allclose(skies.energy(level), skies.energy(sky), rtol=0.005)
    np.testing.assert_allclose(mean_irradiance(description), skies.energy(sky) / 4, rtol=1e-4)
    # The integral depends on the angle to the sun alone, across the poles and the seam too.
    for level, roughness in ((maps[1], 0.5), (maps[2], 1)):
        some = np.s_[:: (len(level) - 1) // 7, :: level.shape[1] // 15]
        expected = skies.filtered(sky, skies.rays(len(level))[some], roughness)
        np.testing.assert_allclose(level[some], expected, atol=0.01 * expected.max())
    packed = skies.read_exr(bake(path, target="occt", size=32).folder / "sun_cubemap.exr")
    found = skies.cube_energy(packed.reshape(6, 32, 32, 3))
    np.testing.assert_allclose(found, skies.energy(sky), rtol=0.002)


def test_black_is_exactly_zero(bake, tmp_path):
    path = skies.write_exr(tmp_path / "black.exr", np.zeros((8, 16, 3), np.float32))
    maps, description = baked(bake, path, size=4)
    assert not any(level.any() for level in maps)
    assert not np.any(description["coefficients"])
    for target in ("gltf", "bevy", "filament", "babylon", "occt"):
        assert bake(path, target=target, size=4).said == []


@pytest.mark.parametrize("shape", [(8, 16), (1, 1), (333, 1001)])
def test_white_is_one_at_every_level(bake, tmp_path, shape):
    path = skies.write_exr(tmp_path / "white.exr", np.ones((*shape, 3), np.float32))
    maps, description = baked(bake, path, size=4)
    for level in maps:
        np.testing.assert_allclose(level, 1, atol=1e-5)
    np.testing.assert_allclose(mean_irradiance(description), np.pi, rtol=1e-6)


@pytest.mark.once
def test_an_odd_shape_is_stretched(bake, tmp_path):
    path = skies.write_exr(tmp_path / "odd.exr", skies.marked(skies.rays(333, 1001)))
    maps, _ = baked(bake, path)
    np.testing.assert_allclose(maps[0], skies.marked_sky(), atol=0.01)


def test_bad_pixels_are_repaired_and_counted(bake, tmp_path):
    sky = np.full((64, 128, 3), 2, np.float32)
    sky[3, 4, 0], sky[30, 0], sky[63, 127, 1], sky[40, 40] = np.nan, np.inf, -np.inf, -5
    outcome = bake(skies.write_exr(tmp_path / "bad.exr", sky), size=32, levels=2)
    (warning,) = outcome.said
    assert "bad.exr" in warning
    assert " 3 NaN or infinite pixels" in warning
    expected = np.where(sky == -5, 0, 2)
    np.testing.assert_allclose(skies.read_exr(outcome.folder / "specular_0.exr"), expected)


def png_16(path, pixels):
    def chunk(kind, data):
        return (
            struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))
        )

    height, width, channels = pixels.shape
    header = struct.pack(">IIBB3x", width, height, 16, {1: 0, 2: 4, 3: 2, 4: 6}[channels])
    rows = b"".join(b"\0" + row.astype(">u2").tobytes() for row in skies.srgb(pixels, 65535))
    chunks = chunk(b"IHDR", header) + chunk(b"IDAT", zlib.compress(rows)) + chunk(b"IEND", b"")
    path.write_bytes(b"\x89PNG\r\n\x1a\n" + chunks)


def with_alpha(pixels):
    return np.dstack([pixels, np.full(pixels.shape[:2], 0.3, np.float32)])


def exr_of(compression, kind):
    method = getattr(OpenEXR, f"{compression}_COMPRESSION")
    return lambda path, sky: skies.write_exr(path, sky.astype(kind), compression=method)


# The file's name, its writer, and the largest error that its precision explains.
FILES = {
    "небо 空 (1).HDR": (lambda path, sky: path.write_bytes(skies.hdr_bytes(sky)), 0.004),
    "flat.hdr": (lambda path, sky: path.write_bytes(skies.hdr_bytes(sky, False)), 0.004),
    "rgba.EXR": (lambda path, sky: skies.write_exr(path, with_alpha(sky), "RGBA"), 1e-6),
    "grey.exr": (lambda path, sky: skies.write_exr(path, sky, "Y"), 1e-6),
    "grey-alpha.exr": (
        lambda path, sky: skies.write_exr(path, with_alpha(sky[..., :1]), "YA"),
        1e-6,
    ),
    "photo.JPG": (lambda path, sky: skies.write_srgb(path, sky, quality=100, subsampling=0), 0.03),
    "rgb.png": (skies.write_srgb, 0.005),
    "rgba.png": (lambda path, sky: skies.write_srgb(path, with_alpha(sky)), 0.005),
    "grey.png": (lambda path, sky: skies.write_srgb(path, sky[..., 0]), 0.005),
    "grey-alpha.png": (lambda path, sky: skies.write_srgb(path, with_alpha(sky[..., :1])), 0.005),
    "rgb16.png": (png_16, 1e-4),
    "rgba16.png": (lambda path, sky: png_16(path, with_alpha(sky)), 1e-4),
    "grey-alpha16.png": (lambda path, sky: png_16(path, with_alpha(sky[..., :1])), 1e-4),
    "scan.tiff": (lambda path, sky: skies.write_srgb(path, sky, compression="tiff_lzw"), 0.005),
    "web.webp": (lambda path, sky: skies.write_srgb(path, sky, lossless=True), 0.005),
    **{
        f"{compression}-{kind}.exr": (exr_of(compression, kind), error)
        for compressions, error in (
            ("NO RLE ZIPS ZIP PIZ PXR24", 5e-4),
            ("B44 B44A DWAA DWAB", 0.03),
        )
        for compression in compressions.split()
        for kind in ("float16", "float32")
    },
}


@pytest.mark.parametrize("name", FILES)
def test_every_kind_of_file_gives_the_same_light(bake, tmp_path, name):
    sky = skies.marked_sky(32)
    sky = sky[..., :1].repeat(3, axis=2) if "grey" in name else sky
    write, error = FILES[name]
    write(tmp_path / name, sky)
    outcome = bake(tmp_path / name, target="occt", size=16)
    assert (outcome.ok, outcome.said) == (True, [])
    (found,) = outcome.folder.iterdir()
    clean = bake(skies.write_exr(tmp_path / "clean.exr", sky), target="occt", size=16).folder
    expected = skies.read_exr(clean / "clean_cubemap.exr")
    np.testing.assert_allclose(skies.read_exr(found), expected, atol=error)


def test_a_float_tiff_is_linear_unless_told_otherwise(command, tmp_path):
    Image.fromarray(np.full((4, 8), 0.5, np.float32)).save(tmp_path / "sky.tif")
    for options, expected in (({}, 0.5), ({"colorspace": "sRGB"}, 0.21404)):
        folder = command(tmp_path / "sky.tif", target="occt", size=4, **options).folder
        np.testing.assert_allclose(skies.read_exr(folder / "sky_cubemap.exr"), expected, atol=1e-4)


def assert_refused(outcome, name, cause):
    assert not outcome.ok
    (line,) = outcome.said
    assert name in line
    assert cause in line
    assert not outcome.folder.exists()


@pytest.mark.parametrize(
    "name",
    ["небо 空 (1).HDR", "flat.hdr", "rgba.EXR", "photo.JPG", "rgb.png", "scan.tiff", "web.webp"],
)
def test_a_cut_file_is_refused(bake, tmp_path, name):
    path = tmp_path / name
    FILES[name][0](path, skies.marked_sky(32))
    path.write_bytes(path.read_bytes()[: path.stat().st_size * 9 // 10])
    assert_refused(bake(path), name, "cut short")


HUGE_EXR = b"v/1\1\2\0\0\0dataWindow\0box2i\0" + struct.pack("<5i", 16, 0, 0, 199999, 99999) + b"\0"
HUGE_PNG = b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + struct.pack(">II", 200000, 100000)
RADIANCE = b"#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n"


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("empty.hdr", b"", "empty"),
        ("text.hdr", b"Dear reader,\nthis is no image.\n", "not a Radiance HDR"),
        ("huge.hdr", RADIANCE + b"-Y 100000 +X 200000\n", "200000 x 100000 pixels is past the"),
        ("huge.exr", HUGE_EXR, "limit of 32768 x 16384"),
        ("huge.png", HUGE_PNG, "limit of 32768 x 16384"),
        ("hollow.hdr", RADIANCE + b"-Y 16384 +X 32768\n" + bytes(999), "cut short"),
        ("no-columns.hdr", RADIANCE + b"+Y 1 +Y 1\n\1\1\1\x80", "header is damaged"),
        ("missing.hdr", None, "no such file"),
    ],
    ids=lambda value: value if isinstance(value, str) and "." in value else "",
)
def test_what_is_no_usable_image_is_refused(bake, tmp_path, name, content, cause):
    if content is not None:
        (tmp_path / name).write_bytes(content)
    assert_refused(bake(tmp_path / name), name, cause)


@pytest.mark.parametrize("name", ["ZIP-float32.exr", "rgb.png", "небо 空 (1).HDR"])
def test_a_download_that_left_zeros_at_the_end_is_refused(bake, tmp_path, name):
    path = tmp_path / name
    FILES[name][0](path, skies.marked_sky(32))
    data = path.read_bytes()
    path.write_bytes(data[: len(data) * 3 // 4].ljust(len(data), b"\0"))
    assert_refused(bake(path), name, "")


@pytest.mark.parametrize("name", ["ZIP-float32.exr", "rgb.png"])
def test_damage_that_only_the_decoder_finds_is_one_line_too(bake, tmp_path, name):
    path = tmp_path / name
    FILES[name][0](path, skies.marked_sky(32))
    data = bytearray(path.read_bytes())
    data[900:1000] = bytes(range(100))
    path.write_bytes(data)
    assert_refused(bake(path), name, "damaged")
