"""Final renders and previews."""

from functools import partial
from typing import Any

import bpy
import numpy as np

from ...common import Cancelled, GpuUnavailableError, Progress, UserError, cause_of
from ...progress import Runner
from ...render.final_frame import PASSES, FinalRenderer, tiles
from ...render.pipelines.pipeline import StartOver
from ...scene.notice import Notice, for_options
from ...scene.sunlight import sunlight_notices
from ...scene.view import View
from ...scene.world import World
from ...sync.images import gpu_texture, stack_textures
from ...sync.objects.cameras import camera_notices, render_region, render_views
from ...sync.scene_reader import SceneReader
from ..gpu.context import gpu_problem
from ..lighting.final import final_world
from ..occt.lighting import final_viewer_world
from ..occt.view_transform import view_notices
from ..properties import read_options, world_of
from . import main_thread, notices

_renderers: dict[bool, FinalRenderer] = {}  # previews have their own, so as not to evict the scene


def render(engine: Any, depsgraph: Any) -> None:
    try:
        if problem := gpu_problem():
            raise GpuUnavailableError(problem)
        _render(engine, depsgraph)
    except Cancelled:
        engine.update_stats("", "Cancelled")
    except (UserError, MemoryError) as error:
        main_thread.post(release)  # what a failed frame left half made must not reach the next
        engine.report({"ERROR"}, cause_of(error))
        engine.error_set(cause_of(error))
    except Exception as error:  # Blender would only print it, and then save an empty picture
        engine.report({"ERROR"}, f"the engine failed, which is a bug: {error!r}")
        raise


def release() -> None:
    _renderers.clear()


def _render(engine: Any, depsgraph: Any) -> None:
    scene = depsgraph.scene_eval
    on_gpu = partial(main_thread.call, is_cancelled=engine.test_break)
    baking = _progress(engine, "Baking the world's light")
    options = read_options(scene, engine.is_preview)
    bake = final_viewer_world if options.look.as_exported else final_world
    world = bake(scene, world_of(depsgraph), baking, on_gpu)
    content = SceneReader(options.look).update(depsgraph)
    camera = (engine.camera_override or scene.camera).evaluated_get(depsgraph)
    found = {*content.notices, *world.notices, *camera_notices(camera, scene.render)}
    found.update(view_notices(scene))
    if isinstance(world, World):
        found.update(sunlight_notices(content, world))

    # Taken out while in use, since several previews may render at once.
    renderer = _renderers.pop(engine.is_preview, None) or FinalRenderer(gpu_texture)

    def draw_views() -> None:
        on_gpu(partial(stack_textures, content.materials.values()))
        for view in render_views(engine, camera, depsgraph):
            view = on_gpu(partial(renderer.prepare, content, world, options, view))
            found.update(_draw(engine, depsgraph, renderer, view, on_gpu))

    try:
        try:
            draw_views()
        except StartOver:
            draw_views()
        shown = for_options([*found, *renderer.pipeline.notices], renderer.pipeline.options)
    finally:
        main_thread.post(renderer.release_targets)
        _renderers[engine.is_preview] = renderer
    engine.update_progress(1.0)
    if not engine.is_preview:
        for notice in notices.publish_render(depsgraph, shown):
            engine.report({"WARNING"}, str(notice))


def _draw(
    engine: Any, depsgraph: Any, renderer: FinalRenderer, view: View, on_gpu: Runner
) -> list[Notice]:
    scene, layer = depsgraph.scene_eval, depsgraph.view_layer_eval
    found: list[Notice] = []
    left, bottom, *size = render_region(scene.render, view.width, view.height)
    parts, samples = list(tiles(*size)), scene.pbr_occt.samples
    progress = _progress(engine, "Rendering")
    for index, (x, y, width, height) in enumerate(parts):
        tile = view.cropped(left + x, bottom + y, width, height)
        steps, done = renderer.expose(tile, samples), 0.0
        while done is not None:
            progress((index + done) / len(parts))
            done = on_gpu(partial(next, steps, None))
        pixels = on_gpu(
            partial(renderer.read_passes, tile, layer.use_pass_z or layer.use_pass_normal)
        )
        found += _deliver(engine, layer, (x, y, width, height), pixels)
    return found


def _deliver(
    engine: Any, layer: Any, tile: tuple[int, ...], pixels: dict[str, Any]
) -> list[Notice]:
    result = engine.begin_result(*tile, layer=layer.name, view=engine.active_view_get())
    passes = result.layers[0].passes
    undrawn = [each.name for each in passes if each.name not in PASSES]
    for each in passes:
        if each.name in pixels:
            each.rect.foreach_set(np.ascontiguousarray(pixels[each.name]).ravel())
    engine.end_result(result)
    return [Notice.of("Pass", name, "is not drawn") for name in undrawn]


def _progress(engine: Any, label: str) -> Progress:
    def report(fraction: float) -> None:
        if engine.test_break():
            raise Cancelled
        engine.update_progress(fraction)
        notices.watcher(label, fraction)
        if not bpy.app.background:  # there, each call prints a line
            engine.update_stats("", f"{label}: {fraction:.0%}")

    return report
