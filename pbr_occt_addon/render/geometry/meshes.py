"""A mesh on the GPU."""

from typing import Any

import gpu
import numpy as np

from ...common import Array
from ...scene.material import Attribute
from ...scene.mesh import Mesh
from ..gpu.textures import vertex_buffer
from .z_curve import codes_within

_WORTH_ORDERING = 1024


class GpuMesh:
    def __init__(self, mesh: Mesh) -> None:
        self.mesh = mesh
        columns = {"vertex_position": mesh.positions, "vertex_normal": mesh.normals}
        self._vertices = vertex_buffer(columns)
        self._attributes: dict[tuple[Attribute, ...], gpu.types.GPUVertBuf] = {}
        self._batches: dict[tuple[int, tuple[Attribute, ...], bool], gpu.types.GPUBatch] = {}

    def batch(
        self, slot: int, attributes: tuple[Attribute, ...], any_order: bool = False
    ) -> gpu.types.GPUBatch:
        key = slot, attributes, any_order
        if key not in self._batches:
            triangles = self.mesh.parts[slot]
            if any_order and len(triangles) >= _WORTH_ORDERING:
                triangles = triangles[_neighbours_together(self.mesh, triangles)]
            self._batches[key] = self._batch(triangles, attributes)
        return self._batches[key]

    def sorted_batch(
        self, slot: int, attributes: tuple[Attribute, ...], nearness: Array
    ) -> gpu.types.GPUBatch:
        """A batch whose triangles run from far to near, given each vertex's nearness."""
        triangles = self.mesh.parts[slot]
        order = np.argsort(nearness[triangles].sum(axis=1), kind="stable")
        return self._batch(triangles[order], attributes)

    def _batch(self, triangles: Any, attributes: tuple[Attribute, ...]) -> gpu.types.GPUBatch:
        indices = gpu.types.GPUIndexBuf(type="TRIS", seq=triangles)
        batch = gpu.types.GPUBatch(type="TRIS", buf=self._vertices, elem=indices)
        if attributes:
            if attributes not in self._attributes:
                data = self.mesh.attributes
                columns = {f"vertex_attribute{i}": data[key] for i, key in enumerate(attributes)}
                self._attributes[attributes] = vertex_buffer(columns)
            batch.vertbuf_add(self._attributes[attributes])
        return batch


def _neighbours_together(mesh: Mesh, triangles: Array) -> Array:
    """Their order along a Z curve, which keeps vertices and pixels in the GPU's caches."""
    codes = codes_within(mesh.positions[triangles[:, 0]], mesh.bounds, bits=10)
    return np.argsort(codes, kind="stable")
