"""Makes a Blender mesh of polygons that were read without an importer."""

from typing import Any

import bpy
import numpy as np

from ...formats.models.model import Polygons
from .materials import textured_material


def add_polygons(scene: Any, name: str, polygons: Polygons) -> list[str]:
    """Returns warnings."""
    mesh: Any = bpy.data.meshes.new(name)
    sizes = polygons.sizes
    mesh.vertices.add(len(polygons.points))
    mesh.loops.add(len(polygons.corners))
    mesh.polygons.add(len(sizes))
    _fill(mesh.attributes["position"].data, "vector", polygons.points)
    _fill(mesh.loops, "vertex_index", polygons.corners, np.int32)
    _fill(mesh.polygons, "loop_start", np.cumsum(sizes) - sizes, np.int32)
    if polygons.colors is not None:
        rgb = polygons.colors
        linear = np.where(rgb <= 0.04045, rgb / 12.92, ((abs(rgb) + 0.055) / 1.055) ** 2.4)
        layer = mesh.color_attributes.new("Col", "FLOAT_COLOR", "CORNER")
        _fill(layer.data, "color", np.c_[linear, np.ones(len(rgb))])
        mesh.color_attributes.active_color_index = mesh.color_attributes.render_color_index = 0
    if polygons.uvs is not None:
        _fill(mesh.uv_layers.new(name="UVMap").uv, "vector", polygons.uvs)
    for path in polygons.textures:
        mesh.materials.append(textured_material(path) if path else None)
    if polygons.face_textures is not None and polygons.textures:
        slots = polygons.face_textures.clip(0, len(polygons.textures) - 1)
        _fill(mesh.polygons, "material_index", slots, np.int32)
    mesh.validate()  # drops faces that are doubled or have no area, and makes the edges
    mesh.update(calc_edges=True)
    if polygons.normals is None:
        mesh.shade_flat()
    else:
        lengths = np.linalg.norm(polygons.normals, axis=1, keepdims=True)
        mesh.normals_split_custom_set_from_vertices(polygons.normals / lengths.clip(1e-30))
    scene.collection.objects.link(bpy.data.objects.new(name, mesh))
    lost = len(sizes) - len(mesh.polygons)
    return [f"{lost} of its faces are doubled or degenerate, and left out"] if lost else []


def _fill(collection: Any, field: str, values: Any, kind: Any = np.float32) -> None:
    collection.foreach_set(field, np.ascontiguousarray(values, kind).ravel())
