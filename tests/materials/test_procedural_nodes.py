"""Every mode of the Voronoi, Wave, Magic, Brick, White Noise and Gabor textures."""

from itertools import product

import bpy
import pytest
from support.swatches import Cases, Sheet, options

cases = Cases()
DIMENSIONS = ("1D", "2D", "3D", "4D")


def place(s, dimensions):
    inputs = {} if dimensions == "1D" else {0: s.sweep()}
    return inputs | ({1: s.number(1)} if dimensions in ("1D", "4D") else {})


def all_outputs(s, node):
    """Their sum, in which a fault in any one shows."""
    total, *others = (socket for socket in node.outputs if socket.enabled)
    for socket in others:
        total = s.out("VectorMath", {0: total, 1: socket})
    return total


@cases.add(
    *product(DIMENSIONS, options("TexVoronoi", "feature"), ["EUCLIDEAN"]),
    ("2D", "F1", "MANHATTAN"),
    ("3D", "F2", "CHEBYCHEV"),
    ("2D", "SMOOTH_F1", "MINKOWSKI"),
    ("4D", "F1", "MINKOWSKI"),
)
def voronoi(s, dimensions, feature, metric):
    inputs = place(s, dimensions) | {2: 1.3, 3: 1.4, 4: 0.6, 5: 1.7, 6: 0.7, 7: 1.5, 8: 0.9}
    settings = {"voronoi_dimensions": dimensions, "feature": feature, "distance": metric}
    normalize = dimensions in ("2D", "4D")
    return all_outputs(s, s.node("TexVoronoi", inputs, normalize=normalize, **settings))


@cases.add()
def voronoi_as_added(s):
    return all_outputs(s, s.node("TexVoronoi"))


@cases.add()
def voronoi_without_smoothness_or_roughness(s):
    inputs = {3: 3, 4: 0, 6: 0}
    node = s.node("TexVoronoi", inputs, voronoi_dimensions="2D", feature="SMOOTH_F1")
    return all_outputs(s, node)


@cases.add(*DIMENSIONS)
def white_noise(s, dimensions):
    """Of whole numbers: the last bit of a coordinate differs between renderers."""
    vector = s.out("VectorMath", {0: s.sweep()}, operation="FLOOR")
    inputs = {0: vector, 1: s.out("Math", {0: s.number(1)}, operation="FLOOR")}
    return all_outputs(s, s.node("TexWhiteNoise", inputs, noise_dimensions=dimensions))


@cases.add(
    *zip(options("TexWave", "bands_direction"), ("SIN", "SAW", "TRI", "SIN"), strict=True),
)
def bands(s, direction, profile):
    inputs = {0: s.sweep(), 1: 0.2, 2: 3, 3: 1.5, 4: 2.5, 5: 0.7, 6: 0.9}
    return s.out("TexWave", inputs, bands_direction=direction, wave_profile=profile)


@cases.add(*options("TexWave", "rings_direction"))
def rings(s, direction):
    return s.out("TexWave", {0: s.sweep(), 1: 0.3}, wave_type="RINGS", rings_direction=direction)


@cases.add((0, 1.4), (2, 0), (5, 1.2), (10, 0.8))
def magic(s, depth, distortion):
    inputs = {0: s.sweep(), 1: 0.3, 2: distortion}
    return all_outputs(s, s.node("TexMagic", inputs, turbulence_depth=depth))


@cases.add(0, 0.6)
def brick(s, softness):
    inputs = {0: s.sweep(), 1: (1, 0.2, 0, 1), 3: (0, 0.3, 1, 1), 4: 0.5, 5: 0.04, 6: softness}
    rows = {"offset": 0.3, "offset_frequency": 3, "squash": 0.6, "squash_frequency": 2}
    return all_outputs(s, s.node("TexBrick", inputs | {7: 0.2}, **rows))


if hasattr(bpy.types, "ShaderNodeTexGabor"):

    @cases.add("2D", "3D")
    def gabor(s, dimensions):
        inputs = {0: s.sweep(), 1: 0.8, 2: 1.5, 3: s.number(1, 0, 1.5), 4: 0.5, 5: (1, -2, 0.7)}
        node = s.node("TexGabor", inputs, gabor_type=dimensions)
        return s.out("CombineXYZ", dict(enumerate(node.outputs)))


@pytest.fixture(scope="module")
def sheet(addon):
    return Sheet(cases, per_material=3)


@pytest.mark.parametrize("name", cases)
def test_as_cycles(sheet, name):
    sheet.check(name)
