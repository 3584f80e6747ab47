"""The faces of one material on one mesh, and the ways to lay a texture over them."""

from dataclasses import dataclass
from typing import Any

import bpy
import numpy as np

from ....common import Array
from ....render.passes.unwrapped import Patch
from ....scene.material import Attribute
from ....sync.mesh.attributes import read_attribute
from ....sync.mesh.columns import column

_NO_AREA = 1e-14  # of a triangle in the texture
_MARGIN = 2  # texels around each island


@dataclass(frozen=True)
class Corners:
    """A mesh, as rows for its face corners."""

    points: Array
    positions: Array
    normals: Array
    attributes: dict[Attribute, Array]
    faces: Array
    triangles: Array  # (triangles, 3) of corners


def read_corners(obj: Any, mesh: Any, needs: set[Attribute]) -> Corners:
    points = column(mesh.loops, "vertex_index", 1, np.int32)[:, 0]
    values = {need: read_attribute(obj, mesh, need) for need in needs}
    sizes = column(mesh.polygons, "loop_total", 1, np.int32)[:, 0]
    return Corners(
        points,
        column(mesh.vertices, "co", 3)[points],
        column(mesh.corner_normals, "vector", 3),
        {need: it if on == "CORNER" else it[points] for need, (on, it) in values.items()},
        np.repeat(np.arange(len(sizes)), sizes),
        column(mesh.loop_triangles, "loops", 3, np.int32),
    )


class Faces:
    """UVs that its methods take or give have a row for each corner of the whole mesh."""

    def __init__(self, mesh: Corners, chosen: Array, instance: Array) -> None:
        self.mesh, self.chosen, self.instance = mesh, chosen, instance
        self.corners = np.flatnonzero(chosen[mesh.faces])
        self.triangles = mesh.triangles[chosen[mesh.faces[mesh.triangles[:, 0]]]]

    def patch(self, uvs: Array) -> Patch:
        mesh, rows = self.mesh, self.triangles.ravel()
        attributes = {need: values[rows] for need, values in mesh.attributes.items()}
        return Patch(uvs[rows], mesh.positions[rows], mesh.normals[rows], attributes, self.instance)

    def lie_within_texture(self, uvs: Array) -> bool:
        return bool(abs(uvs[self.corners] - 0.5).max() <= 0.5 + 1e-4)

    def uv_areas(self, uvs: Array) -> Array:
        """Of each triangle; negative where mirrored."""
        a, b, c = uvs[self.triangles.T].astype(float)
        return ((b - a)[:, 0] * (c - a)[:, 1] - (b - a)[:, 1] * (c - a)[:, 0]) / 2

    def handedness(self, uvs: Array) -> Array:
        """For each face of the mesh: 1, -1 if its UVs are mirrored, 0 if any have no area."""
        areas, faces = self.uv_areas(uvs), self.mesh.faces[self.triangles[:, 0]]
        signs = np.where(np.bincount(faces, areas, len(self.chosen)) < 0, -1, 1)
        a, b, c = self.mesh.positions[self.triangles.T].astype(float)
        signs[faces[(abs(areas) < _NO_AREA) & np.cross(b - a, c - a).any(axis=1)]] = 0
        return signs

    def unwrapped(self, size: int, angle: float) -> Array:
        """By Smart UV Project, in a scene of its own, so that the user's mode stays."""
        _, first, points = np.unique(
            self.mesh.points[self.corners], return_index=True, return_inverse=True
        )
        positions = self.mesh.positions[self.corners[first]] @ self.instance[:3, :3].T
        positions -= positions.mean(axis=0)
        positions /= max(abs(positions).max(), 1e-30)
        starts = np.flatnonzero(np.diff(self.mesh.faces[self.corners], prepend=-1))
        mesh: Any = bpy.data.meshes.new("OCCT unwrap")
        obj, scene = bpy.data.objects.new(mesh.name, mesh), bpy.data.scenes.new(mesh.name)
        try:
            for items, key, values in (
                (mesh.vertices, "co", positions),
                (mesh.loops, "vertex_index", points.astype(np.int32)),
                (mesh.polygons, "loop_start", starts.astype(np.int32)),
            ):
                items.add(len(values))
                items.foreach_set(key, values.ravel())
            mesh.update(calc_edges=True)
            _smart_project(scene, obj, angle, _MARGIN / size)
            uvs = np.zeros((len(self.mesh.points), 2), np.float32)
            uvs[self.corners] = column(mesh.uv_layers[0].uv, "vector", 2)
            return uvs
        finally:
            bpy.data.batch_remove([scene, obj, mesh])


def _smart_project(scene: Any, obj: Any, angle: float, margin: float) -> None:
    scene.collection.objects.link(obj)
    layer = scene.view_layers[0]
    layer.update()
    layer.objects.active = obj
    context: Any = bpy.context
    members = {"active_object": obj, "object": obj, "edit_object": obj}
    with context.temp_override(scene=scene, view_layer=layer, **members):
        bpy.ops.object.editmode_toggle()
        try:
            bpy.ops.mesh.select_all(action="SELECT")
            bpy.ops.uv.smart_project(angle_limit=angle, island_margin=margin, correct_aspect=False)
        finally:
            bpy.ops.object.editmode_toggle()


def tile_patch(mapping: Array, handedness: int, needs: tuple[Attribute, ...]) -> Patch:
    """A flat piece of surface that `mapping` covers with exactly one tile."""
    places = np.array([(0, 0), (1, 0), (1, 1), (0, 0), (1, 1), (0, 1)], float)
    uvs = np.column_stack([places, np.ones(6)]) @ np.linalg.inv(mapping)[:2].T
    rows = {
        "UV": uvs,
        "TANGENT": np.tile((handedness, 0, 0, handedness), (6, 1)),
        "position": np.column_stack([uvs * (handedness, 1), np.zeros(6)]),
        "normal": np.tile((0, 0, 1), (6, 1)),
    }
    rows = {name: it.astype(np.float32) for name, it in rows.items()}
    attributes = {need: rows[need.kind] for need in needs}
    unmoved = np.eye(5, 4, dtype=np.float32)
    return Patch(places.astype(np.float32), rows["position"], rows["normal"], attributes, unmoved)
