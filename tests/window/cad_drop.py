"""Scenarios for the extension that bundles OCCT."""

import bpy
from support import window

MODEL = window.ROOT.parent / "shared" / "assets" / "cad" / "as1-oc-214.stp"


def drop():
    """What Blender calls for a file that is let go over the viewport."""
    files = [{"name": MODEL.name}]
    bpy.ops.wm.drop_import_file("INVOKE_DEFAULT", True, directory=str(MODEL.parent), files=files)
    running = window.module("blender.ui.stepped_operator").running
    assert running
    return running


def scenario_esc_cancels_and_a_second_drop_brings_the_assembly():
    running = drop()
    window.press("Escape")
    yield from window.wait_until(lambda: not running)
    assert not bpy.data.objects and not bpy.data.meshes

    drop()
    yield from window.wait_until(lambda: not running)
    bolts = [obj for obj in bpy.context.scene.objects if obj.data and obj.data.name == "bolt"]
    assert len(bolts) == 6 and {bolt.parent.parent.parent.name for bolt in bolts} == {"as1"}
    yield from window.redraw()
    assert window.space().region_3d.view_distance < 1  # the part is 0.2 m long
