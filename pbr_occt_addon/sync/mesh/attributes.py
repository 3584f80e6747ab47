"""Reads the mesh data that materials ask for."""

from typing import Any, Literal

import numpy as np

from ...common import Array
from ...scene.material import Attribute
from ...scene.notice import Notice
from .columns import column
from .islands import island_randoms
from .tangents import corner_tangents

Domain = Literal["POINT", "CORNER"]

# By data type: the property that holds it, its width and its own numpy type.
_LAYOUTS: dict[str, tuple[str, int, Any]] = {
    "FLOAT": ("value", 1, np.float32),
    "INT": ("value", 1, np.int32),
    "INT8": ("value", 1, np.int32),
    "BOOLEAN": ("value", 1, np.bool_),
    "FLOAT2": ("vector", 2, np.float32),
    "INT16_2D": ("value", 2, np.int32),
    "INT32_2D": ("value", 2, np.int32),
    "FLOAT_VECTOR": ("vector", 3, np.float32),
    "FLOAT4": ("vector", 4, np.float32),
    "FLOAT_COLOR": ("color", 4, np.float32),
    "BYTE_COLOR": ("color", 4, np.float32),
    "QUATERNION": ("value", 4, np.float32),
}
# The modifiers that move vertices and leave Generated coordinates where they were.
_DEFORMERS = {
    *("ARMATURE", "CAST", "CLOTH", "CORRECTIVE_SMOOTH", "CURVE", "DISPLACE", "HOOK"),
    *("LAPLACIANDEFORM", "LAPLACIANSMOOTH", "LATTICE", "MESH_CACHE", "MESH_DEFORM"),
    *("SHRINKWRAP", "SIMPLE_DEFORM", "SMOOTH", "SOFT_BODY", "SURFACE_DEFORM", "WARP", "WAVE"),
}


def read_attribute(obj: Any, mesh: Any, attribute: Attribute) -> tuple[Domain, Array]:
    """Float32 rows of `attribute.size`, one for each vertex or corner of the evaluated `mesh`."""
    if attribute.kind == "GENERATED":
        return "POINT", _generated(obj, mesh)
    if attribute.kind == "ISLAND":
        randoms = island_randoms(len(mesh.vertices), column(mesh.edges, "vertices", 2, np.int32))
        return "POINT", np.repeat(randoms[:, None], attribute.size, axis=1)
    if attribute.kind == "FIRST_UV":
        attribute = Attribute("UV", next(iter(mesh.uv_layers.keys()), ""))
    name = attribute.name
    if attribute.kind in ("UV", "TANGENT"):
        name = name or next((uv.name for uv in mesh.uv_layers if uv.active_render), "")
    elif attribute.kind == "COLOR":
        name = name or mesh.attributes.default_color_name

    layer = mesh.attributes.get(name) if name else None
    is_uv_map = name in mesh.uv_layers
    if (
        layer is None
        or layer.data_type not in _LAYOUTS
        or (attribute.kind == "TANGENT" and not is_uv_map)
    ):
        return "POINT", _absent(mesh, attribute)
    if attribute.kind == "TANGENT":
        return "CORNER", corner_tangents(mesh, name)

    domain, data = _on_vertices_or_corners(mesh, layer)
    width = data.shape[1]
    if attribute.kind == "UV" and width == 2:
        return domain, data
    if attribute.kind == "FACTOR":
        data = data[:, : 3 if width > 2 else 1].mean(axis=1, keepdims=True)
    return domain, np.ascontiguousarray(_as_rgba(data)[:, : attribute.size])


def rgba_rows(layer: Any) -> Array:
    """An attribute in its own domain. Strings and matrices are zero."""
    if layer.data_type not in _LAYOUTS:
        return np.zeros((len(layer.data), 4), np.float32)
    return _as_rgba(column(layer.data, *_LAYOUTS[layer.data_type]))


def _as_rgba(data: Array) -> Array:
    rgba = np.zeros((len(data), 4), np.float32)
    rgba[:, 3] = 1
    rgba[:, : 3 if data.shape[1] == 1 else data.shape[1]] = data
    return rgba


def on_every_vertex(mesh: Any, rgba: tuple[float, ...]) -> tuple[Domain, Array]:
    return "POINT", np.full((len(mesh.vertices), 4), rgba, np.float32)


def attribute_notices(obj: Any, mesh: Any, attribute: Attribute) -> list[Notice]:
    """Where `read_attribute` cannot give what Cycles does."""
    if attribute.kind != "GENERATED" or mesh.is_editmode:
        return []
    if _is_deformed(obj) and not _keeps_topology(obj, mesh):
        message = (
            "it is both deformed and remeshed by its modifiers, so Generated texture coordinates "
            "slide over its surface; use a UV map"
        )
        return [Notice.of("Object", obj.name_full, message)]
    return []


def _absent(mesh: Any, attribute: Attribute) -> Array:
    data = np.zeros((len(mesh.vertices), attribute.size), np.float32)
    if attribute.kind == "NAMED":  # in Cycles, the Attribute node's alpha alone defaults to 1
        data[:, 3] = 1
    return data


def _on_vertices_or_corners(mesh: Any, layer: Any) -> tuple[Domain, Array]:
    data = column(layer.data, *_LAYOUTS[layer.data_type]).astype(np.float32, copy=False)
    if layer.domain == "FACE":
        sizes = column(mesh.polygons, "loop_total", 1, np.int32)[:, 0]
        return "CORNER", np.repeat(data, sizes, axis=0)
    if layer.domain == "EDGE":
        ends, count = column(mesh.edges, "vertices", 2, np.int32).ravel(), len(mesh.vertices)
        sums = [np.bincount(ends, np.repeat(channel, 2), count) for channel in data.T]
        edges = np.maximum(np.bincount(ends, minlength=count), 1)
        return "POINT", (np.stack(sums, axis=1) / edges[:, None]).astype(np.float32)
    return layer.domain, data


def _is_deformed(obj: Any) -> bool:
    original = obj.original
    return original.type == "MESH" and bool(
        original.data.shape_keys
        or any(m.type in _DEFORMERS and (m.show_render or m.show_viewport) for m in obj.modifiers)
    )


def _keeps_topology(obj: Any, mesh: Any) -> bool:
    both = obj.original.data, mesh
    if len({(len(it.vertices), len(it.loops)) for it in both}) > 1:
        return False
    before, after = (column(it.loops, "vertex_index", 1, np.int32) for it in both)
    return np.array_equal(before, after)


def _generated(obj: Any, mesh: Any) -> Array:
    """The undeformed positions, in the mesh's texture space."""
    points, space = mesh.vertices, mesh
    if _is_deformed(obj) and _keeps_topology(obj, mesh):
        space = obj.original.data
        points = space.shape_keys.reference_key.data if space.shape_keys else space.vertices
    space = space.texture_mesh or space
    centre = np.array(space.texspace_location, np.float32)
    size = np.array(space.texspace_size, np.float32)
    scale = np.divide(0.5, size, out=np.zeros_like(size), where=size != 0)
    return (column(points, "co", 3) - centre) * scale + np.float32(0.5)
