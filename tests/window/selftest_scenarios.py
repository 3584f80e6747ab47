"""The self-test's button, in the installed extension."""

import bpy
from support import build, window


def scenario_the_self_test_passes_while_the_window_lives():
    build.still_life()
    names = bpy.data.objects.keys()
    bpy.context.window_manager.clipboard = ""
    assert bpy.ops.pbr_occt.selftest("INVOKE_DEFAULT") == {"RUNNING_MODAL"}
    yield from window.wait_until(lambda: not bpy.context.window.modal_operators, 200)
    bpy.ops.pbr_occt.copy_selftest()
    report = bpy.context.window_manager.clipboard
    assert report.splitlines()[-1].startswith("Passed"), report
    assert bpy.app.version_string in report
    assert bpy.data.objects.keys() == names
