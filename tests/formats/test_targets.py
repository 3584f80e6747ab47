"""Each target's files against the defining integrals, in that engine's axes."""

import json

import numpy as np
import pytest
from PIL import Image
from support import environments as skies
from support.exports import decoders
from support.exports.readers import ktx_parse

pytestmark = pytest.mark.once

SIZE = 64
# Where a cube's own (x, y, z) points in Blender.
AXES = {
    "gltf": lambda x, y, z: (x, -z, y),
    "bevy": lambda x, y, z: (x, z, y),
    "filament": lambda x, y, z: (z, x, y),
    "babylon": lambda x, y, z: (-x, -z, y),
}
# The level at which each engine reads roughness r, of levels 0 to `last`.
CURVES = {
    "gltf": lambda r, last: last * r,
    "bevy": lambda r, last: last * r,
    "filament": lambda r, last: last * r * (2 - r),
    "babylon": lambda r, last: 0.8 * np.log2(SIZE * (r * r + 0.0005)),
}


def in_blender(target, directions):
    return np.stack(AXES[target](*np.moveaxis(directions, -1, 0)), axis=-1)


def specular_cubes(target, folder):
    if target == "filament":
        return decoders.read_ktx1(folder / "sky_ibl.ktx")[1]
    if target == "babylon":
        return decoders.read_env(folder / "sky.env")[1]
    return decoders.ktx2_cubes(ktx_parse(folder / "sky_specular.ktx2"))


@pytest.mark.parametrize("target", AXES)
def test_each_level_holds_the_roughness_it_is_read_at(command, tmp_path, target):
    sky = skies.marked_sky(128, brightness=3)
    source = skies.write_exr(tmp_path / "sky.exr", sky)
    outcome = command(source, target=target, size=SIZE, rotation=40, exposure=1)
    assert outcome.said == []
    cubes = specular_cubes(target, outcome.folder)
    assert len(cubes) == (7 if target == "babylon" else 5)
    steps = np.linspace(0, 1, 2001)
    for level, cube in enumerate(cubes):
        rays = skies.about_z(in_blender(target, decoders.cube_rays(SIZE >> level)), 40)
        some = np.s_[:: max(cube.size // 900, 1) | 1]
        rays, found = rays.reshape(-1, 3)[some], cube.reshape(-1, 3)[some]
        roughness = np.interp(level, CURVES[target](steps, len(cubes) - 1), steps)
        expected = 2 * (skies.filtered(sky, rays, roughness) if level else skies.marked(rays, 3))
        assert abs(found - expected).mean() < 0.008 * expected.mean(), level


@pytest.mark.parametrize(
    ("target", "vulkan_format", "type_size", "bits"),
    [("gltf", 97, 2, [16] * 4), ("bevy", 123, 4, [9, 5] * 3)],
)
def test_ktx_parse_reads_the_ktx2_files(bake, sky_file, target, vulkan_format, type_size, bits):
    folder = bake(sky_file, target=target, size=16, levels=3).folder
    for name, size, levels in (("specular", 16, 3), ("diffuse", 32, 1)):
        file = ktx_parse(folder / f"sky_{name}.ktx2")
        assert (file["vkFormat"], file["typeSize"]) == (vulkan_format, type_size)
        assert (file["pixelWidth"], file["pixelHeight"], file["pixelDepth"]) == (size, size, 0)
        assert (file["faceCount"], file["layerCount"], len(file["levels"])) == (6, 0, levels)
        assert file["supercompressionScheme"] == 0
        assert file["keyValue"]["KTXorientation"] == "rd"
        (descriptor,) = file["dataFormatDescriptor"]
        assert [descriptor[key] for key in ("colorModel", "transferFunction")] == [1, 1]
        assert descriptor["bytesPlane"][0] == len(file["levels"][0]) / (6 * size**2)
        assert [sample["bitLength"] + 1 for sample in descriptor["samples"]] == bits
    rays = in_blender(target, decoders.cube_rays(32))[:, ::5, ::5]
    cosines = np.maximum(rays.reshape(-1, 3) @ skies.rays(64).reshape(-1, 3).T, 0)
    irradiance = cosines @ (skies.marked_sky() * skies.areas(64, 128)).reshape(-1, 3)
    diffuse = decoders.ktx2_cubes(file)[0][:, ::5, ::5]
    np.testing.assert_allclose(diffuse.reshape(-1, 3), irradiance / np.pi, atol=0.003)


def test_filaments_harmonics_are_irradiance_over_pi(command, tmp_path):
    # A cosine lobe scales bands 0, 1 and 2 by 1, 2/3 and 1/4.
    x, y, z = np.moveaxis(skies.about_z(skies.rays(128), -25), -1, 0)
    sky = np.stack([1 + 0.6 * x, 1 + 0.9 * z + 0.4 * x * y, 2 + y * y - z * z], axis=-1)
    source = skies.write_exr(tmp_path / "sky.exr", sky.astype(np.float32))
    folder = command(source, target="filament", size=8, rotation=25).folder
    expected = np.zeros((9, 3))
    expected[0] = 1, 1, 2
    expected[2, 0], expected[1, 1], expected[7, 1], expected[8, 2] = 0.4, 0.6, 0.1, 0.25
    np.testing.assert_allclose(decoders.read_ktx1(folder / "sky_ibl.ktx")[2], expected, atol=5e-4)


def test_the_gltf_lut_has_the_smoothest_row_first(command, sky_file):
    folder = command(sky_file, target="gltf", size=8).folder
    lut = np.asarray(Image.open(folder / "lut_ggx.png")) / 255
    fresnel = (1 - (np.arange(128) + 0.5) / 128) ** 5
    np.testing.assert_allclose(lut[0, :, :2], np.stack([1 - fresnel, fresnel], -1), atol=0.005)


def test_occts_tiles(bake, sky_file):
    packed = skies.read_exr(bake(sky_file, target="occt", size=24).folder / "sky_cubemap.exr")
    assert abs(packed - skies.marked(skies.occt_rays(24)).reshape(144, 24, 3)).max() < 0.02


@pytest.mark.parametrize(
    ("target", "most"), [("gltf", 65504), ("bevy", 65408), ("filament", 65024), ("babylon", 255)]
)
def test_lost_energy_is_reported_and_the_advice_keeps_it(command, tmp_path, target, most):
    sky = skies.lone_sun(50, 70, radiance=40 * most)
    source = skies.write_exr(tmp_path / "sky.exr", sky)
    outcome = command(source, target=target, size=SIZE)
    kept = skies.cube_energy(specular_cubes(target, outcome.folder)[0]) / skies.energy(sky)
    (warning,) = outcome.said
    reported = float(warning.partition("lost: ")[2].partition("% at level 0")[0]) / 100
    assert reported == pytest.approx(1 - kept.mean(), abs=0.006)
    stops = int(warning.partition("lower by ")[2].split()[0])
    assert command(source, target=target, size=SIZE, exposure=-stops).said == []
    for cube in specular_cubes(target, outcome.folder)[:4]:
        np.testing.assert_allclose(skies.cube_energy(cube) * 2**stops, skies.energy(sky), rtol=0.02)


def test_the_plain_output(command, sky_file):
    folder = command(sky_file, size=32, levels=3, rotation=-70).folder
    description = json.loads((folder / "harmonics.json").read_text())
    assert description["version"] == 1
    assert [level["roughness"] for level in description["levels"]] == [0, 0.5, 1]
    sky = skies.marked_sky()
    for level in description["levels"][1:]:
        found = skies.read_exr(folder / level["file"])
        rays = skies.about_z(skies.rays(len(found)), -70)[::7, ::7]
        expected = skies.filtered(sky, rays, level["roughness"])
        np.testing.assert_allclose(found[::7, ::7], expected, atol=0.003)
    # The basis, as the file itself names it.
    assert description["basis"].startswith("1, -y, z, -x, xy, -yz, 3z^2 - 1, -xz, x^2 - y^2,")
    x, y, z = np.moveaxis(skies.about_z(skies.rays(64), 70), -1, 0)
    basis = np.stack([x**0, -y, z, -x, x * y, -y * z, 3 * z * z - 1, -x * z, x * x - y * y], -1)
    basis /= np.sqrt(skies.energy(basis**2))
    expected = np.einsum("yxk,yxc->kc", basis, sky * skies.areas(64, 128))
    np.testing.assert_allclose(description["coefficients"], expected, atol=0.002)
    assert skies.read_exr(folder / "lut.exr")[0, -1] == pytest.approx((1, 0, 0), abs=0.005)
    assert np.ptp(np.asarray(Image.open(folder / "contact_sheet.png"))) > 150
