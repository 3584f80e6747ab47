"""Builds in Blender what a scene file of the reference script describes."""

import math

import bpy
import numpy as np

from .. import build
from .judge import reset


def build_reference(description, folder):
    scene = reset(description["size"])
    _camera(**description["camera"])
    for sphere in description.get("spheres", ()):
        _sphere(**sphere)
    for light in description.get("lights", ()):
        _lamp(**light)
    if "gltf" in description:
        bpy.ops.import_scene.gltf(filepath=str((folder / description["gltf"]).resolve()))
    source = (1, 1, 1)
    if "environment" in description:
        source = bpy.data.images.load(str((folder / description["environment"]).resolve()))
    build.world(source, description.get("ambient", 1))
    scene.render.film_transparent = not description.get("background", True)


def _camera(eye, target, up, fov_y=None, ortho_height=None):
    assert up == [0, 0, 1]
    lens = build.camera(eye, target, sensor_fit="VERTICAL", clip_start=0.01).data
    if fov_y:
        lens.angle_y = math.radians(fov_y)
    else:
        lens.type, lens.ortho_scale = "ORTHO", ortho_height


def _sphere(center, radius, color, roughness, metallic=0, alpha=1, segments=64, rings=32):
    """With the script's own triangles and normals."""
    polar, around = np.meshgrid(
        np.linspace(0, np.pi, rings + 1), np.arange(segments) / segments * 2 * np.pi, indexing="ij"
    )
    points = np.dstack(
        [np.sin(polar) * np.cos(around), np.sin(polar) * np.sin(around), np.cos(polar)]
    ).reshape(-1, 3)
    here = np.arange(len(points)).reshape(-1, segments)
    east = np.roll(here, -1, axis=1)
    lower = np.dstack([here[:-2], here[1:-1], east[1:-1]])
    upper = np.dstack([here[1:-1], east[2:], east[1:-1]])
    name = f"Sphere {segments} x {rings}"
    mesh = bpy.data.meshes.get(name)
    if mesh is None:
        mesh = bpy.data.meshes.new(name)
        mesh.from_pydata(points.tolist(), [], np.vstack([lower, upper]).reshape(-1, 3).tolist())
        mesh.shade_smooth()
        mesh.normals_split_custom_set_from_vertices(points.tolist())
        mesh.materials.append(None)
    obj = build.link("Sphere", mesh, center)
    obj.scale = (radius,) * 3
    # The glTF exporter turns an alpha of exactly 0 into a mask, and the script's spheres blend.
    material = build.pbr(color, metallic, roughness, Alpha=max(alpha, 1e-6))
    material.use_backface_culling = True
    obj.material_slots[0].link = "OBJECT"
    obj.material_slots[0].material = material


def _lamp(type, intensity, direction=(0, 0, -1), position=(0, 0, 0), color=(1, 1, 1), **more):
    kind = {"directional": "SUN"}.get(type, type.upper())
    watts = intensity if kind == "SUN" else intensity * 4 * math.pi
    light = build.lamp(kind, position, watts, np.add(position, direction), color=color).data
    light.use_shadow = more.pop("shadow", False)
    if "range" in more:
        light.use_custom_distance, light.cutoff_distance = True, more.pop("range")
    if kind == "SPOT":
        light.spot_size, light.spot_blend = math.radians(more.pop("angle")), more.pop("blend")
    assert not more
