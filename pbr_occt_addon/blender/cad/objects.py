"""Makes an assembly into a collection: a mesh for each part, and an object for each use."""

from typing import Any

import bpy
import numpy as np
from mathutils import Matrix

from ...formats.cad.assembly import Appearance, Assembly, Part, Rgba
from ...formats.srgb import to_hex
from ...progress import Steps
from ...sync.compat import ensure_nodes
from ...sync.environment.color import rec709_to_scene

UNCOLORED: Rgba = (0.5, 0.5, 0.5, 1.0)
_ROUGHNESS = 0.35  # CAD files give no finish, so this is a satin paint
_OBJECTS_A_STEP = 200


def add_steps(assembly: Assembly, name: str, parent: Any, unit: float = 1.0) -> Steps[Any]:
    """Returns the new collection. `unit` is the scene's, in metres. Stopped, it leaves none."""
    builder = _Builder(unit)
    try:
        collection = yield from builder.steps(assembly, name)
    except BaseException:
        bpy.data.batch_remove(builder.made)
        raise
    parent.children.link(collection)
    return collection


class _Builder:
    def __init__(self, unit: float) -> None:
        self.made: list[Any] = []
        self._unit = unit
        self._materials: dict[Rgba, Any] = {}

    def steps(self, assembly: Assembly, name: str) -> Steps[Any]:
        nodes, parts = assembly.nodes, assembly.parts
        first_colors = {node.part: node.color for node in reversed(nodes)}
        meshes = []
        for index, part in enumerate(parts):
            meshes.append(self._mesh(part, first_colors[index]))
            yield 0.5 * index / len(parts)

        collection = self._kept(bpy.data.collections.new(name))
        matrices = assembly.matrices.copy()
        matrices[:, :3, 3] /= self._unit
        axes_size = 0.1 * max(float(np.ptp(part.points, axis=0).max()) for part in parts)
        objects: dict[int, Any] = {}
        new, link = bpy.data.objects.new, collection.objects.link
        # Blender keeps its objects sorted by name, and adds at the end the fastest.
        for index, node in sorted(enumerate(nodes), key=lambda pair: pair[1].name.lower()):
            mesh = None if node.part is None else meshes[node.part]
            objects[index] = self._kept(new(node.name, mesh))
            if not len(objects) % _OBJECTS_A_STEP:
                yield 0.5 + 0.5 * len(objects) / len(nodes)
        for index, (node, matrix) in enumerate(zip(nodes, matrices.tolist(), strict=True)):
            obj = objects[index]
            obj.matrix_basis = Matrix(matrix)
            if node.parent is not None:
                obj.parent = objects[node.parent]
            if node.part is None:
                obj.empty_display_size = axes_size / self._unit
            elif node.color != first_colors[node.part] and None in parts[node.part].colors:
                slot = obj.material_slots[parts[node.part].colors.index(None)]
                slot.link = "OBJECT"
                slot.material = self._material(node.color)
            link(obj)
        return collection

    def _kept(self, block: Any) -> Any:
        self.made.append(block)
        return block

    def _mesh(self, part: Part, color: Appearance | None) -> Any:
        mesh = self._kept(bpy.data.meshes.new(part.name))
        mesh.vertices.add(len(part.points))
        mesh.loops.add(part.triangles.size)
        mesh.polygons.add(len(part.triangles))
        mesh.attributes["position"].data.foreach_set("vector", (part.points / self._unit).ravel())
        mesh.loops.foreach_set("vertex_index", part.triangles.ravel())
        mesh.polygons.foreach_set("loop_start", np.arange(0, part.triangles.size, 3, dtype="i4"))
        for own in part.colors:
            mesh.materials.append(self._material(own or color))
        if len(part.colors) > 1:
            mesh.polygons.foreach_set("material_index", part.slots)
        mesh.update(calc_edges=True)
        mesh.normals_split_custom_set_from_vertices(part.normals.tolist())
        return mesh

    def _material(self, color: Appearance | None) -> Any:
        rgba = color.rgba if color else UNCOLORED
        if rgba not in self._materials:
            material = self._kept(bpy.data.materials.new(_color_name(color)))
            nodes = ensure_nodes(material).nodes
            inputs = next(node for node in nodes if node.type == "BSDF_PRINCIPLED").inputs
            rgb = rgba[:3] @ rec709_to_scene()
            inputs["Base Color"].default_value = (*rgb, 1)
            inputs["Alpha"].default_value = rgba[3]
            inputs["Roughness"].default_value = material.roughness = _ROUGHNESS
            material.diffuse_color = (*rgb, rgba[3])
            if rgba[3] < 1:
                material.surface_render_method = "BLENDED"
            self._materials[rgba] = material
        return self._materials[rgba]


def _color_name(color: Appearance | None) -> str:
    if color is None:
        return "CAD uncoloured"
    opacity = color.rgba[3]
    return f"CAD #{to_hex(color.rgba[:3])}" + (f" {opacity:.0%}" if opacity < 1 else "")
