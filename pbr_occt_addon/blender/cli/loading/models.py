"""Imports a model file into an empty scene."""

import re
from pathlib import Path
from typing import Any

import bpy

from ....common import InputError
from ....formats.cad.signatures import KINDS
from ....formats.models import PREPARERS, prepare
from ....formats.models.gltf import ASPECT
from ....formats.models.model import Model, Polygons
from ....progress import finish
from ....scratch import scratch_folder
from ....sync.compat import gltf_extensions
from ...cad.import_operator import import_steps
from ..console import blender_silenced, progress_bar
from .foreign import IMPORTERS, import_foreign
from .materials import mend_height_maps, show_vertex_colors
from .polygons import add_polygons
from .reports import complaints, last_line

SUFFIXES = (*PREPARERS, *KINDS, *IMPORTERS)
_IMPORTERS = {
    ".gltf": ("import_scene", "gltf"),
    ".obj": ("wm", "obj_import"),
    ".stl": ("wm", "stl_import"),
}


def import_model(scene: Any, path: Path, fineness: str = "MEDIUM") -> list[str]:
    """Returns warnings. The scene has its picture's size already."""
    if path.suffix.lower() in KINDS:
        steps = import_steps(path, fineness, scene, scene.collection)
        return finish(steps, progress_bar("Importing"))[1]
    if path.suffix.lower() in PREPARERS:
        return _import_prepared(scene, path)
    with blender_silenced() as chatter:
        import_foreign(path)
        said = complaints(chatter())
    if not any(obj.type == "MESH" and len(obj.data.polygons) for obj in _all_objects()):
        raise InputError(f"{path}: holds no faces" + (f" ({said[0]})" if said else ""))
    return said


def _import_prepared(scene: Any, path: Path) -> list[str]:
    with scratch_folder() as scratch, blender_silenced() as chatter:
        model = prepare(path, scratch)
        warnings = model.warnings + _bring_in(scene, path, model)
        # The OBJ importer looks beside the copy first, even for an absolute path.
        misses = rf"(?m)^.*(?:Failed to open dir|Cannot load image).*{scratch.name}.*$"
        said = complaints(re.sub(misses, "", chatter()))
    objects = [obj for obj in scene.objects if obj.type == "MESH" and len(obj.data.polygons)]
    if not objects:
        causes = warnings + said
        raise InputError(f"{path}: holds no faces" + (f" ({causes[0]})" if causes else ""))
    if path.suffix.lower() not in (".gltf", ".glb"):  # whose materials say all that is meant
        show_vertex_colors([obj.data for obj in objects])
        mend_height_maps(objects)
    for camera in bpy.data.cameras:
        _fit_camera(camera, scene.render.resolution_x / scene.render.resolution_y)
    if model.extensions and (ignored := sorted(set(model.extensions) - gltf_extensions())):
        warnings.append(f"Blender's importer ignores {', '.join(ignored)}; it is shown without")
    return warnings + said


def _bring_in(scene: Any, path: Path, model: Model) -> list[str]:
    if isinstance(model.content, Polygons):
        return add_polygons(scene, path.stem, model.content)
    group, name = _IMPORTERS[model.content.suffix]
    try:
        getattr(getattr(bpy.ops, group), name)(filepath=str(model.content))
    except RuntimeError as error:
        cause = model.undecoded or f"cannot be read: {last_line(str(error))}"
        raise InputError(f"{path}: {cause}") from error
    return []


def _fit_camera(camera: Any, picture: float) -> None:
    """All that the file's camera sees stays in a picture of another shape."""
    aspect = camera.pop(ASPECT, None)
    if not aspect:
        return
    widening = max(aspect / picture, 1)
    camera.sensor_fit = "VERTICAL"
    if camera.type == "ORTHO":  # the importer's scale is that of the longer side
        camera.ortho_scale *= widening / max(aspect, 1)
    else:
        camera.sensor_height *= widening


def _all_objects() -> Any:
    """With the prototypes of instances, which are in no scene."""
    return bpy.data.objects
