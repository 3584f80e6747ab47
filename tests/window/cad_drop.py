"""Scenarios for the extension that bundles OCCT."""

import os
from pathlib import Path

import bpy
from support import build, window

ASSETS = window.ROOT.parent / "shared" / "assets"
SIZE = 320, 180


def drop(path):
    """What Blender calls for a file that is let go over the viewport."""
    files = [{"name": path.name}]
    bpy.ops.wm.drop_import_file("INVOKE_DEFAULT", True, directory=str(path.parent), files=files)
    running = window.module("blender.ui.stepped_operator").running
    assert running
    return running


def scenario_esc_cancels_and_a_drop_into_work_only_imports():
    build.primitive("monkey")
    running = drop(ASSETS / "cad" / "as1-oc-214.stp")
    window.press("Escape")
    yield from window.wait_until(lambda: not running)
    assert len(bpy.data.objects) == len(bpy.data.meshes) == 1

    drop(ASSETS / "cad" / "as1-oc-214.stp")
    yield from window.wait_until(lambda: not running)
    bolts = [obj for obj in bpy.context.scene.objects if obj.data and obj.data.name == "bolt"]
    assert len(bolts) == 6 and {bolt.parent.parent.parent.name for bolt in bolts} == {"as1"}
    yield from window.redraw()
    assert window.space().region_3d.view_distance < 1  # the part is 0.2 m long
    assert not bpy.data.cameras and not bpy.data.worlds


def scenario_three_actions_lead_from_the_start_up_file_to_a_picture():
    bpy.ops.wm.read_homefile(use_factory_startup=True)
    yield 0.3
    scene, folder = bpy.context.scene, Path(os.environ["BLENDER_USER_RESOURCES"])
    scene.render.resolution_x, scene.render.resolution_y = SIZE  # these only save time
    scene.pbr_occt.viewport_samples = 1

    running = drop(ASSETS / "products" / "board-liatris.step")  # the first
    yield from window.wait_until(lambda: not running)
    sidebar = next(it for it in window.areas()[0].regions if it.type == "UI")
    yield from window.wait_until(lambda: sidebar.active_panel_category == "Studio")
    assert window.space().shading.type == "RENDERED"
    yield from window.settle()
    window.save_screen("studio/job.png")
    red, _, blue = window.screenshot().transpose(2, 0, 1)
    assert (red == 236).mean() > 0.05 and (red > blue + 50).sum() > 100

    bpy.ops.pbr_occt.save_picture("INVOKE_DEFAULT")  # the second
    yield from window.confirm_file_browser(folder)  # the third
    yield from window.wait_until((folder / "board-liatris.png").exists)
