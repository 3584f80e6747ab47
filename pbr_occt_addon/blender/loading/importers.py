"""The readers that end in one of Blender's importers, or in a mesh of our own."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

import bpy

from ...common import InputError
from ...formats.models.gltf import ASPECT
from ...formats.models.model import Model, Polygons
from ...scratch import scratch_folder
from ...sync.compat import gltf_extensions
from ..chatter import captured, complaints, last_line
from .job import Job
from .materials import mend_height_maps, show_vertex_colors
from .polygons import add_polygons


def read_as_it_is(operators: str, job: Job) -> list[str]:
    earlier = set(bpy.data.objects)
    with captured() as chatter:
        _call_first(operators, job.path)
        said = complaints(chatter())
    _new_meshes(earlier, said)
    return said


def read_prepared(prepare: Callable[[Path, Path], Model], operator: str, job: Job) -> list[str]:
    """`prepare` may write clean copies into a folder. They name images by their absolute paths."""
    earlier, settings = set(bpy.data.objects), job.scene.render
    with scratch_folder() as scratch, captured() as chatter:
        model = prepare(job.path, scratch)
        if isinstance(model.content, Polygons):
            model.warnings += add_polygons(job.scene, job.path.stem, model.content)
        else:
            _call_first(operator, model.content, model.undecoded)
        # The OBJ importer looks beside the copy first, even for an absolute path.
        misses = rf"(?m)^.*(?:Failed to open dir|Cannot load image).*{scratch.name}.*$"
        said = complaints(re.sub(misses, "", chatter()))
    objects = _new_meshes(earlier, model.warnings + said)
    if "gltf" not in operator:  # whose materials say all that is meant
        show_vertex_colors([obj.data for obj in objects])
        mend_height_maps(objects)
    for camera in bpy.data.cameras:
        _fit_camera(camera, settings.resolution_x / settings.resolution_y)
    if model.extensions and (ignored := sorted(set(model.extensions) - gltf_extensions())):
        said.insert(0, f"Blender's importer ignores {', '.join(ignored)}; it is shown without")
    return model.warnings + said


def _call_first(operators: str, path: Path, refusal: str = "") -> None:
    """The first of them that this Blender has."""
    for group, name in (each.split(".") for each in operators.split()):
        if name in dir(getattr(bpy.ops, group)):
            try:
                getattr(getattr(bpy.ops, group), name)(filepath=str(path))
            except RuntimeError as error:
                raise InputError(refusal or f"cannot be read: {last_line(str(error))}") from error
            return
    raise InputError(f"this Blender has no importer for {path.suffix} files")


def _new_meshes(earlier: set[Any], causes: list[str]) -> list[Any]:
    """With the prototypes of instances, which are in no scene."""
    made: list[Any] = [obj for obj in bpy.data.objects if obj not in earlier]
    if objects := [obj for obj in made if obj.type == "MESH" and len(obj.data.polygons)]:
        return objects
    raise InputError("holds no faces" + (f" ({causes[0]})" if causes else ""))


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
