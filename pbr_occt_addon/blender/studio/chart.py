"""The subject of a picture that is given none."""

import math
from typing import Any

import bmesh
import bpy
import numpy as np

from ..loading.materials import new_node_material, principled_of
from .owned import add_object

CHART_STEPS = 7


def build_chart(scene: Any, segments: int = 64) -> None:
    """Spheres whose roughness rises to the right, and whose metallic rises upwards."""
    sphere: Any = bpy.data.meshes.new("Sphere")
    builder: Any = bmesh.new()
    bmesh.ops.create_uvsphere(builder, u_segments=segments, v_segments=segments // 2, radius=0.45)
    builder.to_mesh(sphere)
    builder.free()
    sphere.shade_smooth()
    sphere.materials.append(None)
    last = CHART_STEPS - 1
    for row, column in np.ndindex(CHART_STEPS, CHART_STEPS):
        name = f"Metallic {row / last:.2f} roughness {column / last:.2f}"
        material, tree = new_node_material(name)
        inputs = principled_of(tree).inputs
        inputs["Base Color"].default_value = (0.8, 0.4, 0.2, 1)
        inputs["Metallic"].default_value = row / last
        inputs["Roughness"].default_value = column / last
        obj = add_object(scene, name, sphere)
        obj.location = (column - last / 2, 0, row - last / 2)
        obj.material_slots[0].link = "OBJECT"
        obj.material_slots[0].material = material
    scene.camera = add_object(scene, "Camera", bpy.data.cameras.new("Camera"))
    scene.camera.location, scene.camera.rotation_euler = (0, -14, 0), (math.pi / 2, 0, 0)
    settings = scene.render
    scene.camera.data.sensor_fit = (
        "VERTICAL" if settings.resolution_x >= settings.resolution_y else "HORIZONTAL"
    )
    scene.camera.data.angle = math.radians(30)
