"""Imports into the open scene, and looks at what came."""

import bpy
import numpy as np

from .step_writer import Step

RED, GREEN, BLUE, GREY = (1, 0, 0), (0, 1, 0), (0, 0, 1), (0.6, 0.6, 0.6)
AS_THE_WINDOW = {"use_finishes": True, "separate_bodies": True}


def write_kit(path, revision=1):
    """A case of two bodies, and two rows of three pins. Revision 2 changes much of that."""
    step, is_new = Step(), revision > 1
    lid, _ = step.box((0, 0, 0.021), (0.1, 0.06, 0.025), "Lid")
    tray, faces = step.box((0, 0, 0), (0.12 if is_new else 0.1, 0.06, 0.02), "Tray")
    step.paint(lid, GREEN if is_new else RED), step.paint(tray, BLUE, "ABS (Blue)")
    step.paint(faces[0], (0.8, 0.6, 0.4), "kicad-pins_gold")
    kit, row = step.product(f"Kit v{revision}"), step.product("Row")
    pin = step.part("Pin", (0.002, 0.002, 0.02), GREY, "Steel - Satin")
    for x in (0.01, 0.05) if is_new else (0.01, 0.03, 0.05):
        step.place(row, pin, (x, 0, 0))
    if is_new:
        step.place(row, step.part("Pin long", (0.002, 0.002, 0.03), GREY), (0.07, 0, 0))
    step.place(kit, step.product("Case", [lid, tray]), (0, 0, 0.001 * is_new))
    (
        step.place(kit, row, (0, 0.01, 0.03), name="Front"),
        step.place(kit, row, (0, 0.04, 0.03), name="Back"),
    )
    return step.write(path)


def imported(path, **options):
    assert bpy.ops.pbr_occt.import_cad(filepath=str(path), **options) == {"FINISHED"}
    bpy.context.view_layer.update()
    return [obj for obj in bpy.data.collections[path.stem].objects if obj.type == "MESH"]


def bounds_in_mm(objects):
    bpy.context.view_layer.update()
    points = [obj.matrix_world @ vertex.co for obj in objects for vertex in obj.data.vertices]
    return 1000 * np.array([np.min(points, axis=0), np.max(points, axis=0)])


def inputs_of(obj, slot=0):
    return obj.material_slots[slot].material.node_tree.nodes["Principled BSDF"].inputs


def color_of(obj, slot=0):
    inputs = inputs_of(obj, slot)
    rgba = *inputs["Base Color"].default_value[:3], inputs["Alpha"].default_value
    return tuple(round(value, 3) for value in rgba)


def materials_of(obj):
    return [slot.material.name for slot in obj.material_slots]


def pins_of(row):
    """From left to right."""
    return sorted(bpy.data.objects[row].children, key=lambda obj: obj.location.x)


def select(*objects):
    for obj in bpy.context.view_layer.objects:
        obj.select_set(obj in objects)
