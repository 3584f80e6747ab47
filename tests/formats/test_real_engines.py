"""Filament, Babylon.js and OCCT light three balls from the export, as this engine does."""

import math
import shutil
import subprocess

import bpy
import numpy as np
import pytest
from support import build, images
from support.environments import hdr_bytes, marked_sky
from support.exports.decoders import read_ktx1
from support.exports.readers import render_in_chromium
from support.occt.viewer import render_occt

pytestmark = pytest.mark.once

WIDTH, HEIGHT, FOV, EYE = 288, 96, 16, (3, -7, 2.5)
GAIN = 0.5  # brings the marks, which are brighter than 1, into a canvas's range
# Metallic and roughness, and how far the mean pixel may differ. A mirror shows the map itself.
# On the others, the engines' own shading models differ.
BALLS = {"mirror": (1, 0, 0.02), "rough": (1, 0.5, 0.04), "matte": (0, 1, 0.04)}
RIGHT = np.array([-EYE[1], EYE[0], 0]) / math.hypot(*EYE[:2])


def centre(name):
    return RIGHT * 2.1 * (list(BALLS).index(name) - 1)


@pytest.fixture
def ours(scene, tmp_path):
    """Builds the scene, exports its model, and returns F12's picture."""
    build.world(marked_sky(128, brightness=1.0), strength=0.9, rotation=(0.2, 0, 0.6))
    for name, (metallic, roughness, _) in BALLS.items():
        material = build.pbr((1, 1, 1), metallic, roughness)
        shape = {"segments": 64, "ring_count": 32, "location": centre(name)}
        build.primitive("uv_sphere", material, smooth=True, **shape)
    bpy.ops.export_scene.gltf(filepath=str(tmp_path / "balls.glb"))
    build.camera(EYE, sensor_fit="VERTICAL").data.angle = math.radians(FOV)
    scene.render.resolution_x, scene.render.resolution_y = WIDTH, HEIGHT
    scene.pbr_occt.use_energy_restoration = True  # as both web engines do
    return images.render()[..., :3]


def export(folder, target, **options):
    bpy.ops.pbr_occt.export_ibl(directory=str(folder), target=target, size=128, **options)


def shot(page, **settings):
    eye = (EYE[0], EYE[2], -EYE[1])
    view = {"width": WIDTH, "height": HEIGHT, "fov": FOV, "eye": eye, "gain": GAIN}
    return {"page": page, "model": "balls.glb", **view, **settings}


def differences(theirs, ours):
    """The mean difference over each ball but its rim, and over the background."""
    y, x = np.mgrid[:HEIGHT, :WIDTH] + 0.5
    radius = HEIGHT / 2 / math.tan(math.radians(FOV / 2)) / np.linalg.norm(EYE)
    away = {
        name: np.hypot(x - WIDTH / 2 - centre(name) @ RIGHT * radius, y - HEIGHT / 2) / radius
        for name in BALLS
    }
    parts = {name: distance < 0.8 for name, distance in away.items()}
    parts["background"] = np.min(list(away.values()), axis=0) > 1.15
    found = {name: abs(theirs - ours)[at].mean() / ours[at].mean() for name, at in parts.items()}
    return found


def assert_alike(theirs, ours):
    found = differences(theirs, ours)
    for name in found:
        limit = BALLS.get(name, BALLS["mirror"])[2]
        assert found[name] < limit, (found, images.save_difference(ours, theirs))


def test_filament(ours, tmp_path):
    export(tmp_path, "FILAMENT")
    export(tmp_path, "FILAMENT", stem="Turned", rotation=-math.pi / 2)
    files = {"ibl": "World_ibl.ktx", "skybox": "World_skybox.ktx"}
    turned_files = {key: name.replace("World", "Turned") for key, name in files.items()}
    quarter_turn = [0, 0, -1, 0, 1, 0, 1, 0, 0]
    shots = [shot("filament", **files, rotation=quarter_turn), shot("filament", **turned_files)]
    for theirs in render_in_chromium(tmp_path, shots):
        assert_alike(theirs / GAIN, ours)


def test_babylon(ours, tmp_path):
    export(tmp_path, "BABYLON")
    shots = [shot("babylon", env="World.env", rightHanded=hand) for hand in (False, True)]
    for theirs in render_in_chromium(tmp_path, shots):
        assert_alike(theirs**2.2 / GAIN, ours)


def test_occt(ours, scene, tmp_path):
    export(tmp_path, "OCCT", exposure=-1)  # OCCT clamps reflections at 1
    description = {
        "size": [WIDTH, HEIGHT],
        "camera": {"eye": EYE, "target": [0, 0, 0], "fov_y": FOV},
        "cubemap": "World_cubemap.exr",
        "gltf": "balls.glb",
        "params": {"PbrEnvPow2Size": 7},
    }
    theirs = 2 * render_occt(description, tmp_path)
    scene.pbr_occt.use_energy_restoration = False
    assert_alike(theirs, images.render()[..., :3])


def test_filament_files_are_those_of_cmgen(command, tmp_path):
    if not shutil.which("cmgen"):
        pytest.skip("Filament's `cmgen` is not installed")
    source = tmp_path / "sky.hdr"
    source.write_bytes(hdr_bytes(marked_sky(256, brightness=2)))
    arguments = ["--quiet", "--format=ktx", "--size=128", "--sh-window=no", "--deploy=cm", source]
    subprocess.run(["cmgen", *arguments], cwd=tmp_path, check=True, timeout=120)
    their_header, theirs, their_harmonics = read_ktx1(tmp_path / "cm" / "cm_ibl.ktx")
    folder = command(source, target="filament", size=128, levels=len(theirs)).folder
    header, levels, harmonics = read_ktx1(folder / "sky_ibl.ktx")

    assert header == their_header
    # cmgen's mean blue is 0.004 above this sky's true one. test_targets.py has the tight bounds.
    np.testing.assert_allclose(harmonics, their_harmonics, atol=0.006)
    for level, their_level in zip(levels, theirs, strict=True):
        assert abs(level - their_level).mean() < 0.03 * their_level.mean()
    their_header, (their_sky,), _ = read_ktx1(tmp_path / "cm" / "cm_skybox.ktx")
    header, (sky,), _ = read_ktx1(folder / "sky_skybox.ktx")
    assert header == their_header
    assert abs(sky - their_sky).mean() < 0.03 * their_sky.mean()
