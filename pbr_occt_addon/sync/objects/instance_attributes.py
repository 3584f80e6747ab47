"""The attributes that geometry nodes store on instances, for an Attribute of type Instancer.

Each distinct value takes a copy of the mesh, so that no other material pays for larger instances.
"""

from typing import Any

import numpy as np

from ...scene.material import Attribute
from ...scene.mesh import Mesh
from ...scene.notice import Notice
from .. import compat
from ..mesh.attributes import rgba_rows
from ..mesh.columns import column
from .properties import Rgba

MOST_COPIES, MOST_COPIED_VERTICES = 4096, 4_000_000
_NO_LEVEL = 2**31 - 1  # fills the rest of a `persistent_id`


class InstanceAttributes:
    """Those of one instancer that one mesh needs. `notices` name what cannot be read."""

    def __init__(self, owner: Any, mesh: Mesh) -> None:
        self.by_id: dict[int, tuple[Rgba, ...]] = {}
        self.needs: list[Attribute] = []
        self.notices: list[Notice] = []
        needs = [it for it in mesh.attributes if it.kind == "INSTANCER"]
        if needs and any(it.type == "NODES" for it in owner.modifiers):
            reason = self._read(owner, needs, len(mesh.positions))
            names = ", ".join(f'"{it.name}"' for it in needs)
            message = f"{names} is not read from its instances {reason}; realize them"
            self.notices = [Notice.of("Object", owner.name, message)] if reason else []

    def values_of(self, item: Any) -> tuple[Rgba, ...]:
        """One for each of `needs`, or none. The outermost instance's id comes last."""
        return self.by_id.get([it for it in item.persistent_id if it != _NO_LEVEL][-1], ())

    def _read(self, owner: Any, needs: list[Attribute], vertex_count: int) -> str | None:
        """The reason, if it fails."""
        geometry = compat.evaluated_geometry(owner)
        if geometry is None:
            return "before Blender 4.5"
        if _is_on_inner_instances(geometry, needs):
            return "where they are nested"
        cloud = geometry.instances_pointcloud()
        needs = [it for it in needs if cloud and it.name in cloud.attributes]
        if not needs:
            return None
        if owner.type != "MESH" or geometry.curves or geometry.pointcloud or geometry.volume:
            return "beside curves, points or volumes"  # which add a level to each id
        layers = cloud.attributes
        ids = np.arange(len(cloud.points))
        if "id" in layers:
            ids = column(layers["id"].data, "value", 1, np.int32)[:, 0]
        if len(np.unique(ids)) < len(ids):
            return "where their ids repeat"
        columns = (map(tuple, rgba_rows(layers[it.name]).tolist()) for it in needs)
        values = list(zip(*columns, strict=True))
        most = min(MOST_COPIES, MOST_COPIED_VERTICES // vertex_count)
        if len(set(values)) > max(most, 1):
            return f"past {most} different values"
        self.needs, self.by_id = needs, dict(zip(ids.tolist(), values, strict=True))
        return None


def _is_on_inner_instances(geometry: Any, needs: list[Attribute]) -> bool:
    for inner in geometry.instance_references():
        if cloud := isinstance(inner, type(geometry)) and inner.instances_pointcloud():
            if any(it.name in cloud.attributes for it in needs):
                return True
            if _is_on_inner_instances(inner, needs):
                return True
    return False
