"""Scenes that have slowed the tracer, each in several forms that should cost about the same."""

from collections.abc import Iterator
from typing import Any

import bpy
from mathutils import Matrix

from tests.support import build

from . import pictures


def far_things() -> Iterator[str]:
    """Bolts of 6 mm. It yields the name of each form, once the scene has it."""
    scene = _small(pictures.build("dense_assembly"))
    for each in scene.objects:
        each.matrix_world = Matrix.Scale(0.05, 4) @ each.matrix_world
    scene.camera.scale, scene.camera.data.clip_start = (1, 1, 1), 0.01
    yield "plain"
    floor = scene.objects["Plane"]
    floor.scale = (1000 / 30,) * 3
    yield "a floor of 1 km"
    floor.scale = (0.05,) * 3
    build.link("Stray", scene.objects["Cube"].data, (1000, 0, 0))
    yield "a stray box 1 km away"
    bpy.ops.object.select_by_type(type="MESH")
    bpy.context.view_layer.objects.active = floor
    bpy.ops.object.join()
    yield "all that as one mesh"


def plates() -> Iterator[str]:
    _small(pictures.build("sunny_matte"))
    material = build.pbr(Alpha=0.5)
    for count in range(1, 13):
        build.primitive("plane", material, size=12, location=(0, 0, 2 + 0.02 * count))
        if count in (1, 6, 12):
            yield f"{count} half-clear plates" if count > 1 else "plain"


def _small(scene: Any) -> Any:
    scene.render.resolution_percentage = 40
    pictures.choose(scene, pictures.OURS)
    return scene
