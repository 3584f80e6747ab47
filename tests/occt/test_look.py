"""The OCCT Viewer look against closed forms of OCCT's formulas, on every Blender."""

import bpy
import numpy as np
import pytest
from support import build
from support.images import read_image, render
from support.occt.cases import Stage, quarters

pytestmark = pytest.mark.usefixtures("addon")


def centre():
    return render()[31:33, 31:33, :3].mean(axis=(0, 1))


def lit(color, roughness, light, normal=(0, 0, 1)):
    """A non-metal seen from +Z, for unit irradiance."""
    half = np.add(light, (0, 0, 1)) / np.linalg.norm(np.add(light, (0, 0, 1)))
    NoL, NoH, NoV, r = (
        np.dot(normal, light),
        np.dot(normal, half),
        normal[2],
        0.99 * roughness + 0.01,
    )
    F, k = 0.04 + 0.96 * (1 - half[2]) ** 10, (r + 1) ** 2 / 8
    D = r**4 / (np.pi * (NoH**2 * (r**4 - 1) + 1) ** 2)
    specular = D * F / (4 * (NoV * (1 - k) + k) * (NoL * (1 - k) + k))
    return NoL * ((1 - F) * np.array(color) / np.pi + specular)


def test_a_spot_has_occts_edge_and_range():
    stage = Stage()
    reach = {"use_custom_distance": True, "cutoff_distance": 6}
    stage.lamp("SPOT", (0, 3, 4), 900, target=(0, 1, 0), spot_size=0.7, spot_blend=0.8, **reach)
    off_axis = np.arctan(3 / 4) - np.arctan(2 / 4)
    edge = (np.cos(off_axis) - np.cos(0.35)) / (np.cos(0.35 * 0.2) - np.cos(0.35))
    irradiance = 900 / (4 * np.pi * 25) * (1 - (5 / 6) ** 4) * edge**2
    assert centre() == pytest.approx(
        irradiance * lit((0.8, 0.4, 0.2), 0.8, (0, 0.6, 0.8)), rel=0.003
    )


@pytest.mark.parametrize("mirror", [1, -1])
def test_mirrored_uvs_invert_a_normal_maps_green(mirror):
    stage = Stage()
    stage.normal_map(np.array([160, 190, 230]) / 255)
    stage.move_uvs((mirror, 1))
    normal = (np.array([160, 190, 230]) / 127.5 - 1) * (mirror, mirror, 1)
    expected = 2.5 * lit((0.8, 0.4, 0.2), 0.8, (0, 0.6, 0.8), normal / np.linalg.norm(normal))
    assert centre() == pytest.approx(expected, rel=0.003)


def test_a_texture_lies_on_the_first_uv_map_and_is_clamped_to_one():
    stage = Stage()
    stage.sun.data.energy = 6
    stage.set("Base Color", stage.image(quarters()).outputs[0])
    picture = render()[..., :3]
    assert picture.max() == 1
    assert [picture[16, 16].argmax(), picture[16, 48].argmax(), picture[48, 16].argmax()] == [
        0,
        1,
        2,
    ]


@pytest.mark.parametrize(
    ("kind", "alpha", "shadowed"), [("SUN", 1, 1), ("SPOT", 1, 1), ("SUN", 0.9, 0)]
)
def test_only_opaque_things_cast_shadows(kind, alpha, shadowed):
    stage = Stage()
    stage.lamp(kind, (0, 3, 4), 2 if kind == "SUN" else 500)
    free = centre()
    stage.blocker((0.1, 1.7, 2), 0.6).data.materials[0] = build.pbr(Alpha=alpha)
    assert centre() == pytest.approx(free * (1 - shadowed), abs=1e-4)
    assert free.min() > 0.05


def test_a_mirror_shows_the_turned_world_in_eight_bits_and_nothing_else_is_baked():
    from pbr_occt_addon.render.counters import counters

    stage = Stage()
    stage.sun.data.energy = 0
    for name, value in {"Base Color": (1, 1, 1, 1), "Metallic": 1, "Roughness": 0}.items():
        stage.set(name, value)
    build.world(build.smooth_sky(), 1.3, rotation=(0, np.pi / 2, 0))  # +Z shows what lay at +X
    before = counters["bakes"]
    assert centre() == pytest.approx([1, 0.78, 0.78], abs=0.006)
    stage.set("Roughness", 0.4)  # the rough levels of so smooth a world are much the same
    assert centre()[1] == pytest.approx(0.78 * 0.95, abs=0.03)
    assert counters["bakes"] == before + 1


def test_switching_back_gives_the_standard_look_again():
    stage = Stage()
    stage.sun.data.energy = 20
    peaks = []
    for look in ("STANDARD", "OCCT_VIEWER", "STANDARD"):
        stage.scene.pbr_occt.look = look
        peaks.append(render()[..., 0].max())
    assert peaks[0] == peaks[2] > 3 and peaks[1] == 1


def test_the_view_transform_is_warned_of_and_one_button_sets_it():
    from pbr_occt_addon.blender.engine import notices

    scene = Stage().scene
    scene.view_settings.view_transform, scene.view_settings.exposure = "AgX", 1
    render()
    assert "view transform AgX, exposure 1" in str(notices.of_render(scene)[0])
    bpy.ops.pbr_occt.use_standard_view()
    render()
    assert scene.view_settings.view_transform == "Standard" and not notices.of_render(scene)


def test_the_render_command_takes_the_look(tmp_path):
    from pbr_occt_addon.blender.cli import run

    stage = Stage()
    stage.scene.pbr_occt.look, stage.scene.view_settings.view_transform = "STANDARD", "AgX"
    stage.set("Base Color", build.node(stage.tree, "TexChecker").outputs[0])
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "card.blend"))
    output = tmp_path / "card.png"
    assert (
        run(["render", str(tmp_path / "card.blend"), "-o", str(output), "--look", "occt-viewer"])
        == 0
    )
    white = 1.055 * (2.5 * lit((1, 1, 1), 0.8, (0, 0.6, 0.8))[0]) ** (1 / 2.4) - 0.055
    assert read_image(output)[..., :3] == pytest.approx(np.full((64, 64, 3), white), abs=0.012)
