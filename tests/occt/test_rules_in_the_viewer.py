"""Each rule against the real viewer. Cycles shows what the user intended."""

import bpy
import numpy as np
import pytest
from support import build
from support.images import render_cycles
from support.occt import judge
from support.occt.cases import CASES, Stage, build_case, findings, quarters
from support.occt.viewer import render_all, require_viewer
from support.shared import shared

pytestmark = pytest.mark.once

# A plain world is the same at any size, and OCCT bakes a small one far sooner.
QUICK = {"PbrEnvPow2Size": 5}
UNDER_AN_HDRI = {"a_mirrored_face_is_lit_from_behind"}


def intended():
    linear = render_cycles(samples=4)[..., :3].clip(0, 1)
    return 255 * np.where(linear < 0.0031308, 12.92 * linear, 1.055 * linear ** (1 / 2.4) - 0.055)


def decoded(code):
    return ((code / 255 + 0.055) / 1.055) ** 2.4


@pytest.fixture(scope="module")
def pictures(addon, tmp_path_factory):
    require_viewer()
    folder, made = tmp_path_factory.mktemp("rules"), {}
    for name in CASES:
        build_case(name, faulty=False)
        as_said = intended()
        build_case(name, faulty=True)
        made[name] = judge.export(folder / name, params=QUICK), judge.frame(), intended(), as_said
    render_all([each[0] for each in made.values()])
    return {
        name: (judge.read_bytes(path.with_suffix(".png")), *others)
        for name, (path, *others) in made.items()
    }


@pytest.mark.parametrize("name", CASES)
def test_the_viewer_shows_what_the_finding_says(pictures, name):
    shown, _, meant, as_said = pictures[name]
    from_meant, from_said = abs(shown - meant).mean(), abs(shown - as_said).mean()
    assert from_meant > 8 and from_said < from_meant / 3, (from_meant, from_said)


# The look keeps Blender's camera, so that it lines up with the viewport's overlays.
@pytest.mark.parametrize("name", [name for name in CASES if CASES[name][0] != {"camera"}])
def test_the_look_shows_it_too(pictures, name):
    shown, ours, *_ = pictures[name]
    mean, most = judge.difference(ours, shown)
    limits = judge.HDRI if name in UNDER_AN_HDRI else judge.LAMPS
    assert mean <= limits[0] and most <= limits[1]


def test_a_clean_scene_shows_as_intended(addon, tmp_path):
    stage = Stage()
    stage.set("Base Color", stage.image(quarters()).outputs[0])
    stage.normal_map((0.6, 0.6, 0.98))
    build.world((0.1, 0.1, 0.15))
    build.lamp("POINT", (2, 0, 2), 60, use_shadow=False)
    assert findings() == []
    render_all([judge.export(tmp_path, params=QUICK)])
    assert abs(judge.read_bytes(tmp_path / "viewer.png") - intended()).mean() < 3


def test_the_diffuse_error_is_the_one_that_the_viewer_has(addon, tmp_path):
    """A dim card faces each sun. Its light is summed over the HDRI's own pixels."""
    cases = {}
    for name in ("studio_small_03", "rooitou_park"):
        stage = Stage()
        stage.sun.data.energy = 0
        image = bpy.data.images.load(str(shared(f"assets/environments/{name}_1k.hdr")))
        build.world(image, 0.1)
        sunward, irradiance = facing_the_sun(image)
        stage.set("Base Color", (0.5, 0.5, 0.5, 1))
        stage.set("Roughness", 1)
        stage.camera.location = 4 * sunward
        stage.card.rotation_euler = build.aim(stage.camera).rotation_euler
        (amount,) = [it.amount for it in findings() if it.rule == "diffuse-sun"]
        expected = amount * 0.96 * 0.5 * 0.1 * irradiance / np.pi
        cases[judge.export(tmp_path / name, params=QUICK)] = amount, expected
    render_all(cases)
    for path, (amount, expected) in cases.items():
        shown = decoded(judge.read_bytes(path.with_suffix(".png"))[32, 32]).mean()
        print(f"{path.parent.name}: ratio {amount:.3f}, {shown:.3f} for {expected:.3f}")
        assert abs(amount - 1) > 0.2
        assert shown == pytest.approx(expected, rel=0.08)  # nine harmonics overshoot a sun by 6%


def facing_the_sun(image):
    width, height = image.size
    pixels = np.reshape(image.pixels[:], (height, width, 4))[..., :3].mean(axis=-1)
    latitude, longitude = np.meshgrid(
        ((np.arange(height) + 0.5) / height - 0.5) * np.pi,
        (0.5 - (np.arange(width) + 0.5) / width) * 2 * np.pi,
        indexing="ij",
    )
    flat = np.cos(latitude)
    directions = np.dstack([flat * np.cos(longitude), flat * np.sin(longitude), np.sin(latitude)])
    sunward = directions.reshape(-1, 3)[pixels.argmax()]
    weights = (directions @ sunward).clip(0) * flat * 2 * np.pi**2 / (width * height)
    return sunward, (pixels * weights).sum()
