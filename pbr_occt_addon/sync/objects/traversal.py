"""One walk over everything that the dependency graph shows."""

from array import array
from typing import Any

import numpy as np

from ...common import Array
from ...render.counters import counters
from ...scene.lamp import Lamp
from ...scene.notice import Notice
from ...scene.scene import INSTANCE_SHAPE, Model, Ray
from ..mesh.reader import Given
from .instance_attributes import InstanceAttributes
from .instances import instance_randoms, matrix_rows, object_traits
from .models import ModelReader, object_notices
from .properties import custom_numbers
from .visibility import visible_rays

_SKIPPED = -1


class Traversal:
    """A *source* is an object's mesh under one instancer. It may have many instances."""

    def __init__(self, depsgraph: Any, reader: ModelReader, space: Any) -> None:
        counters["scene_walks"] += 1
        self.models: list[Model | None] = []  # one for each source
        self.lamps: list[Lamp | None] = []
        self.notices: dict[int, list[Notice]] = {}  # by object
        self.own_meshes: dict[int, tuple[int, int]] = {}  # object -> its source and instance
        self.switches: dict[int, tuple[Any, ...]] = {}
        self.own_lamps: dict[int, int] = {}
        self.entangled: set[int] = set()  # instancers, and what they instance
        self._traits: list[tuple[float, ...]] = []
        # Sources whose instances have values of their own, and the source for each of those.
        self._varied: dict[int, InstanceAttributes] = {}
        self._variants: dict[tuple[Any, ...], int] = {}
        reader.begin_walk()
        self.source_of, self.instances = self._walk(depsgraph, reader, space)
        reader.end_walk(self.models)

    def note(self, uid: int, notices: list[Notice]) -> None:
        if notices:
            self.notices[uid] = notices
        else:
            self.notices.pop(uid, None)

    def _walk(self, depsgraph: Any, reader: ModelReader, space: Any) -> tuple[Array, Array]:
        sources: dict[tuple[int, int, int], int] = {}
        source_of, rows = array("i"), array("f")
        copies, random_ids = array("i"), []
        layer = depsgraph.view_layer
        for item in depsgraph.object_instances:
            obj, parent = item.object, item.parent
            data = obj.data
            if data is None:
                continue
            uid = obj.original.session_uid  # an evaluated copy has none of its own
            key = uid, parent.original.session_uid if parent else uid, data.as_pointer()
            source = sources.get(key)
            if source is None:
                if not item.show_self or (space and not _shown(parent or obj, space)):
                    source = _SKIPPED
                elif obj.type == "LIGHT":
                    self._add_lamp(item, key, reader)
                    continue
                else:
                    source = self._add_source(obj, parent, reader, layer)
                sources[key] = source
                if parent:
                    self.entangled.update(key[:2])
            if source == _SKIPPED:
                continue
            if parent:
                if source in self._varied:
                    source = self._variant(source, item, reader, layer)
                copies.append(len(source_of))
                random_ids.append(item.random_id)
            else:
                self.own_meshes[uid] = source, len(source_of)
                self.switches[uid] = object_switches(obj) if space else ()
            source_of.append(source)
            rows.extend(matrix_rows(item.matrix_world))

        traits = np.array(self._traits, np.float32).reshape(-1, 8)[np.array(source_of, int)]
        traits[np.array(copies, int), 4] = instance_randoms(random_ids)
        instances = np.hstack([np.array(rows, np.float32).reshape(-1, 12), traits])
        return np.array(source_of, int), instances.reshape(-1, *INSTANCE_SHAPE)

    def _add_source(self, obj: Any, parent: Any, reader: ModelReader, layer: Any) -> int:
        # Curves, text and metaballs appear a second time, as an instance of their mesh.
        model = read_model(obj, parent or obj, reader, layer) if obj.type == "MESH" else None
        notices = object_notices(obj, model)
        if parent and model:
            attributes = InstanceAttributes(parent, model.mesh)
            notices += attributes.notices
            if attributes.needs:
                self._varied[len(self.models)] = attributes
        if notices:
            self.notices[obj.original.session_uid] = notices
        if obj.type != "MESH":
            return _SKIPPED
        self.models.append(model)
        self._traits.append(object_traits(obj))
        return len(self.models) - 1

    def _variant(self, source: int, item: Any, reader: ModelReader, layer: Any) -> int:
        attributes = self._varied[source]
        values = attributes.values_of(item)
        if (source, values) not in self._variants:
            self._variants[source, values] = len(self.models)
            own = dict(zip(attributes.needs, values, strict=False))
            self.models.append(read_model(item.object, item.parent, reader, layer, own))
            self._traits.append(self._traits[source])
        return self._variants[source, values]

    def _add_lamp(self, item: Any, key: tuple[int, int, int], reader: ModelReader) -> None:
        lamp, notices = reader.read_lamp(item.object, item.matrix_world)
        self.note(key[0], notices)
        if item.is_instance:
            self.entangled.update(key[:2])
        else:
            self.own_lamps[key[0]] = len(self.lamps)
        self.lamps.append(lamp)


def read_model(
    obj: Any, owner: Any, reader: ModelReader, layer: Any, own: Given | None = None
) -> Model | None:
    """The object's model, with what the view layer's collections say of its owner."""
    model = reader.read(obj, owner, own)
    if reader.as_exported:
        return model
    original = owner.original
    if model and original.holdout_get(view_layer=layer):
        return model._replace(holdout=True)
    if model and original.indirect_only_get(view_layer=layer):
        return model._replace(rays=model.rays & ~Ray.CAMERA, is_catcher=False)
    return model


def object_switches(obj: Any) -> tuple[Any, ...]:
    """All that matters of an object besides its transform, mesh and materials."""
    rays = visible_rays(obj), obj.is_holdout, obj.is_shadow_catcher
    return obj.name, obj.color[:], obj.pass_index, obj.hide_viewport, rays, custom_numbers(obj)


def _shown(obj: Any, space: Any) -> bool:
    """Local View, local collections, and the viewport's filter of object types."""
    return obj.visible_in_viewport_get(space)
