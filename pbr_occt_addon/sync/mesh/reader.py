"""Reads an evaluated mesh. Meshes of equal content become one `Mesh`, and so one upload."""

import hashlib
import threading
from typing import Any
from weakref import WeakValueDictionary

import bpy
import numpy as np

from ...common import Array
from ...formats.cad.welding import EDGE_ATTRIBUTE, SEAM, TANGENT
from ...render.counters import counters
from ...scene.material import Attribute
from ...scene.mesh import Mesh
from .attributes import on_every_vertex, read_attribute
from .columns import column
from .indexing import Column, index_vertices
from .triangles import triangle_corners

Given = dict[Attribute, tuple[float, ...]]

_alive: WeakValueDictionary[bytes, Mesh] = WeakValueDictionary()
_alive_lock = threading.Lock()


def read_mesh(
    obj: bpy.types.Object, needs: tuple[Attribute, ...], slots: int, given: Given | None = None
) -> Mesh | None:
    """None if it has no faces. The needs that are `given` have one value throughout."""
    counters["mesh_reads"] += 1
    data: Any = obj.data
    if not data.is_editmode:
        return _read(obj, data, needs, slots, given or {})
    try:
        return _read(obj, obj.to_mesh(), needs, slots, given or {})
    finally:
        obj.to_mesh_clear()


def _read(
    obj: Any, data: Any, needs: tuple[Attribute, ...], slots: int, given: Given
) -> Mesh | None:
    if data is None or not len(data.polygons):
        return None
    layers = data.attributes
    positions = column(layers["position"].data, "vector", 3)
    corner_points = column(layers[".corner_vert"].data, "value", 1, np.int32)[:, 0]
    face_starts = column(data.polygons, "loop_start", 1, np.int32)[:, 0]
    face_slots = _face_slots(data, slots)
    values = [
        on_every_vertex(data, given[need]) if need in given else read_attribute(obj, data, need)
        for need in needs
    ]
    # Triangles and plain normals follow from the rest, and cost Blender most of a warm frame.
    domain = "CORNER" if data.has_custom_normals else data.normals_domain
    own_normals: list[Column] = []
    if domain == "CORNER":
        own_normals = [("CORNER", column(data.corner_normals, "vector", 3))]

    tangents, seams = _cad_edges(data, positions)
    arrays = [positions, corner_points, face_starts, face_slots]
    arrays += [it for it in (tangents, seams) if it is not None]
    arrays += [array for _, array in own_normals + values]
    hasher = hashlib.sha1(repr((needs, domain, [array.shape for array in arrays])).encode())
    for array in arrays:
        hasher.update(np.ascontiguousarray(array).data)
    digest = hasher.digest()
    with _alive_lock:
        mesh = _alive.get(digest)
    if mesh is None:
        sizes = np.diff(face_starts, append=np.int32(len(corner_points)))
        columns = (own_normals or [_plain_normals(data, domain, sizes)]) + values
        welds, corner_vertices, (normals, *by_vertex) = index_vertices(corner_points, columns)
        if len(corner_points) == 3 * len(face_starts):  # as imported meshes are
            triangles = corner_vertices.reshape(-1, 3)
        else:
            corners = triangle_corners(data, positions, corner_points, face_starts)
            is_unshared = welds is corner_points
            triangles = corners if is_unshared else corner_vertices.take(corners)
        mesh = Mesh(
            digest=digest,
            positions=positions if welds is None else positions.take(welds, axis=0),
            normals=normals,
            attributes=dict(zip(needs, by_vertex, strict=True)),
            parts=_split(triangles, face_slots, sizes),
            welds=welds,
            bounds=_bounds(positions),
            triangle_count=len(triangles),
            tangent_edges=tangents,
            seams=seams,
        )
        with _alive_lock:
            _alive[digest] = mesh
    return mesh


def _cad_edges(data: Any, positions: Array) -> tuple[Array, Array] | tuple[None, None]:
    """A CAD file's tangent edges and seams. Its sharp ones show in the normals."""
    stored = data.attributes.get(EDGE_ATTRIBUTE)
    if stored is None or (stored.domain, stored.data_type) != ("EDGE", "INT"):
        return None, None
    kinds = column(stored.data, "value", 1, np.int32).ravel()
    if not np.isin(kinds, (TANGENT, SEAM)).any():
        return np.empty((0, 2, 3), np.float32), np.empty((0, 2, 3), np.float32)
    ends = column(data.attributes[".edge_verts"].data, "value", 2, np.int32)
    return positions[ends[kinds == TANGENT]], positions[ends[kinds == SEAM]]


def _plain_normals(data: Any, domain: str, sizes: Array) -> Column:
    if domain == "POINT":
        return "POINT", column(data.vertex_normals, "vector", 3)
    return "CORNER", np.repeat(column(data.polygon_normals, "vector", 3), sizes, axis=0)


def _face_slots(data: Any, slots: int) -> Array:
    """Each face's material slot, or a single one for all."""
    if slots < 2 or "material_index" not in data.attributes:
        return np.zeros(1, np.int32)
    faces = column(data.attributes["material_index"].data, "value", 1, np.int32)[:, 0]
    return faces.clip(0, slots - 1)


def _split(triangles: Array, face_slots: Array, sizes: Array) -> dict[int, Array]:
    if len(face_slots) == 1:
        return {int(face_slots[0]): triangles}
    slots = face_slots
    if len(triangles) != len(face_slots):  # some faces were cut
        slots = np.repeat(face_slots, sizes - 2)
    counts = np.bincount(slots)
    parts = np.split(triangles[np.argsort(slots, kind="stable")], np.cumsum(counts)[:-1])
    return {slot: part for slot, part in enumerate(parts) if len(part)}


def _bounds(positions: Array) -> Array:
    # By columns, which numpy reduces far faster. One NaN must not hide the whole mesh.
    columns = np.ascontiguousarray(positions.T)
    bounds = np.array([np.fmin.reduce(columns, axis=1), np.fmax.reduce(columns, axis=1)])
    return bounds if np.isfinite(bounds).all() else np.nan_to_num(bounds, posinf=1e9, neginf=-1e9)
