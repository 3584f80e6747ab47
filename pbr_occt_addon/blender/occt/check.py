"""Everything in a scene that OCCT will drop or change."""

from collections.abc import Iterator
from typing import Any

from ...progress import Steps, between
from ...sync.environment.color import is_rec709
from ...sync.occt.check.objects import object_findings
from ...sync.occt.check.rules import Finding
from ...sync.occt.check.world import cube_findings
from ...sync.occt.world import packed_sky
from ...sync.world.reader import WorldPlan, read_world
from ..properties import world_of
from .lighting import sky_steps
from .render_graph import with_render_graph


def check_steps(context: Any) -> Steps[list[Finding]]:
    """`context` is used only before the first step ends."""
    scene = context.scene

    def read(depsgraph: Any) -> tuple[Any, ...]:
        world = world_of(depsgraph)
        plan = read_world(world)
        return scene_findings(scene, depsgraph, plan), plan, world and world.name_full

    findings, plan, name = with_render_graph(context, read)
    yield 0.1
    sky = yield from between(0.1, 0.6, sky_steps(plan.light))
    packed = yield from between(0.6, 0.9, packed_sky(sky))
    return findings + (yield from between(0.9, 1, cube_findings(packed, name)))


def scene_findings(scene: Any, depsgraph: Any, plan: WorldPlan) -> list[Finding]:
    """All but those that need the world's pixels."""
    world = world_of(depsgraph)
    name = world and world.name_full
    findings = object_findings(depsgraph, scene.pbr_occt.use_shadows)
    findings += _camera_findings(scene)
    if not is_rec709():
        findings.append(Finding("working-space", "Scene", scene.name_full))
    findings += [Finding("world", "World", name, notice.message) for notice in plan.notices]
    skies = {(it.key, it.sky.color, it.sky.rotation) for it in (plan.light, plan.background)}
    if not scene.render.film_transparent and len(skies) > 1:
        findings.append(Finding("background", "World", name))
    return findings


def _camera_findings(scene: Any) -> Iterator[Finding]:
    camera, settings = scene.camera, scene.render
    if camera is None or camera.type != "CAMERA":
        return
    lens = camera.data
    features = {
        "shift": lens.shift_x or lens.shift_y,
        "pixel aspect": settings.pixel_aspect_x != settings.pixel_aspect_y,
        "depth of field": lens.dof.use_dof,
        "panoramic or custom lens": lens.type not in ("PERSP", "ORTHO"),
    }
    for feature in filter(features.get, features):
        yield Finding("camera", "Camera", camera.name_full, feature, objects=(camera.name_full,))
