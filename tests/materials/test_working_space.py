"""In ACEScg, the colours that the engine makes itself. Cycles is the judge."""

import tempfile
from pathlib import Path

import bpy
import numpy as np
import pytest
from PIL import Image
from support import build, images
from support.swatches import Cases, Sheet

from pbr_occt_addon.blender.occt.check import check_steps
from pbr_occt_addon.progress import finish
from pbr_occt_addon.sync.environment.image import read_environment

pytestmark = pytest.mark.skipif(
    bpy.app.version < (5, 0), reason="this Blender lacks working spaces"
)
cases = Cases()


@cases.add()
def blackbody(s):
    s.tolerance = 0.04  # two different fits of the same curve
    return s.out("Blackbody", {0: s.number(0, 1000, 13000)})


@cases.add("RGBToBW", "Math")
def luminance(s, kind):
    return s.out(kind, {0: s.out("Gamma", {0: s.sweep(0, 0, 1)})})


@cases.add("BYTE_COLOR", "FLOAT_COLOR")
def vertex_color(s, kind):
    layer = s.shape().data.color_attributes.new("Paint", kind, "CORNER")
    layer.data.foreach_set("color", [0.8, 0.3, 0.1, 1] * 4)
    return s.out("VertexColor", layer_name="Paint")


@cases.add((255, "sRGB"), (128, "sRGB"), (255, "Non-Color"))
def png(s, alpha, colorspace):
    with tempfile.TemporaryDirectory() as folder:
        Image.new("RGBA", (4, 4), (230, 140, 40, alpha)).save(Path(folder, "paint.png"))
        image = bpy.data.images.load(str(Path(folder, "paint.png")))
        image.colorspace_settings.name = colorspace
        image.pack()
    return s.out("TexImage", image=image)


@cases.add()
def no_image(s):
    return s.out("TexImage")


@pytest.fixture(scope="module")
def sheet(addon):
    return Sheet(cases, working_space="ACEScg")


@pytest.mark.parametrize("name", cases)
def test_as_cycles(sheet, name):
    sheet.check(name)


@pytest.fixture
def wide(scene):
    bpy.ops.wm.set_working_color_space(working_space="ACEScg")
    scene.render.resolution_x = scene.render.resolution_y = 16
    build.camera((0, 0, 5))
    return scene


def test_a_lamps_temperature(wide):
    build.primitive("plane", build.matte(), size=8)
    build.lamp("SUN", (0, 0, 5), 2, use_temperature=True, temperature=2500)
    images.assert_as_cycles(tolerance=0.01)


def test_a_world_that_cycles_renders(wide):
    tree = build.world().node_tree
    glow = build.node(tree, "Blackbody", {0: 2500})
    tree.links.new(glow.outputs[0], tree.nodes["Background"].inputs["Color"])
    images.assert_as_cycles(tolerance=0.01)


def test_a_capture_keeps_the_colours(wide):
    build.world((0.8, 0.3, 0.1))
    bpy.ops.pbr_occt.capture_environment(size=4, samples=1)
    pixels = read_environment(bpy.data.images["Captured Environment"]).pixels
    assert np.abs(pixels - (0.8, 0.3, 0.1)).max() < 1e-3


def test_the_check_for_occt_names_it(wide):
    assert "working-space" in {finding.rule for finding in finish(check_steps(bpy.context))}
