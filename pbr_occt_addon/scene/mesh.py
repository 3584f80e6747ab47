"""Indexed triangles."""

from dataclasses import dataclass
from functools import cached_property

from ..common import Array
from .material import Attribute
from .solids import count_solids


@dataclass(frozen=True, eq=False)
class Mesh:
    digest: bytes  # of everything below
    positions: Array  # float32 (vertices, 3)
    normals: Array
    attributes: dict[Attribute, Array]
    parts: dict[int, Array]  # material slot -> int32 (triangles, 3)
    welds: Array | None  # equal for vertices that were split from one; None if none was
    bounds: Array  # (2, 3): lowest and highest corner
    triangle_count: int
    # Segments, as (count, 2, 3). The first two are None unless the mesh is from a CAD file.
    tangent_edges: Array | None = None
    seams: Array | None = None
    hatching: Array | None = None  # on the faces that a section leaves
    is_cut: bool = False  # and so has vertices of its own along the cut

    @cached_property
    def solid_count(self) -> int:
        """How many closed, outward-facing shells the mesh is. 0 if any of it is not one."""
        if self.is_cut:
            return 0
        return count_solids(self.positions, list(self.parts.values()), self.welds)
