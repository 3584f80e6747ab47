"""`python -m tools.finish_sheet` renders the finishes' thumbnails. Run it when one changes."""

import math
from typing import Any

import bpy
import numpy as np

import pbr_occt_addon
from pbr_occt_addon.__main__ import exit_at_once
from pbr_occt_addon.blender.cli.scenes import new_scene
from pbr_occt_addon.blender.output.images import read_pixels
from pbr_occt_addon.blender.output.stills import render_still
from pbr_occt_addon.blender.studio.finishes.catalogue import FINISHES
from pbr_occt_addon.blender.studio.finishes.materials import new_material
from pbr_occt_addon.blender.studio.finishes.thumbnails import COLUMNS, SHEET, SIDE
from pbr_occt_addon.blender.studio.framing import Viewpoint
from pbr_occt_addon.blender.studio.stage import StudioOptions, complete, dress
from pbr_occt_addon.formats.png import encode_png
from pbr_occt_addon.scratch import scratch_folder

RADIUS = 0.008  # metres: small enough for the grain to show
# For the finishes that take the part's colour.
SAMPLES = {"Plastics": (0.6, 0.06, 0.03), "Paints": (0.02, 0.13, 0.5), "Glass": (0.85, 0.45, 0.1)}
SAMPLES |= {"Rubber": (0.05, 0.35, 0.35), "Plated and treated metals": (0.05, 0.22, 0.65)}


def main() -> None:
    pbr_occt_addon.register()
    scene = new_scene((SIDE, SIDE))
    scene.render.engine, scene.view_settings.view_transform = "PBR_OCCT", "Standard"
    scene.pbr_occt.look, scene.pbr_occt.samples = "REALISTIC", 64
    bpy.ops.mesh.primitive_uv_sphere_add(segments=64, ring_count=32, radius=RADIUS)
    ball: Any = bpy.context.object
    ball.data.shade_smooth()
    ball.data.materials.append(None)
    options = StudioOptions(views=(Viewpoint(20, 20),), floor=False, background=(0.3, 0.3, 0.3))
    dress(stage := complete(scene, options), options)
    sheet = np.full((math.ceil(len(FINISHES) / COLUMNS) * SIDE, COLUMNS * SIDE, 3), 78, np.uint8)
    with scratch_folder() as folder:
        for index, finish in enumerate(FINISHES.values()):
            is_sample = finish.keeps_color and finish.name not in ("ceramic", "clear-plastic")
            color = SAMPLES.get(finish.group, finish.color) if is_sample else finish.color
            ball.data.materials[0] = new_material(finish.name, finish, color, 1)
            render_still(stage, folder / "ball.png", with_alpha=False)
            top, left = (SIDE * it for it in divmod(index, COLUMNS))
            pixels = read_pixels(folder / "ball.png")[..., :3]
            sheet[top : top + SIDE, left : left + SIDE] = 3 * np.rint(
                85 * pixels
            )  # which halves the file
    SHEET.write_bytes(encode_png(sheet))


if __name__ == "__main__":
    main()
    exit_at_once(0)
