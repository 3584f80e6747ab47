"""The scenes that the frame benchmarks draw."""

from pathlib import Path
from typing import Any

import bpy
import numpy as np
from bl_operators.add_mesh_torus import add_torus

from pbr_occt_addon.blender.cli import scenes
from pbr_occt_addon.blender.studio.chart import build_chart
from pbr_occt_addon.blender.studio.stage import StudioOptions, complete

from .bake_inputs import SHARED

HDRI = SHARED / "assets" / "environments" / "venice_sunset_1k.hdr"


def chart(segments: int = 64) -> Any:
    """7 x 7 spheres, each with a mesh and a material of its own, under one HDRI."""
    scene = _empty()
    build_chart(scene, segments)
    for obj in scene.objects:
        obj.data = obj.data.copy()
    return _lit(scene)


def triangles(count: int) -> Any:
    """One smooth torus of quads."""
    return _torus(count, [[0, 1, 2, 3]], flat=False)


def faceted_quads(count: int) -> Any:
    return _torus(count, [[0, 1, 2, 3]], flat=True)


def faceted_triangles(count: int) -> Any:
    """As an STL file gives it."""
    return _torus(count, [[0, 1, 2], [0, 2, 3]], flat=True)


def instances(count: int) -> Any:
    """A cube on every vertex of a cloud."""
    scene = _empty()
    cloud = bpy.data.meshes.new("Cloud")
    cloud.from_pydata(_scattered(count).tolist(), [], [])
    parent = _add(scene, cloud)
    parent.instance_type = "VERTS"
    bpy.ops.mesh.primitive_cube_add(size=0.3 / count ** (1 / 3))
    bpy.context.object.parent = parent
    return _lit(scene)


def objects(count: int) -> Any:
    """Boxes of which no two have the same mesh, so that nothing can be shared."""
    scene = _empty()
    bpy.ops.mesh.primitive_cube_add(size=0.5 / count ** (1 / 3))
    template = bpy.context.object
    for index, location in enumerate(_scattered(count)):
        obj = _add(scene, template.data.copy())
        obj.data.vertices[0].co *= 1 + index / count
        obj.location = location
    bpy.data.objects.remove(template)
    return _lit(scene)


def lamps(count: int) -> Any:
    """The chart under shadow-casting point lamps."""
    scene = chart()
    for location in _scattered(count) * (4, 1, 4) - (0, 3, 0):
        lamp = _add(scene, bpy.data.lights.new("Lamp", "POINT"))
        lamp.location, lamp.data.energy = location, 300 / count
    return scene


def _torus(count: int, faces_of_a_quad: list[list[int]], flat: bool) -> Any:
    scene = _empty()
    # The operator stops at 256 segments without a word; the function behind it does not.
    segments = round(count**0.5)
    points, quads = add_torus(1, 0.25, segments, segments // 2)
    faces = np.reshape(quads, (-1, 4))[:, faces_of_a_quad].reshape(-1, len(faces_of_a_quad[0]))
    mesh = bpy.data.meshes.new("Torus")
    mesh.from_pydata(np.reshape(points, (-1, 3)).tolist(), [], faces.tolist(), shade_flat=flat)
    assert abs(len(mesh.loop_triangles) / count - 1) < 0.01
    _add(scene, mesh)
    return _lit(scene)


def _empty() -> Any:
    scene = scenes.new_scene()
    scene.render.resolution_x, scene.render.resolution_y = 1280, 720
    scene.pbr_occt.samples = scene.pbr_occt.viewport_samples = scene.eevee.taa_render_samples = 1
    scene.display.render_aa = "OFF"
    return scene


def _lit(scene: Any) -> Any:
    complete(scene, StudioOptions(hdri=HDRI if HDRI.exists() else None))
    return scene


def _add(scene: Any, data: Any) -> Any:
    obj = bpy.data.objects.new(data.name, data)
    scene.collection.objects.link(obj)
    return obj


def _scattered(count: int) -> Any:
    return np.random.default_rng(1).uniform(-1, 1, (count, 3))


def save(name: str, size: int, path: Path) -> None:
    globals()[name](size)
    bpy.ops.wm.save_as_mainfile(filepath=str(path), compress=False)
