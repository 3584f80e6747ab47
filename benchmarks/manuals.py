"""Edges, sections and the exploded view, beside the same work without them."""

import math
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any
from unittest.mock import patch

import bpy
import numpy as np

import pbr_occt_addon
from pbr_occt_addon.blender.gpu.context import ensure_gpu
from pbr_occt_addon.blender.lighting.final import final_world
from pbr_occt_addon.blender.properties import read_options
from pbr_occt_addon.blender.studio.floor import show_floor
from pbr_occt_addon.blender.studio.parts.explode import explode
from pbr_occt_addon.blender.ui import manual_settings
from pbr_occt_addon.render.counters import counters
from pbr_occt_addon.render.edges.draft import DraftEdges
from pbr_occt_addon.render.gpu.blocks import HALF_CEILING
from pbr_occt_addon.render.gpu.textures import framebuffer, new_texture
from pbr_occt_addon.render.pipelines import pipeline_for
from pbr_occt_addon.scene.options import Edges
from pbr_occt_addon.sync.images import gpu_texture
from pbr_occt_addon.sync.objects.cameras import camera_view
from pbr_occt_addon.sync.scene_reader import SceneReader

from .bake_inputs import ROOT
from .commands import ROUNDS, run, timed
from .peers import chart_scene, occt_times
from .report import Row, against

ARM = ROOT.parent / "shared" / "assets" / "products" / "robot-arm.step"
SIZE, FRAMES = (1280, 720), 7
_OPERATORS: Any = bpy.ops


def measure() -> list[Row]:
    pbr_occt_addon.register()
    with tempfile.TemporaryDirectory() as folder:
        run(sys.executable, "-m", "benchmarks.cad_peer", "write", Path(folder, "rack.step"), 50)
        models = [it for it in (ARM, Path(folder, "rack.step")) if it.exists()]
        return [row for it in models for row in (*redraws(it), command(it, Path(folder)))]


def command(path: Path, folder: Path) -> Row:
    plain = partial(run, sys.executable, "-m", "pbr_occt_addon", "render", path, "-o", folder)
    works = partial(plain, "--edges"), plain
    works[0]()  # fills the caches
    times = np.median([[timed(work)[1] for work in works] for _ in range(ROUNDS)], axis=0)
    return against(f"{path.name}: the command with --edges over without, CPU", *times, at_most=1.15)


def redraws(path: Path) -> Iterator[Row]:
    """In the studio, as a viewport draws while something moves."""
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
    scene: Any = bpy.context.scene
    scene.render.resolution_x, scene.render.resolution_y = SIZE
    as_dropped = {"use_finishes": True, "separate_bodies": True, "use_studio": True}
    _OPERATORS.pbr_occt.import_cad(filepath=str(path), **as_dropped)
    viewport = _Viewport(scene)

    def orbit(frame: int) -> None:
        scene.camera.location.x += 0.002 * scene.camera.location.length

    def slide(frame: int) -> None:
        """A window puts off reframing until the slider rests."""
        with patch.object(manual_settings, "follow_model_soon"):
            scene.pbr_occt.explode = 0.01 * (frame + 1)

    def drag(frame: int) -> None:
        plane = scene.pbr_occt.sections[0].plane
        plane.location.x += plane.empty_display_size / 300

    def compared(what: str, seconds: float, limit: float) -> Row:
        return against(
            f"{path.name}: {what} over a plain redraw, CPU", seconds, plain, at_most=limit
        )

    try:
        turns = [[viewport.seconds(orbit, it) for it in (False, True)] for _ in range(ROUNDS)]
        plain, lined = np.median(turns, axis=0)
        yield compared("a redraw with edges", lined, 1.4)
        if theirs := occt_times(_for_occt(path, scene.camera), FRAMES):
            what = f"{path.name}: with edges and no world shadows over OCCT's with edges, CPU"
            with viewport.unshadowed():
                ours = viewport.seconds(orbit, True)
            yield against(what, ours, theirs["redraw_cpu"], at_most=1)
        reads = counters["mesh_reads"]
        yield compared("dragging the explode slider", viewport.seconds(slide), 2)
        explode(scene, 0)
        viewport.rest()
        _OPERATORS.pbr_occt.add_section(axis="X")
        yield compared("dragging a section", viewport.seconds(drag), 2)
        assert counters["mesh_reads"] == reads
    finally:
        bpy.app.handlers.depsgraph_update_post.remove(viewport.update)


def _for_occt(path: Path, camera: Any) -> dict[str, Any]:
    """The same file from the same place, in front of an environment."""
    eye, backward = camera.matrix_world.translation, camera.matrix_world.col[2].xyz
    fov = math.degrees(2 * math.atan(math.tan(camera.data.angle_x / 2) * SIZE[1] / SIZE[0]))
    view = {"eye": eye[:], "target": (eye - eye.length * backward)[:], "fov_y": fov}
    light = {"environment": chart_scene()["environment"]}
    return light | {"size": SIZE, "camera": view, "cad": str(path), "edges": {}}


class _Viewport:
    def __init__(self, scene: Any) -> None:
        ensure_gpu()
        self._scene, self._options = scene, replace(read_options(scene), is_live=True)
        self._reader, self._world = SceneReader(), final_world(scene, scene.world)
        self._pipeline, self._edges = pipeline_for(self._options)(gpu_texture), DraftEdges()
        self._textures = new_texture(*SIZE, "RGBA16F"), new_texture(*SIZE, "DEPTH24_STENCIL8")
        self.update(scene, bpy.context.evaluated_depsgraph_get())
        bpy.app.handlers.depsgraph_update_post.append(self.update)
        self._draw(False)
        self._pipeline.prepare_drafts(np.inf)

    def update(self, scene: Any, depsgraph: Any) -> None:
        if depsgraph.mode == "VIEWPORT":
            self._reader.update(depsgraph, may_draft=True)

    def rest(self) -> None:
        self._reader.update(bpy.context.evaluated_depsgraph_get())

    @contextmanager
    def unshadowed(self) -> Iterator[None]:
        """Without what OCCT does not draw: the floor and the world's shadows."""
        usual, self._options = self._options, replace(self._options, world_shadows=False)
        show_floor(self._scene, False)
        yield
        self._options = usual
        show_floor(self._scene, True)
        self._draw(False)

    def seconds(self, change: Callable[[int], None], has_edges: bool = False) -> float:
        times = []
        for frame in range(1 + FRAMES):
            start = time.process_time()
            change(frame)
            self._draw(has_edges)
            times.append(time.process_time() - start)
        return float(np.median(times[1:]))

    def _draw(self, has_edges: bool) -> None:
        view = camera_view(self._scene.camera, bpy.context.evaluated_depsgraph_get(), *SIZE)
        target = framebuffer(*self._textures)
        with target.bind():
            self._pipeline.prepare(self._reader.scene, self._world, self._options, view)
            self._pipeline.draw_draft(view, HALF_CEILING)
            if has_edges:
                self._edges.draw(self._pipeline.geometry, view, Edges())
            target.read_color(0, 0, 1, 1, 4, 0, "FLOAT")  # waits for the GPU
