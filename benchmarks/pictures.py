"""Renders the gallery: `python -m benchmarks.pictures RENDERER NAME...`.

The pictures go to `build/gallery`. Those of Cycles and EEVEE take long, and are kept: delete them
after changing a scene.
"""

import math
import os
import sys
from pathlib import Path
from typing import Any

import bpy
from mathutils import Matrix

import pbr_occt_addon
from pbr_occt_addon.render.tracing import sampling
from tests.support import gallery

from .bake_inputs import ROOT

FOLDER = ROOT / "build" / "gallery"
REFERENCE, OURS = "cycles_256", "realistic"
SPARSE = "realistic_sparse"  # with only as many paths for a pixel as a large picture gets


def path_of(name: str, renderer: str) -> Path:
    return FOLDER / f"{name}.{renderer}.png"


def build(name: str) -> Any:
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True, load_ui=False)
    scene: Any = bpy.context.scene
    name, _, degrees = name.partition("@")  # of a turntable
    if name in gallery.BALLS:
        gallery.ball(name)
        scene.render.resolution_x = scene.render.resolution_y = 192
    else:
        gallery.SCENES[name]()
        scene.render.resolution_x, scene.render.resolution_y = 480, 270
    bpy.context.view_layer.update()
    turn = Matrix.Rotation(math.radians(float(degrees or 0)), 4, "Z")
    scene.camera.matrix_world = turn @ scene.camera.matrix_world
    return scene


def choose(scene: Any, renderer: str) -> None:
    """`cycles_<samples>`, `eevee`, `eevee_rays`, or one of our looks."""
    if renderer.startswith("cycles"):
        gallery.use_cycles(scene, int(renderer.split("_")[1]))
    elif renderer.startswith("eevee"):
        scene.render.engine = "BLENDER_EEVEE" + "_NEXT" * (bpy.app.version < (5, 0))
        scene.eevee.taa_render_samples = 16
        scene.eevee.use_raytracing = renderer == "eevee_rays"
        for material in bpy.data.materials:
            material.use_raytrace_refraction = scene.eevee.use_raytracing
    else:
        scene.render.engine, scene.pbr_occt.look = "PBR_OCCT", renderer.split("_")[0].upper()
        if renderer == SPARSE:
            sampling.SMALL_PICTURE = 0


def render(name: str, renderer: str) -> None:
    if renderer.startswith(("cycles", "eevee")) and path_of(name, renderer).exists():
        return
    scene = build(name)
    choose(scene, renderer)
    scene.render.dither_intensity = 0
    scene.render.filepath = str(path_of(name, renderer))
    bpy.ops.render.render(write_still=True)


if __name__ == "__main__":
    pbr_occt_addon.register()
    for each in sys.argv[2:]:
        render(each, sys.argv[1])
    os._exit(0)
