"""The header checks, on files that other libraries wrote."""

import io
import tempfile
from contextlib import suppress
from pathlib import Path

import numpy as np
import OpenEXR
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image
from support import environments as skies

from pbr_occt_addon.common import InputError
from pbr_occt_addon.formats.headers import check_image
from pbr_occt_addon.formats.rgbe import radiance_strips

pytestmark = pytest.mark.once


def pillow(kind, **options):
    def write(pixels):
        stream = io.BytesIO()
        Image.fromarray(skies.srgb(pixels)).save(stream, kind, **options)
        return stream.getvalue()

    return write


def exr(parts=1, tiled=False, **header):
    def write(pixels):
        fields = dict(header)
        if tiled:
            tiles = OpenEXR.TileDescription()
            tiles.xSize = tiles.ySize = 16
            fields |= {"type": OpenEXR.tiledimage, "tiles": tiles}
        with tempfile.TemporaryDirectory() as folder:
            each = [OpenEXR.Part(dict(fields), {"RGB": pixels}, f"part{i}") for i in range(parts)]
            OpenEXR.File(each).write(f"{folder}/image.exr")
            return Path(folder, "image.exr").read_bytes()

    return write


def exr_without_table(pixels):
    """As Blender 5 packs an image, and as a writer that was killed leaves one."""
    data, length = exr()(pixels), 8 * -(-len(pixels) // 16)
    table = next(at for at in range(999) if int.from_bytes(data[at:][:8], "little") == at + length)
    return data[:table] + bytes(length) + data[table + length :]


WRITERS = {
    "hdr": skies.hdr_bytes,
    "flat hdr": lambda pixels: skies.hdr_bytes(pixels, run_length=False),
    "exr": exr(),
    "exr, bottom up": exr(lineOrder=OpenEXR.DECREASING_Y, compression=OpenEXR.NO_COMPRESSION),
    "exr without its table": exr_without_table,
    "tiled exr": exr(tiled=True),
    "multipart exr": exr(parts=2),
    "tiled multipart exr": exr(parts=2, tiled=True),
    "png": pillow("PNG"),
    "jpeg": pillow("JPEG"),
    "progressive jpeg": pillow("JPEG", progressive=True),
    "jpeg with a thumbnail's end": pillow("JPEG", exif=b"Exif\0\0\xff\xd8\xff\xd9"),
    "tiff": pillow("TIFF"),
    "tiff with its directory last": pillow("TIFF", compression="tiff_lzw"),
    "bigtiff": pillow("TIFF", big_tiff=True),
    "webp": pillow("WEBP"),
    "lossless webp": pillow("WEBP", lossless=True),
    "extended webp": pillow("WEBP", exif=b"Exif\0\0II*\0"),
}
each_format = pytest.mark.parametrize("write", WRITERS.values(), ids=WRITERS)


def noise(height, width):
    return np.random.default_rng(1).uniform(0.1, 1, (height, width, 3)).astype(np.float32)


@each_format
@given(height=st.integers(1, 40), width=st.integers(1, 150))
def test_a_whole_file_gives_its_size(write, height, width):
    header = check_image(io.BytesIO(write(noise(height, width))), "file")
    assert (header.height, header.width) == (height, width)


@each_format
def test_a_file_cut_anywhere_is_refused(write):
    data = write(noise(18, 17))
    for length in range(len(data)):
        with pytest.raises(InputError, match=r"^file: "):
            check_image(io.BytesIO(data[:length]), "file")


@each_format
@given(st.lists(st.tuples(st.integers(0, 450), st.integers(0, 255)), min_size=1, max_size=40))
def test_damage_raises_nothing_but_a_refusal(write, changes):
    data = bytearray(write(noise(18, 17)))
    for place, value in changes:
        data[place % len(data)] = value
        with suppress(InputError):
            check_image(io.BytesIO(data), "file")


def test_pixels_that_look_like_a_row_marker_do_no_harm():
    marker = b"\2\2\0\x08"
    row = marker + (b"\x08" + 2 * marker) * 4
    data = b"#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 3 +X 8\n" + 3 * row
    assert check_image(io.BytesIO(data), "file").height == 3
    stored = np.tile(list(marker), 2)[:, None]
    assert (decoded(data) == np.ldexp(stored, stored - 136) * (stored > 0)).all()


def decoded(data, rows=2):
    check_image(io.BytesIO(data), "file")
    return np.concatenate(list(radiance_strips(np.frombuffer(data, np.uint8), "file", rows)))


@given(st.integers(1, 20), st.integers(1, 250), st.integers(1, 8), st.booleans())
def test_a_radiance_file_is_decoded_in_strips(height, width, rows, run_length):
    pixels = noise(height, width)
    pixels[:, width // 2 :] = 0.5
    found = decoded(skies.hdr_bytes(pixels, run_length), rows)
    np.testing.assert_allclose(found, pixels, atol=pixels.max() / 128)


@given(st.lists(st.tuples(st.integers(0, 900), st.integers(0, 255)), min_size=1, max_size=40))
def test_a_damaged_radiance_file_is_decoded_or_refused(changes):
    data = bytearray(skies.hdr_bytes(noise(9, 17)))
    for place, value in changes:
        data[place % len(data)] = value
        with suppress(InputError):
            assert decoded(bytes(data)).shape[2] == 3
