"""Makes an assembly into Blender's data: a mesh for each part, and an object for each use."""

import json
from collections.abc import Iterable
from dataclasses import replace
from functools import lru_cache
from typing import Any

import bpy
import numpy as np
from mathutils import Matrix

from ...formats.cad.assembly import Appearance, Assembly
from ...formats.srgb import to_hex
from ...progress import Steps
from ..studio.finishes.appearances import finish_for
from ..studio.finishes.catalogue import FINISHES
from ..studio.finishes.materials import new_material
from .meshes import fill_mesh
from .options import upright
from .records import APPEARANCE, Import, PartRecord, TreeNode, write_part

UNCOLORED = Appearance((0.5, 0.5, 0.5, 1.0))
_PLAIN = replace(FINISHES["satin-paint"], roughness=0.35)  # for a colour that names no finish
_OBJECTS_A_STEP = 200
_MADE_EARLY = 500


class Builder:
    def __init__(self, assembly: Assembly, record: Import, materials: Iterable[Any] = ()) -> None:
        """`materials` are those of an earlier revision, which the user may have edited."""
        self.assembly, self.meshes = assembly, []  # type: Assembly, list[Any]
        self._record, self._made = record, []  # type: Import, list[Any]
        self.materials = {it[APPEARANCE]: it for it in materials if it and APPEARANCE in it}
        self._first_colors = {node.part: node.color for node in reversed(assembly.nodes)}
        self._size = max(float(np.ptp(part.points, axis=0).max()) for part in assembly.parts)
        self.matrices = assembly.matrices.copy()
        self.matrices[:, :3, 3] /= record.unit

    def discard(self) -> None:
        bpy.data.batch_remove(self._made)

    def mesh_steps(self) -> Steps[None]:
        parts, is_welded = self.assembly.parts, self._record.options.separate_bodies
        for index, part in enumerate(parts):
            self.meshes.append(mesh := self._kept(bpy.data.meshes.new(part.name)))
            for color in part.colors:
                mesh.materials.append(self.material(color or self._first_colors[index]))
            fill_mesh(mesh, part, self._record.unit, is_welded)
            yield index / len(parts)

    def object_steps(self, numbers: Iterable[int]) -> Steps[dict[int, Any]]:
        """For these nodes. They are in no collection yet, and have no parents."""
        nodes, objects = self.assembly.nodes, {}
        # Blender keeps its objects sorted by name. For a new one, it searches the last 512 from
        # their start. So the last ones are made first, and get their names in their turn.
        order = sorted(numbers, key=lambda it: nodes[it].name.lower())
        early = order[-_MADE_EARLY:] if len(order) > 2 * _MADE_EARLY else []
        waiting = {number: self._new_object("~waiting", number) for number in early}
        for number in order:
            if obj := waiting.get(number):
                obj.name = nodes[number].name
            obj = objects[number] = obj or self._new_object(nodes[number].name, number)
            if nodes[number].part is None:
                obj.empty_display_size = 0.1 * self._size / self._record.unit
            obj.matrix_basis = Matrix(self.basis(number).tolist())
            self.dress(obj, number)
            if not len(objects) % _OBJECTS_A_STEP:
                yield len(objects) / len(nodes)
        return objects

    def _new_object(self, name: str, number: int) -> Any:
        part = self.assembly.nodes[number].part
        return self._kept(bpy.data.objects.new(name, None if part is None else self.meshes[part]))

    def basis(self, number: int) -> Any:
        is_root = self.assembly.nodes[number].parent is None
        matrix = self.matrices[number]
        return upright(self._record.options.up) @ matrix if is_root else matrix

    def dress(self, obj: Any, number: int) -> PartRecord:
        """Gives it its record, and its own colour if its mesh has another."""
        node = self.assembly.nodes[number]
        colors = [] if node.part is None else self.assembly.parts[node.part].colors
        if node.color != self._first_colors[node.part] and None in colors:
            slot = obj.material_slots[colors.index(None)]
            slot.link = "OBJECT"
            slot.material = self.material(node.color)
        write_part(obj, record := self.part_record(number))
        return record

    def part_record(self, number: int) -> PartRecord:
        node = self.assembly.nodes[number]
        colors = () if node.part is None else self.assembly.parts[node.part].colors
        names, shown = (node.name, node.product, node.body), (it or node.color for it in colors)
        return PartRecord(self._record.key, number, names, node.kind, tuple(shown))

    def tree(self) -> list[TreeNode]:
        rows = self.matrices[:, :3].reshape(-1, 12).round(9).tolist()
        nodes = zip(self.assembly.nodes, rows, strict=True)
        return [TreeNode(it.name, it.parent, it.part is not None, row) for it, row in nodes]

    def material(self, color: Appearance | None) -> Any:
        key = appearance_key(color)
        if key not in self.materials:
            self.materials[key] = self._kept(_new_material(color, self._record.unit))
            self.materials[key][APPEARANCE] = key
        return self.materials[key]

    def _kept(self, block: Any) -> Any:
        self._made.append(block)
        return block


@lru_cache(maxsize=1000)
def appearance_key(color: Appearance | None) -> str:
    return json.dumps(color)


def color_name(color: Appearance | None) -> str:
    if color is None:
        return "uncoloured"
    opacity = color.rgba[3]
    return f"#{to_hex(color.rgba[:3])}" + (f" {opacity:.0%}" if opacity < 1 else "")


def _new_material(color: Appearance | None, unit: float) -> Any:
    rgba, name = color or UNCOLORED
    finish = finish_for(name, rgba[:3])
    if finish is None:
        return new_material(f"CAD {color_name(color)}", _PLAIN, rgba[:3], unit, rgba[3])
    rgb = rgba[:3] if finish.keeps_color else finish.color
    return new_material(name, finish, rgb, unit, 1 if finish.transmission else rgba[3])
