"""Single measurements, each in a process of its own: `python -m benchmarks.probes NAME ARG...`."""

import json
import os
import re
import statistics
import sys
import time
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

import bpy
import numpy as np

import pbr_occt_addon
from pbr_occt_addon.blender.gpu.context import ensure_gpu
from pbr_occt_addon.blender.lighting.final import final_world
from pbr_occt_addon.blender.properties import read_options
from pbr_occt_addon.progress import finish
from pbr_occt_addon.render.counters import counters
from pbr_occt_addon.render.film import Film
from pbr_occt_addon.render.gpu.blocks import HALF_CEILING
from pbr_occt_addon.render.gpu.textures import framebuffer, new_texture
from pbr_occt_addon.render.pipelines import PIPELINES
from pbr_occt_addon.render.pipelines.realistic import RealisticPipeline
from pbr_occt_addon.sync.images import gpu_texture
from pbr_occt_addon.sync.objects.cameras import camera_view
from pbr_occt_addon.sync.scene_reader import SceneReader

from . import hard_scenes, pictures, scenes

MARK = "result: "


def build(name: str, size: str, path: str) -> None:
    scenes.save(name, int(size), Path(path))


def gallery_f12(name: str, renderer: str, is_warm: str) -> dict[str, float]:
    """The picture that was timed is kept, to be judged."""
    scene = pictures.build(name)
    pictures.choose(scene, renderer)
    if int(is_warm):
        scene.render.resolution_percentage = 30
        bpy.ops.render.render()
    scene.render.resolution_percentage, reads = 100, counters["read_backs"]
    wall, python, cpu = _clocks(bpy.ops.render.render)
    bpy.data.images["Render Result"].save_render(str(pictures.path_of(name, renderer)))
    reads = counters["read_backs"] - reads
    return {"wall": wall, "cpu": cpu, "python": python, "read_backs": reads}


def forms(name: str) -> dict[str, float]:
    """The CPU time of a warm F12 for each form of a hard scene."""
    render = bpy.ops.render.render
    each = getattr(hard_scenes, name)()
    return {form: min(_clocks(render)[2] for _ in range(2)) for form in each}


def f12(path: str, engine: str, warm_frames: str) -> dict[str, float]:
    bpy.ops.wm.open_mainfile(filepath=path)
    scene = bpy.context.scene
    if engine in ("STANDARD", "REALISTIC"):  # at the default samples
        engine, scene.pbr_occt.look, scene.pbr_occt.samples = "PBR_OCCT", engine, 16
    if engine == "BLENDER_EEVEE" and bpy.app.version < (5, 0):
        engine += "_NEXT"
    scene.render.engine = engine
    Path("/proc/self/clear_refs").write_text("5")  # restarts the peak
    first, _, first_cpu = _clocks(bpy.ops.render.render)
    peak = int(re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[0]) * 1024
    warm = [_seconds(_nudged(scene, bpy.ops.render.render)) for _ in range(int(warm_frames))]
    return {"first": first, "cpu": first_cpu, "peak": peak, "warm": statistics.median(warm or [0])}


def samples(frames: str) -> dict[str, float]:
    """Warm F12s of the chart at 1 and at 16 samples, in turns."""
    scene = scenes.chart()
    scene.render.engine = "PBR_OCCT"

    def clocks(count: int) -> list[float]:
        scene.pbr_occt.samples = count
        return _clocks(_nudged(scene, bpy.ops.render.render))

    one, many = np.median([(clocks(1), clocks(16)) for _ in range(int(frames) + 1)][1:], axis=0)
    return {"one": one[0], "many": many[0], "one_cpu": one[2], "many_cpu": many[2]}


def redraw(segments: str, frames: str, look: str = "STANDARD") -> dict[str, float]:
    """What the viewport does when the view moves, into a framebuffer like the viewport's.

    "whole" is before the view has ever rested, when there are no levels of detail.
    """
    scene = scenes.chart(int(segments))
    scene.pbr_occt.look = look
    options = replace(read_options(scene), is_live=True)
    ensure_gpu()
    depsgraph = bpy.context.evaluated_depsgraph_get()
    content, world = SceneReader(options.look).update(depsgraph), final_world(scene, scene.world)
    renderer = PIPELINES[options.look](gpu_texture)
    color, depth = new_texture(1280, 720, "RGBA16F"), new_texture(1280, 720, "DEPTH24_STENCIL8")
    target = framebuffer(color, depth)

    def draw() -> None:
        view = camera_view(scene.camera, depsgraph, 1280, 720)
        with target.bind():
            renderer.prepare(content, world, options, view)
            renderer.draw_draft(view, HALF_CEILING)
            target.read_color(0, 0, 1, 1, 4, 0, "FLOAT")  # waits for the GPU

    def clocks() -> Any:
        draw()
        return np.median([_clocks(_nudged(scene, draw)) for _ in range(int(frames))], axis=0)

    whole, _, whole_cpu = clocks()
    simplifying = _clocks(lambda: renderer.prepare_drafts(np.inf))[2]
    times = dict(zip(("wall", "main", "cpu"), clocks(), strict=True))
    return times | {"whole": whole, "whole_cpu": whole_cpu, "simplifying": simplifying}


def at_rest(name: str) -> dict[str, float]:
    """A Realistic viewport of 1280 x 720 from the moment that it rests, warm, step by step."""
    scene = pictures.build(name)
    pictures.choose(scene, pictures.OURS)
    options = replace(read_options(scene), is_live=True)
    ensure_gpu()
    depsgraph = bpy.context.evaluated_depsgraph_get()
    content, world = SceneReader(options.look).update(depsgraph), final_world(scene, scene.world)
    pipeline, film = PIPELINES[options.look](gpu_texture), Film(1280, 720, HALF_CEILING)
    view = camera_view(scene.camera, depsgraph, *film.size)
    pipeline.prepare(content, world, options, view)

    def redraw() -> None:
        film.add_sample(pipeline.draw, view, 0)
        film.wait()

    for _ in ("cold", "warm"):
        plain, rasterised, ends, improved = _seconds(redraw), film.sum, [time.perf_counter()], []
        for _ in pipeline.expose(film, pipeline.tightened(view), scene.pbr_occt.viewport_samples):
            film.wait()
            ends.append(time.perf_counter())
            improved += [ends[-1] - ends[0]] * (film.sum is not rasterised)
    plain = statistics.median([plain, _seconds(redraw), _seconds(redraw)])
    steps = {"longest": np.diff(ends).max(), "usual": np.median(np.diff(ends))}
    return steps | {"redraw": plain, "improved": improved[0], "whole": ends[-1] - ends[0]}


def move_one(path: str, look: str = "STANDARD") -> dict[str, float]:
    """From Blender's notice of a change to the GPU's holding it."""
    bpy.ops.wm.open_mainfile(filepath=path)
    scene = bpy.context.scene
    scene.pbr_occt.look = look
    options = replace(read_options(scene), is_live=True)
    ensure_gpu()
    depsgraph = bpy.context.evaluated_depsgraph_get()
    world, view = final_world(scene, scene.world), camera_view(scene.camera, depsgraph, 1280, 720)
    reader, renderer, times = SceneReader(options.look), PIPELINES[options.look](gpu_texture), []

    def load(content: Any) -> None:
        renderer.prepare(content, world, options, view)
        if isinstance(renderer, RealisticPipeline):
            finish(renderer.load_for_rays())

    load(reader.scene)

    def sync(_: Any, depsgraph: Any) -> None:
        start = time.perf_counter()
        load(reader.update(depsgraph))
        times.append(time.perf_counter() - start)

    sync(scene, depsgraph)
    bpy.app.handlers.depsgraph_update_post.append(sync)
    for obj in [obj for obj in scene.objects if obj.type == "MESH"][::500]:
        before = reader.scene.instances
        obj.location.x += 0.01
        bpy.context.view_layer.update()
        assert not np.array_equal(before, reader.scene.instances)
    return {"full": times[0], "one": statistics.median(times[1:])}


def _nudged(scene: Any, work: Callable[[], Any]) -> Callable[[], Any]:
    scene.camera.location.x += 0.002 * scene.camera.location.length
    bpy.context.view_layer.update()
    return work


def _seconds(work: Callable[[], Any]) -> float:
    return _clocks(work)[0]


def _clocks(work: Callable[[], Any]) -> list[float]:
    """Wall time, this thread's CPU time, and that of all threads."""
    clocks = time.perf_counter, time.thread_time, time.process_time
    starts = [clock() for clock in clocks]
    work()
    return [clock() - start for clock, start in zip(clocks, starts, strict=True)]


if __name__ == "__main__":
    pbr_occt_addon.register()
    print(f"\n{MARK}{json.dumps(globals()[sys.argv[1]](*sys.argv[2:]))}", flush=True)
    os._exit(0)
