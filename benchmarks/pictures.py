"""The scenes by which pictures are judged, the renderers that draw them, and where they are kept.

`python -m benchmarks.pictures RENDERER NAME...` renders into `build/gallery`. Those of Cycles and
EEVEE take long, and are kept: delete them after changing a scene.
"""

import math
import os
import sys
from pathlib import Path
from typing import Any

import bpy
from mathutils import Matrix

import pbr_occt_addon
from tests.support import gallery
from tests.support.shared import SHARED

from .bake_inputs import ROOT

FOLDER = ROOT / "build" / "gallery"
OURS = "realistic"
SIZE = 960, 540
PRODUCTS = "robot-arm.step", "mx-switch.step", "board-liatris.step"


def path_of(name: str, renderer: str) -> Path:
    return FOLDER / f"{name}.{renderer}.png"


def reference_of(name: str) -> str:
    """The renderer of the truth. The studio's soft light needs fewer samples."""
    return "cycles_64" if ".step" in name else "cycles_128"


def build(name: str) -> Any:
    """One of the gallery or of its balls, or a product's file in the studio."""
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True, load_ui=False)
    scene: Any = bpy.context.scene
    name, _, degrees = name.partition("@")  # of a turntable
    size = (192, 192) if name in gallery.BALLS else SIZE
    scene.render.resolution_x, scene.render.resolution_y = size
    if name in gallery.BALLS:
        gallery.ball(name)
    elif name in gallery.SCENES:
        gallery.SCENES[name]()
    else:
        _product(scene, SHARED / "assets" / "products" / name)
    bpy.context.view_layer.update()
    turn = Matrix.Rotation(math.radians(float(degrees or 0)), 4, "Z")
    scene.camera.matrix_world = turn @ scene.camera.matrix_world
    scene.render.dither_intensity = 0
    return scene


def _product(scene: Any, path: Path) -> None:
    operators: Any = bpy.ops
    operators.pbr_occt.import_cad(filepath=str(path), use_studio=True, use_finishes=True)
    scene.render.resolution_x, scene.render.resolution_y = SIZE
    operators.pbr_occt.set_up_studio()
    scene.pbr_occt.use_catcher_fade = False  # Cycles has none


def choose(scene: Any, renderer: str) -> None:
    """`cycles_<samples>`, `tuned_<samples>`, `eevee`, `eevee_rays`, or one of our looks.

    Tuned Cycles has its fastest denoiser, and keeps its data from frame to frame.
    """
    kind, _, detail = renderer.partition("_")
    if kind in ("cycles", "tuned"):
        gallery.use_cycles(scene, int(detail))
        scene.cycles.seed = 7 * (kind == "cycles")  # a reference shares no sample with a peer
        if kind == "tuned":
            scene.cycles.denoising_quality = scene.cycles.denoising_prefilter = "FAST"
            scene.render.use_persistent_data = True
    elif kind == "eevee":
        scene.render.engine = "BLENDER_EEVEE" + "_NEXT" * (bpy.app.version < (5, 0))
        scene.eevee.taa_render_samples = 16
        scene.eevee.use_raytracing = detail == "rays"
        for material in bpy.data.materials:
            material.use_raytrace_refraction = scene.eevee.use_raytracing
    else:
        scene.render.engine, scene.pbr_occt.look = "PBR_OCCT", kind.upper()
        scene.pbr_occt.use_world_shadows |= detail == "shadowed"


def render(name: str, renderer: str) -> None:
    if renderer.startswith(("cycles", "tuned", "eevee")) and path_of(name, renderer).exists():
        return
    scene = build(name)
    choose(scene, renderer)
    scene.render.filepath = str(path_of(name, renderer))
    bpy.ops.render.render(write_still=True)


if __name__ == "__main__":
    pbr_occt_addon.register()
    for each in sys.argv[2:]:
        render(each, sys.argv[1])
    os._exit(0)
