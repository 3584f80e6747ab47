"""Reads objects' meshes and materials, and keeps them until they are said to have changed."""

from typing import Any
from weakref import WeakKeyDictionary

from ...scene.look import STANDARD, Look
from ...scene.material import Material
from ...scene.mesh import Mesh
from ...scene.notice import NEEDS_WORLD_SHADOWS, Notice
from ...scene.scene import Model
from ..materials import read_material, read_traced_material
from ..mesh.attributes import attribute_notices
from ..mesh.reader import Given, read_mesh
from ..occt.lamps import read_viewer_lamp
from ..occt.surface import read_viewer_material
from ..sections.planes import UNCUT
from .glow import Glow, read_glow
from .lamps import read_lamp
from .properties import property_values
from .reslotting import is_reslotting
from .visibility import visible_rays

_NO_MATERIAL = 0  # no datablock has this session_uid
_MATERIAL_READERS = {
    Look.STANDARD: read_material,
    Look.OCCT_VIEWER: read_viewer_material,
    Look.REALISTIC: read_traced_material,
}
_UNDRAWN = {
    "CURVES": "hair curves are not drawn; turn them into a mesh",
    "POINTCLOUD": "point clouds are not drawn; instance a mesh on the points",
    "VOLUME": "volumes are not drawn",
}


class ModelReader:
    def __init__(self, look: Look = STANDARD) -> None:
        self.as_exported = as_exported = (
            look.as_exported
        )  # glTF has no holdouts, ray visibility or overrides
        self.read_lamp = read_viewer_lamp if as_exported else read_lamp
        self._read_material = _MATERIAL_READERS[look]
        self.materials: dict[int, Material] = {}
        self.names: WeakKeyDictionary[Mesh, str] = WeakKeyDictionary()  # of an object with each
        self.glows: dict[int, Glow] = {}  # for each of `materials`
        self.override: Any = None  # the view layer's material, valid during one update
        # By the object, its instancer, the mesh's address, and what was asked of it.
        self._meshes: dict[tuple[Any, ...], Mesh | None] = {}
        self._earlier_meshes: dict[tuple[Any, ...], Mesh | None] = {}
        self._by_address: dict[tuple[Any, ...], Mesh | None] = {}
        # The same without the instancer, and without the address, which a new material changes.
        self._reslotted: dict[tuple[Any, ...], Mesh | None] = {}

    def forget_geometry(self, uids: set[int]) -> None:
        """Begin an update, in which these objects' meshes are new."""
        self._by_address = {}
        same = self._meshes.items() if is_reslotting.get() else ()
        self._reslotted = {(key[0], *key[3:]): mesh for key, mesh in same if key[0] == key[1]}
        if uids:
            self._meshes = {
                key: mesh
                for key, mesh in self._meshes.items()
                if key[0] not in uids and key[1] not in uids
            }

    def forget_frames(self) -> None:
        """Before a walk at another frame. Blender reports no update of an image sequence."""
        self.materials = {
            key: it for key, it in self.materials.items() if not (it.traced or it).has_sequence
        }

    def begin_walk(self) -> None:
        self._earlier_meshes, self._meshes = self._meshes, {}

    def end_walk(self, models: list[Model | None]) -> None:
        """Drop what the walk did not meet: nobody reports changes to it any more."""
        self._earlier_meshes = {}
        used = {key for model in models if model for key in model.materials}
        self.materials = {key: it for key, it in self.materials.items() if key in used}
        self.glows = {key: self.glows[key] for key in self.materials}

    def refresh_material(self, material: Any) -> bool:
        """Returns whether it now needs other data from its meshes."""
        old = self.materials.get(material.original.session_uid)
        if old is None:
            return False
        new = self.materials[material.original.session_uid] = self._read_material(material)
        self.glows[material.original.session_uid] = read_glow(material)
        return new.needs != old.needs

    def read(self, obj: Any, owner: Any, own: Given | None = None) -> Model | None:
        """`owner` is the object's instancer, or else the object. `own` is what an instance has."""
        keys = [self._key(slot.material) for slot in obj.material_slots] or [self._key(None)]
        needs = tuple(sorted({need for key in keys for need in self.materials[key].needs}))
        given = property_values(obj, owner, needs) | (own or {})
        address = obj.data.as_pointer(), needs, len(keys), *given.values()
        key = obj.original.session_uid, owner.original.session_uid, *address
        if key in self._earlier_meshes:
            self._meshes[key] = self._earlier_meshes[key]
        elif key not in self._meshes:
            if address not in self._by_address:
                is_plain = self._reslotted and key[0] == key[1] and not obj.modifiers
                same = self._reslotted.get((key[0], *address[1:])) if is_plain else None
                self._by_address[address] = same or read_mesh(obj, needs, len(keys), given)
                if found := self._by_address[address]:
                    self.names[found] = obj.name
            self._meshes[key] = self._by_address[address]
        mesh = self._meshes[key]
        if mesh is None:
            return None
        materials = tuple(keys[slot] for slot in mesh.parts)
        if self.as_exported:
            return Model(mesh, materials)
        switches = obj.is_holdout, obj.is_shadow_catcher, bool(owner.get(UNCUT) or obj.get(UNCUT))
        return Model(mesh, materials, visible_rays(obj), *switches)

    def _key(self, material: Any) -> int:
        material = material if self.as_exported else self.override or material
        key = material.original.session_uid if material else _NO_MATERIAL
        if key not in self.materials:
            self.materials[key] = self._read_material(material)
            self.glows[key] = read_glow(material)
        return key


def object_notices(obj: Any, model: Model | None = None) -> list[Notice]:
    problems = []
    if obj.type in _UNDRAWN and _has_points(obj):
        problems.append(_UNDRAWN[obj.type])
    elif obj.type == "MESH":
        for system in obj.particle_systems:
            if system.settings.type == "HAIR" and system.settings.render_type == "PATH":
                problems.append("particle hair is not drawn")
    notices = [Notice.of("Object", obj.name, problem) for problem in problems]
    if obj.type == "MESH" and obj.is_shadow_catcher:
        message = "a shadow catcher is not drawn without World Shadows"
        notices.append(Notice.of("Object", obj.name, message, True, kind=NEEDS_WORLD_SHADOWS))
    for need in model.mesh.attributes if model else ():
        notices += attribute_notices(obj, obj.data, need)
    return notices


def _has_points(obj: Any) -> bool:
    return obj.type == "VOLUME" or len(obj.data.points) > 0
