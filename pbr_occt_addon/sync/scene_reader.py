"""Keeps a `Scene` in step with a dependency graph, at the cost of what changed."""

import itertools
from dataclasses import replace
from typing import Any

import bpy
import numpy as np

from ..scene.lamp import MAX_LAMPS
from ..scene.look import STANDARD, Look
from ..scene.notice import Notice
from ..scene.scene import INSTANCE_SHAPE, Scene
from .mesh.columns import column
from .objects.glow import glow_notices
from .objects.instances import group_instances, is_mirrored, matrix_rows, object_traits
from .objects.models import ModelReader, object_notices
from .objects.traversal import Traversal, object_switches, read_model
from .sections.cutter import Cutter
from .sections.planes import read_planes, sections_of
from .settings import setting_notices
from .world.studio_lights import uses_scene

_revisions = itertools.count(1)
_MANY = 300  # objects
_NEVER_DRAWN = {"CAMERA", "EMPTY", "ARMATURE", "LATTICE", "SPEAKER", "LIGHT_PROBE"}


class SceneReader:
    def __init__(self, look: Look = STANDARD) -> None:
        self.scene = self._whole = Scene(image_revision=next(_revisions))
        self._cutter = Cutter()
        self._models = ModelReader(look)
        self._traversal: Traversal | None = None
        self._order = np.empty(0, int)
        self._frame: float | None = None
        self._regroup = self._owes_walk = False

    @property
    def is_draft(self) -> bool:
        """Whether an update that may not draft could give another scene."""
        return self._owes_walk or self._cutter.is_draft

    def update(self, depsgraph: Any, space: Any = None, may_draft: bool = False) -> Scene:
        """The same object as before if nothing in it changed. A draft keeps up with a drag."""
        if may_draft and self._only_many_moved(depsgraph):
            self._read_places(depsgraph)
        else:
            self._read_changes(depsgraph, space, self._owes_walk and not may_draft)
        self._whole = self._assemble(depsgraph, not space or uses_scene(space.shading, "lights"))
        if depsgraph.id_type_updated("IMAGE"):
            self._whole = replace(self._whole, image_revision=next(_revisions))
        planes = () if self._models.as_exported else read_planes(depsgraph)
        is_hatched = bool(planes) and depsgraph.scene_eval.pbr_occt.use_hatching
        names = self._models.names
        self.scene = self._cutter.cut(self._whole, planes, is_hatched, names, may_draft)
        return self.scene

    def _only_many_moved(self, depsgraph: Any) -> bool:
        """The scene itself may have changed too, as it does under the explode slider."""
        is_same_frame = self._frame == depsgraph.scene_eval.frame_current_final
        if not (is_same_frame and self._traversal and not self._traversal.entangled):
            return False
        updates = depsgraph.updates
        others = (it.id for it in updates if it.is_updated_geometry or not it.is_updated_transform)
        return len(updates) >= _MANY and all(isinstance(it, bpy.types.Scene) for it in others)

    def _read_places(self, depsgraph: Any) -> None:
        """Of all meshes at once. A viewport's graph has written them back to the originals."""
        traversal, objects = self._traversal, depsgraph.scene.objects
        assert traversal
        matrices = column(objects, "matrix_world", 16).reshape(-1, 4, 4).swapaxes(1, 2)[:, :3]
        uids = column(objects, "session_uid", 1, np.int32).ravel().tolist()
        places = np.array([traversal.own_meshes.get(uid, (0, -1))[1] for uid in uids], int)
        matrices, places = matrices[places >= 0], places[places >= 0]
        is_turned = not np.array_equal(matrices[..., :3], traversal.instances[places, :3, :3])
        self._regroup |= is_turned or not np.isfinite(matrices).all()
        traversal.instances[places, :3], self._owes_walk = matrices, True

    def _read_changes(self, depsgraph: Any, space: Any, walk: bool) -> None:
        updates: list[tuple[Any, bool, bool]] = [
            (update.id, update.is_updated_geometry, update.is_updated_transform)
            for update in (depsgraph.updates if self._traversal else ())
        ]
        objects: list[tuple[Any, bool]] = [
            (block, reshaped)
            for block, reshaped, moved in updates
            if isinstance(block, bpy.types.Object) and (reshaped or moved or self._switched(block))
        ]
        self._models.forget_geometry({obj.original.session_uid for obj, new in objects if new})
        self._models.override = depsgraph.view_layer_eval.material_override
        frame, self._frame = self._frame, depsgraph.scene_eval.frame_current_final
        if frame != self._frame:
            walk = True
            self._models.forget_frames()
        for block, *_ in updates:
            if isinstance(block, bpy.types.Material):
                walk |= self._models.refresh_material(block)
            walk |= isinstance(block, bpy.types.Scene | bpy.types.Collection)
        if walk or not all(self._patch(obj, new, depsgraph) for obj, new in objects):
            self._traversal = Traversal(depsgraph, self._models, space)
            self._regroup, self._owes_walk = True, False
        self._models.override = None

    def _switched(self, obj: Any) -> bool:
        """Editing a material reports all its users as changed, which few are."""
        assert self._traversal
        return self._traversal.switches.get(obj.original.session_uid) != object_switches(obj)

    def _patch(self, obj: Any, new_geometry: bool, depsgraph: Any) -> bool:
        """Update one object in place. False if the change may reach beyond it."""
        traversal, uid = self._traversal, obj.original.session_uid
        assert traversal
        if uid in traversal.entangled or obj.is_instancer or obj.hide_viewport:
            return False
        if uid in traversal.own_lamps:
            lamp, notices = self._models.read_lamp(obj, obj.matrix_world)
            traversal.lamps[traversal.own_lamps[uid]] = lamp
            traversal.note(uid, notices)
            return True
        if uid not in traversal.own_meshes:
            return obj.type in _NEVER_DRAWN
        if new_geometry and any(it.type in ("NODES", "PARTICLE_SYSTEM") for it in obj.modifiers):
            return False  # it may have begun to make instances
        source, index = traversal.own_meshes[uid]
        model = read_model(obj, obj, self._models, depsgraph.view_layer)
        row = np.reshape(matrix_rows(obj.matrix_world) + object_traits(obj), INSTANCE_SHAPE)
        both = np.array([row, traversal.instances[index]])
        self._regroup |= model != traversal.models[source] or not np.isfinite(both).all()
        self._regroup = self._regroup or len(set(is_mirrored(both))) > 1
        traversal.models[source], traversal.instances[index] = model, row
        traversal.switches[uid] = object_switches(obj)
        traversal.note(uid, object_notices(obj, model))
        return True

    def _assemble(self, depsgraph: Any, with_lamps: bool) -> Scene:
        traversal, old = self._traversal, self._whole
        assert traversal
        groups = old.groups
        if self._regroup:
            groups, self._order = group_instances(
                traversal.models, traversal.source_of, traversal.instances
            )
            self._regroup = False
        instances = traversal.instances.take(self._order, axis=0)
        materials = self._models.materials
        lamps = tuple(lamp for lamp in traversal.lamps if lamp and with_lamps)
        notices = {notice for some in traversal.notices.values() for notice in some}
        notices.update(notice for material in materials.values() for notice in material.notices)
        if self._models.as_exported and sections_of(depsgraph.scene_eval.original):
            notices.add(Notice("Scene", "sections are not exported, so this look shows none"))
        if not self._models.as_exported:
            notices.update(setting_notices(depsgraph))
            has_lamp = any(any(lamp.color) for lamp in lamps)
            notices.update(glow_notices(self._models.glows.values(), has_lamp, depsgraph))
        if len(lamps) > MAX_LAMPS:
            message = f"only the brightest {MAX_LAMPS} of its {len(lamps)} lamps are drawn"
            notices.add(Notice("Scene", message, needs_rays=not self._models.as_exported))
            lamps = tuple(sorted(lamps, key=lambda it: (bool(it.kind), -abs(sum(it.color)))))

        # What is equal stays identical, which is how the renderer tells what to leave alone.
        changes: dict[str, Any] = {}
        if groups is not old.groups and groups != old.groups:
            changes["groups"] = groups
        if not np.array_equal(instances, old.instances):
            changes["instances"] = instances
        if self._order is not old.ranks and not np.array_equal(self._order, old.ranks):
            changes["ranks"] = self._order
        if materials != old.materials:
            changes["materials"] = dict(materials)
        if lamps != old.lamps + old.further_lamps:
            changes |= {"lamps": lamps[:MAX_LAMPS], "further_lamps": lamps[MAX_LAMPS:]}
        if notices != set(old.notices):
            changes["notices"] = tuple(sorted(notices))
        return replace(old, **changes) if changes else old
