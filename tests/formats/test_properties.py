"""Properties of the projections, the pixel encodings and the file writers."""

import io

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from PIL import Image
from support import environments as skies
from support.exports import decoders

from pbr_occt_addon.formats import encodings
from pbr_occt_addon.formats.exr import encode_exr
from pbr_occt_addon.formats.occt import pack_cube_map
from pbr_occt_addon.formats.png import encode_png
from pbr_occt_addon.ibl import cube, mirror_ball
from pbr_occt_addon.ibl.panorama import turn_steps
from pbr_occt_addon.progress import finish

sizes = st.integers(1, 24)
seeds = st.integers(0, 2**32 - 1)
rotations = seeds.map(lambda seed: np.linalg.qr(np.random.default_rng(seed).normal(size=(3, 3)))[0])


def gentle(directions):
    return (1 + 0.9 * directions).astype(np.float32)


@given(sizes, sizes, sizes, st.floats(0, 2.0**60, width=32))
def test_one_colour_stays_exactly_that_colour(height, width, size, value):
    faces = pack_cube_map(np.full((height, width, 3), value, np.float32), size)
    # Up to the rounding of a weighted mean, where the source is reduced first.
    np.testing.assert_allclose(faces, value, rtol=1e-6, atol=1e-37)
    back = cube.to_equirect(np.full((6, size, size, 3), value, np.float32), cube.OCCT_FRAMES)
    assert (back == np.float32(value)).all()


@given(st.integers(16, 40), rotations)
def test_each_texel_shows_its_own_direction(size, rotation):
    sky = gentle(skies.rays(48))
    packed = pack_cube_map(sky, size, rotation).reshape(6, size, size, 3)
    np.testing.assert_allclose(packed, gentle(skies.occt_rays(size) @ rotation.T), atol=0.03)
    np.testing.assert_allclose(
        finish(turn_steps(sky, rotation)), gentle(skies.rays(48) @ rotation.T), atol=0.03
    )
    back = cube.to_equirect(packed, cube.turned(cube.OCCT_FRAMES, rotation), 48)
    np.testing.assert_allclose(back, sky, atol=0.06)


@given(st.integers(0, 63) | st.sampled_from([0, 63]), st.integers(0, 127), sizes, rotations)
def test_a_sun_keeps_its_energy_and_its_place_in_a_cube(row, column, size, rotation):
    sky = skies.lone_sun(row, column, 64) - 1
    faces = pack_cube_map(sky, 2 * size, rotation).reshape(6, 2 * size, 2 * size, 3)
    np.testing.assert_allclose(skies.cube_energy(faces), skies.energy(sky), rtol=0.003)
    np.testing.assert_allclose(
        skies.energy(finish(turn_steps(sky, rotation))), skies.energy(sky), rtol=1e-4
    )
    brightest = skies.occt_rays(2 * size).reshape(-1, 3)[faces[..., 0].argmax()] @ rotation.T
    assert np.linalg.norm(brightest - skies.rays(64)[row, column]) < 0.05 + 1.5 / size


@given(st.integers(2, 40), seeds, st.sampled_from([None, 8, 13]))
def test_a_sun_keeps_its_energy_out_of_a_cube(size, seed, height):
    faces = np.zeros((6, size, size, 3), np.float32)
    faces.reshape(-1, 3)[seed % (6 * size**2)] = 3e5
    found = skies.energy(cube.to_equirect(faces, cube.SKYBOX_FRAMES, height))
    np.testing.assert_allclose(found, skies.cube_energy(faces), rtol=0.003)


@given(st.integers(10, 53), st.integers(10, 53))
def test_each_pixel_of_a_mirror_ball_is_an_equal_share_of_the_sphere(row, column):
    ball = np.zeros((64, 64, 3), np.float32)
    ball[row, column] = 1
    found = skies.energy(mirror_ball.unwrap(ball))
    np.testing.assert_allclose(found, 4 * np.pi / (np.pi * 32**2), rtol=1e-4)


@pytest.mark.parametrize(
    ("encoding", "decode", "relative", "shared", "least"),
    [
        (encodings.RGBA_HALF, lambda texels: texels[..., :3].astype(float), 2**-11, 0, 2**-25),
        (encodings.RGB9E5, decoders.from_rgb9e5, 0, 1 / 511, 2**-25),
        (encodings.R11G11B10, decoders.from_r11g11b10, [2**-7, 2**-7, 2**-6], 0, 2**-20),
        (encodings.RGBD, decoders.from_rgbd, 0, 0.0061, 0.0044),
    ],
)
@given(powers=arrays(np.float32, (40, 3), elements=st.floats(-30, 20, width=32)))
def test_encodings_round_to_the_nearest_value(encoding, decode, relative, shared, least, powers):
    edges = np.float32([[0] * 3, [1] * 3, [1.999] * 3, [encoding.most] * 3, [3e38, 0, 1]])
    radiance = np.concatenate([2**powers, edges])
    wanted, found = np.minimum(radiance, encoding.most), decode(encoding.encode(radiance))
    allowed = wanted * relative + wanted.max(axis=1, keepdims=True) * shared + least
    assert (abs(found - wanted) <= allowed).all()
    assert found[40:42].tolist() == [[0] * 3, [1] * 3]


@given(st.integers(1, 40), sizes, seeds, st.booleans())
def test_openexr_reads_back_every_bit(tmp_path_factory, height, width, seed, compressible):
    words = np.random.default_rng(seed).integers(0, 2**32, (height, width, 3), np.uint32)
    words &= 0x7F000000 if compressible else 0xFFFFFFFF
    path = tmp_path_factory.getbasetemp() / "written.exr"
    path.write_bytes(encode_exr(words.view(np.float32)))
    np.testing.assert_array_equal(skies.read_exr(path).view(np.uint32), words)


@given(arrays(np.uint8, st.tuples(sizes, sizes, st.sampled_from([3, 4]))))
def test_pillow_reads_back_every_byte(pixels):
    np.testing.assert_array_equal(Image.open(io.BytesIO(encode_png(pixels))), pixels)
