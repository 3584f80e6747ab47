"""Glowing things seen from above: in Standard, in Realistic, and in Realistic through a mirror."""

from functools import partial

import bpy
import numpy as np
import pytest

from . import build

once = partial(pytest.param, marks=pytest.mark.once)
WAYS = ("STANDARD", once("REALISTIC"), once("MIRRORED"))


def look_down(way, width):
    scene = bpy.context.scene
    scene.render.resolution_x = scene.render.resolution_y = 48
    scene.pbr_occt.look, scene.pbr_occt.samples = way.replace("MIRRORED", "REALISTIC"), 1
    if way != "MIRRORED":
        build.camera((0, 0, 9), type="ORTHO", ortho_scale=width)
        return
    mirror = build.material("BsdfAnisotropic", {"Color": (1, 1, 1, 1), "Roughness": 0})
    slanted = {"location": (0, 0, 9), "rotation": (np.pi / 4, 0, 0)}
    build.primitive("plane", mirror, size=1.5 * width, **slanted)
    build.camera((0, 2 * width, 9), (0, 0, 9), type="ORTHO", ortho_scale=width)
