"""The studio, the views, the backgrounds and the batches of `pbr-occt render`."""

import json

import bpy
import numpy as np
import pytest
from support import build
from support.images import read_image
from support.model_files import POINTS, Desk, gltf, obj

BACKDROP = 236 / 255


@pytest.fixture
def desk(scene, tmp_path, capfd):
    return Desk(tmp_path, capfd)


def shot(desk, path, *flags, name="out.png"):
    words = "render", path, "-o", desk.folder / name, "--size", "96x64", "--samples", 1, *flags
    assert desk.run(*words) == 0, desk.said
    return read_image(desk.folder / name)


def cube(desk, color, metallic=0, roughness=0.4, **more):
    factors = {"metallicFactor": metallic, "roughnessFactor": roughness}
    material = {"pbrMetallicRoughness": {"baseColorFactor": [*color, 1], **factors}}
    return desk.write("cube.gltf", gltf(materials=[material] * 2, **more))


def span(mask):
    rows, columns = np.nonzero(mask)
    return np.ptp(columns) + 1, np.ptp(rows) + 1


@pytest.mark.once
@pytest.mark.parametrize(("grey", "metallic"), [(1, 0), (0.02, 0), (0.9, 1)])
def test_white_black_and_chrome_show_three_shades_on_a_plain_backdrop(desk, grey, metallic):
    picture = shot(desk, cube(desk, [grey] * 3, metallic, 0.4 - 0.3 * metallic))[..., :3]
    assert not desk.said
    np.testing.assert_allclose(picture[:24, :8], BACKDROP, atol=2 / 255)
    assert np.ptp(picture, axis=-1).max() < 3 / 255
    faces = np.sort(picture[[9, 36, 36], [48, 38, 62], 0])
    assert np.diff(faces).min() > 0.025 and faces[0] > 0.06 and picture.max() < 1


@pytest.mark.once
@pytest.mark.parametrize("view", ["top", "front", "bottom", "iso"])
def test_no_face_of_a_white_part_melts_into_the_backdrop(desk, view):
    path = cube(desk, [1] * 3)
    picture = shot(desk, path, "--view", view, "--background", "transparent")
    assert picture[picture[..., 3] == 1][:, 0].max() < BACKDROP - 0.03


@pytest.mark.once
def test_clear_glass_stands_out_from_the_backdrop(desk):
    clear = {"KHR_materials_transmission": {"transmissionFactor": 1}}
    finish = {"metallicFactor": 0, "roughnessFactor": 0}
    materials = [{"pbrMetallicRoughness": finish, "extensions": clear}] * 2
    path = desk.write("glass.gltf", gltf(materials=materials, extensionsUsed=list(clear)))
    assert 0.7 < shot(desk, path)[36, 38, 0] < BACKDROP - 0.05


def test_the_model_fills_the_frame_and_keeps_its_hue(desk):
    picture = shot(desk, cube(desk, [0.8, 0.4, 0.1]), "--background", "transparent", name="a.exr")
    assert span(picture[..., 3] > 0.5)[1] == pytest.approx(0.9 * 64, abs=2.5)
    red, green, blue = picture[36, 38, :3]
    assert (green - blue) / (red - blue) == pytest.approx(3 / 7, abs=0.01)


@pytest.mark.once
@pytest.mark.parametrize("lux", [0.001, 1e6])
def test_a_models_own_lamp_neither_blackens_nor_burns_it(desk, lux):
    lamps = {"KHR_lights_punctual": {"lights": [{"type": "directional", "intensity": lux}]}}
    nodes = [{"mesh": 0}, {"extensions": {"KHR_lights_punctual": {"light": 0}}}]
    path = cube(desk, [0.5] * 3, nodes=nodes, extensions=lamps, extensionsUsed=list(lamps))
    assert 0.4 < shot(desk, path)[36, 38, 0] < 0.8


@pytest.mark.once
def test_in_realistic_the_model_stands_on_a_shadow(desk):
    path, flags = cube(desk, [0.5] * 3), ("--look", "realistic", "--samples", 4)
    beside = shot(desk, path, "--background", "transparent")[..., 3] < 1
    picture = shot(desk, path, *flags)[..., 0]
    assert not desk.said
    assert (picture[beside] < BACKDROP - 0.05).sum() > 40
    assert picture[:8, :8].mean() == pytest.approx(BACKDROP, abs=0.01)


@pytest.mark.once
@pytest.mark.parametrize(("view", "shape"), [("front", 1 / 3), ("right", 2 / 3), ("top", 1 / 2)])
def test_named_views(desk, view, shape):
    path = desk.write("box.obj", obj(POINTS * (1, 3, 2)))  # OBJ's Y is up
    width, height = span(
        shot(desk, path, "--view", view, "--background", "transparent")[..., 3] == 1
    )
    assert (width, height) == pytest.approx((57.6 * shape, 57.6), abs=1.1)


@pytest.mark.parametrize("light", ["studio", "env", "viewer"])
def test_a_background_has_its_very_colour(desk, light):
    flags = {"studio": (), "env": ("--env", desk.white), "viewer": ("--look", "occt-viewer")}[light]
    picture = shot(desk, cube(desk, [0, 0.8, 0]), "--background", "#ff8020", *flags)
    np.testing.assert_allclose(picture[2, 2], np.array([255, 128, 32, 255]) / 255, atol=1.1 / 255)
    assert picture[36, 44, 1] > picture[36, 44, 0] + 0.2


@pytest.mark.once
def test_a_turntable_turns_the_model_under_lights_that_stay(desk):
    words = "--size", "48x32", "--samples", 1, "--turntable", 8
    assert desk.run("render", cube(desk, [0.5] * 3), "-o", desk.folder / "t.exr", *words) == 0
    first, second, third = (read_image(desk.folder / f"t_00{n}.exr") for n in (1, 2, 3))
    assert len(desk.printed.splitlines()) == 8
    assert abs(first - third).mean() < 0.002 < 0.01 < abs(first - second).mean()


@pytest.mark.once
def test_a_bad_file_does_not_stop_the_rest(desk):
    files = [desk.write(*it) for it in (("a.obj", obj()), ("b.stp", "no"), ("a.gltf", gltf()))]
    assert desk.run("render", *files, "-o", desk.folder / "all", "--size", "16x16") == 1
    assert {it.name for it in (desk.folder / "all").iterdir()} == {"a.obj.png", "a.gltf.png"}
    assert desk.warned("b.stp", "not a STEP") and desk.warned("1 of 3")
    assert desk.run("render", *files, "-o", desk.folder / "one.png") == 1
    assert desk.warned("{name}")


@pytest.mark.parametrize("flags", [("--view", "up"), ("--view", "0,91"), ("--background", "12")])
def test_bad_options_are_bad_usage(desk, flags):
    assert desk.run("render", "-o", desk.folder / "a.png", *flags) == 2


@pytest.mark.parametrize("kind", ["fbx", "usdc"])
def test_what_blender_imports_is_rendered_and_checked(desk, kind):
    if kind == "usdc" and not bpy.app.build_options.usd:
        pytest.skip("this Blender has no USD")
    build.primitive("cube", build.pbr((0.8, 0, 0)))
    path = desk.folder / f"red.{kind}"
    (bpy.ops.export_scene.fbx if kind == "fbx" else bpy.ops.wm.usd_export)(filepath=str(path))
    red, green, _, _ = shot(desk, path)[36, 44]
    assert red > green + 0.25 and not desk.said
    assert desk.run("check", path, "--json") in (0, 3) and json.loads(desk.printed)
    assert "cannot be read" in desk.refusal(f"text.{kind}", "no model at all")
