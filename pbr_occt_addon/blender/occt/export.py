"""Writes what an OCCT application needs to show the scene."""

import json
from pathlib import Path
from typing import Any

import bpy

from ...common import InputError
from ...formats.atomic import refuse_overwriting, staged_folder, write_files
from ...formats.draw_script import draw_script
from ...formats.exr import exr_steps
from ...ibl.progress import Steps, between
from ...sync.environment.color import scene_to_rec709, transform
from ...sync.occt.description import describe_camera, describe_lamps
from ...sync.occt.world import packed_sky
from ...sync.world.reader import WorldPlan, read_world
from ..cli.scenes import files_in_use
from ..properties import world_of
from .lighting import sky_steps
from .render_graph import with_render_graph
from .stand_ins import StandIns

FORMAT_VERSION = 1
FILES = MODEL, CUBE_MAP, SCENE, SCRIPT = "model.glb", "cubemap.exr", "scene.json", "view.tcl"


def export_steps(context: Any, folder: Path, inputs: tuple[Path, ...] = ()) -> Steps[None]:
    """All of `FILES` or none. `context` is used only before the first step ends."""
    if context.scene.camera is None or context.scene.camera.type != "CAMERA":
        raise InputError(f'Scene "{context.scene.name}": has no camera; add one')
    inputs = (*inputs, *files_in_use(), *map(Path, filter(None, [bpy.data.filepath])))
    refuse_overwriting((folder / name for name in FILES), inputs)
    with staged_folder(folder, inputs) as stage:
        model, scene, plan = _read(context, stage)
        yield 0.4
        sky = yield from between(0.4, 0.7, sky_steps(plan.light))
        packed = yield from between(0.7, 0.9, packed_sky(sky))
        packed = transform(packed, scene_to_rec709())
        cube_map = yield from between(0.9, 1, exr_steps(packed))
        texts = {SCENE: json.dumps(scene, indent=2) + "\n", SCRIPT: draw_script(scene)}
        files = {name: text.encode() for name, text in texts.items()}
        write_files(stage, {MODEL: model, CUBE_MAP: cube_map, **files})


def _read(context: Any, scratch: Path) -> tuple[bytes, dict[str, Any], WorldPlan]:
    scene, stand_ins = context.scene, StandIns()

    def read(depsgraph: Any) -> tuple[dict[str, Any], WorldPlan]:
        stand_ins.copy_from(depsgraph)
        return _describe(scene, depsgraph), read_world(world_of(depsgraph))

    try:
        description, plan = with_render_graph(context, read)
        if plan.unreadable:
            raise InputError(plan.unreadable[0])
        if not stand_ins:
            raise InputError(f'Scene "{scene.name}": has no faces to export')
        return stand_ins.as_glb(context, scratch), description, plan
    finally:
        stand_ins.remove()


def _describe(scene: Any, depsgraph: Any) -> dict[str, Any]:
    settings = scene.render
    sides = settings.resolution_x, settings.resolution_y
    return {
        "format": "pbr-occt scene",
        "version": FORMAT_VERSION,
        "size": [max(side * settings.resolution_percentage // 100, 1) for side in sides],
        "gltf": MODEL,
        "cubemap": CUBE_MAP,
        "ambient": 1,
        "background": not settings.film_transparent,
        "camera": describe_camera(scene.camera.evaluated_get(depsgraph), depsgraph, settings),
        "lights": describe_lamps(depsgraph, scene.pbr_occt.use_shadows),
    }
