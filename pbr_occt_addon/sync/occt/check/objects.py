"""What OCCT will drop or change of the objects in a dependency graph, and of their materials."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from ....scene.lamp import LampKind
from ....scene.material import Attribute
from ....scene.mesh import Mesh
from ...mesh.reader import read_mesh
from ...objects.lamps import read_lamp
from ..channels import Loss
from ..gltf_material import GltfMaterial, read_gltf_material
from ..lamps import read_viewer_lamp
from .materials import material_losses
from .rules import Finding

_UV = Attribute("FIRST_UV")
_NOT_MESHES = {"CURVES": "hair curves", "POINTCLOUD": "a point cloud", "VOLUME": "a volume"}
_SHADOWED_CONE = 45  # degrees


def object_findings(depsgraph: Any, shadows: bool) -> list[Finding]:
    return _Survey(depsgraph, shadows).findings


class _Survey:
    def __init__(self, depsgraph: Any, shadows: bool) -> None:
        self._shadows = shadows
        self._materials: dict[str, GltfMaterial] = {}
        self._users: dict[str, dict[str, None]] = {}
        self._meshes: dict[tuple[int, int], Mesh | None] = {}
        self._has_lamps = False
        found: dict[Finding, None] = {}
        seen = set()
        for item in depsgraph.object_instances:
            obj, owner = item.object, item.parent or item.object
            if obj.data is None or not item.show_self:
                continue
            key = (
                obj.name_full,
                owner.name_full,
                obj.data.as_pointer(),
                item.matrix_world.is_negative,
            )
            if key not in seen:
                seen.add(key)
                kind = "Lamp" if obj.type == "LIGHT" else "Object"
                for rule, detail in self._losses(item, owner, depsgraph.view_layer):
                    found[Finding(rule, kind, key[0], detail, objects=key[1:2])] = None
        self.findings = list(found) + [
            Finding(rule, "Material", name, detail, objects=tuple(self._users[name]))
            for name, material in self._materials.items()
            for rule, detail in material_losses(material, self._has_lamps)
        ]

    def _losses(self, item: Any, owner: Any, layer: Any) -> Iterator[Loss]:
        obj = item.object
        if obj.type == "LIGHT":
            self._has_lamps |= read_viewer_lamp(obj, item.matrix_world)[0] is not None
            yield from _lamp_losses(obj, item.matrix_world, self._shadows)
        elif obj.type in _NOT_MESHES and (obj.type == "VOLUME" or len(obj.data.points)):
            yield "not-a-mesh", _NOT_MESHES[obj.type]
        elif obj.type == "MESH":
            hair = [it.settings for it in obj.particle_systems if it.settings.type == "HAIR"]
            if any(settings.render_type == "PATH" for settings in hair):
                yield "not-a-mesh", "particle hair (the emitter is kept)"
            slots = [slot.material for slot in obj.material_slots] or [None]
            key = obj.data.as_pointer(), len(slots)
            if key not in self._meshes:
                self._meshes[key] = read_mesh(obj, (_UV,), len(slots))
            if mesh := self._meshes[key]:
                used = {slot: self._material(slots[slot], owner) for slot in mesh.parts}
                if any(slots[slot] is None for slot in used):
                    yield "no-material", ""
                yield from _mesh_losses(item, mesh, used)
                yield from _visibility_losses(obj, owner.original, layer)

    def _material(self, material: Any, owner: Any) -> GltfMaterial:
        if material is None:
            return read_gltf_material(None)
        name = material.name_full
        if name not in self._materials:
            self._materials[name] = read_gltf_material(material)
        self._users.setdefault(name, {})[owner.name_full] = None
        return self._materials[name]


def _mesh_losses(item: Any, mesh: Mesh, used: dict[int, GltfMaterial]) -> Iterator[Loss]:
    layers = item.object.data.uv_layers
    default = next((layer.name for layer in layers if layer.active_render), "")
    for material in used.values():
        for name in (it.uv_map or default for it in material.channels if it.image):
            if layers.find(name) > 0:
                yield "uv-map", name
    mapped = [mesh.parts[slot] for slot, material in used.items() if material.normal.image]
    if mapped:
        a, b, c = mesh.attributes[_UV][np.concatenate(mapped).T]
        (u1, v1), (u2, v2) = (b - a).T, (c - a).T
        areas, flat = u1 * v2 - u2 * v1, (u1 == 0) & (u2 == 0)
        for rule, faces in (("mirrored-uvs", areas < -1e-12), ("flat-uvs", flat)):
            if faces.any():
                yield rule, f"{100 * faces.mean():.3g}%"
    if item.matrix_world.is_negative:
        for material in used.values():
            side = (
                "diffuse light comes from behind" if material.double_sided else "its far side shows"
            )
            yield "negative-scale", side


def _visibility_losses(obj: Any, owner: Any, layer: Any) -> Iterator[Loss]:
    settings = {
        "camera visibility": not obj.visible_camera or owner.indirect_only_get(view_layer=layer),
        "shadow visibility": not obj.visible_shadow,
        "Holdout": obj.is_holdout or owner.holdout_get(view_layer=layer),
        "Shadow Catcher": obj.is_shadow_catcher,
        "view layer's material override": layer.material_override,
    }
    return (("visibility", name) for name, is_set in settings.items() if is_set)


def _lamp_losses(obj: Any, matrix: Any, shadows: bool) -> Iterator[Loss]:
    lamp, _ = read_lamp(obj, matrix)
    if lamp is None or not any(lamp.color):
        return
    if read_viewer_lamp(obj, matrix)[0] is None:
        yield "area-lamp" if lamp.kind is LampKind.AREA else "negative-lamp", ""
        return
    if obj.light_linking.receiver_collection or obj.light_linking.blocker_collection:
        yield "light-linking", ""
    shadowed = lamp.casts_shadow and shadows
    if lamp.kind is LampKind.POINT and shadowed:
        yield "point-shadow", ""
    if lamp.kind is LampKind.SPOT:
        cone = round(2 * math.degrees(lamp.half_angle))
        if shadowed and cone > _SHADOWED_CONE:
            yield "spot-shadow", str(cone)
        if obj.data.use_square or not np.allclose(np.linalg.norm(lamp.axes, axis=1), 1, atol=0.01):
            yield "spot-shape", ""
