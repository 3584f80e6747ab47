"""Writes what an OCCT application needs to show the scene."""

import json
from pathlib import Path
from typing import Any, NamedTuple

import bpy

from ...common import InputError
from ...formats.atomic import refuse_overwriting, staged_folder, write_files
from ...formats.draw_script import draw_script
from ...formats.exr import exr_steps
from ...progress import Steps, between
from ...sync.environment.color import scene_to_rec709
from ...sync.environment.pixels import transform
from ...sync.occt.check.world import cube_findings
from ...sync.occt.description import describe_camera, describe_lamps
from ...sync.occt.world import packed_sky
from ...sync.world.reader import WorldPlan, read_world
from ..loading.formats import files_in_use
from ..properties import world_of
from .check import scene_findings
from .lighting import sky_steps
from .mend.mender import Mender
from .mend.report import Outcome
from .render_graph import with_render_graph
from .stand_ins import StandIns

FORMAT_VERSION = 1
FILES = MODEL, CUBE_MAP, SCENE, SCRIPT = "model.glb", "cubemap.exr", "scene.json", "view.tcl"


class _Reading(NamedTuple):
    description: dict[str, Any]
    plan: WorldPlan
    world_name: str
    mender: Mender | None


def export_steps(
    context: Any, folder: Path, inputs: tuple[Path, ...] = (), mend: bool = False
) -> Steps[list[Outcome]]:
    """All of `FILES` or none. `context` is used only before the first step ends."""
    if context.scene.camera is None or context.scene.camera.type != "CAMERA":
        raise InputError(f'Scene "{context.scene.name}": has no camera; add one')
    inputs = (*inputs, *files_in_use(), *map(Path, filter(None, [bpy.data.filepath])))
    refuse_overwriting((folder / name for name in FILES), inputs)
    with staged_folder(folder, inputs) as stage:
        stand_ins = StandIns()
        try:
            scene, plan, world_name, mender = _read(context, stand_ins, mend)
            if mender:
                yield from between(0.05, 0.35, mender.bake_steps())
                context = bpy.context
            model = stand_ins.as_glb(context, stage)
        finally:
            stand_ins.remove()
        yield 0.4
        sky = yield from between(0.4, 0.7, sky_steps(plan.light))
        packed = yield from between(0.7, 0.85, packed_sky(sky))
        outcomes = []
        if mender:
            of_world = yield from between(0.85, 0.9, cube_findings(packed, world_name))
            outcomes = mender.outcomes(of_world)
        packed = transform(packed, scene_to_rec709())
        cube_map = yield from between(0.9, 1, exr_steps(packed))
        texts = {SCENE: json.dumps(scene, indent=2) + "\n", SCRIPT: draw_script(scene)}
        files = {name: text.encode() for name, text in texts.items()}
        write_files(stage, {MODEL: model, CUBE_MAP: cube_map, **files})
    return outcomes


def _read(context: Any, stand_ins: StandIns, mend: bool) -> _Reading:
    scene = context.scene

    def read(depsgraph: Any) -> _Reading:
        world = world_of(depsgraph)
        plan = read_world(world)
        mender = Mender(scene_findings(scene, depsgraph, plan)) if mend else None
        stand_ins.copy_from(depsgraph, mender)
        return _Reading(_describe(scene, depsgraph, mend), plan, world and world.name_full, mender)

    reading = with_render_graph(context, read)
    if reading.plan.unreadable:
        raise InputError(reading.plan.unreadable[0])
    if not stand_ins:
        raise InputError(f'Scene "{scene.name}": has no faces to export')
    return reading


def _describe(scene: Any, depsgraph: Any, mend: bool) -> dict[str, Any]:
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
        "lights": describe_lamps(depsgraph, scene.pbr_occt.use_shadows, mend),
    }
