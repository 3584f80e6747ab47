"""One shaded viewport: the first sample at once, and more while nothing changes."""

import time
import weakref
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import gpu

from ...common import GpuError, cause_of
from ...render.edges.draft import DraftEdges
from ...render.edges.layer import EdgeLayer
from ...render.film import Film
from ...render.gpu.bindings import forget_textures
from ...render.gpu.blocks import HALF_CEILING
from ...render.passes.depth import draw_depth
from ...render.pipelines import Pipeline, pipeline_for
from ...render.pipelines.pipeline import StartOver
from ...scene.look import STANDARD, Look
from ...scene.notice import Notice, for_options, merged
from ...scene.options import Options
from ...scene.view import View
from ...sync.images import gpu_texture, stage_textures
from ...sync.objects.cameras import Rectangle, viewport_view
from ...sync.scene_reader import SceneReader
from ...sync.world.studio_lights import StudioLight, studio_light_of, uses_scene
from ..lighting.final import LiveLighting
from ..occt.live_lighting import LiveViewerLighting
from ..properties import read_options, world_of
from . import notices

_PAUSE = 0.15  # seconds; the gaps in a slow drag must not start a frame at full detail
_IDLE_WORK = 0.05  # seconds in each redraw of a view at rest

viewports: "weakref.WeakSet[Viewport]" = weakref.WeakSet()


class Viewport:
    def __init__(self) -> None:
        self.is_settled = False  # every sample is drawn, and no bake is running
        self._reader = SceneReader()
        self._lighting: LiveLighting | LiveViewerLighting = LiveLighting()
        self._pipeline: Pipeline | None = None
        self._film: Film | None = None
        self._edges, self._draft_edges = EdgeLayer(), DraftEdges()
        self._exposure: Iterator[float] | None = None
        self._done = self._moves_until = 0.0
        self._wants_exact = False  # of the next update, since a drag has paused
        self._options = Options()
        self._samples = 1
        self._scene_uid: int | None = None
        self._drawn: tuple[Any, ...] = ()
        self._anticipated: tuple[Any, ...] = ()
        self._view: View | None = None
        self._switches: tuple[bool, StudioLight | None] = True, None
        self._close = weakref.finalize(self, self._lighting.close)
        viewports.add(self)

    def update(self, context: Any, depsgraph: Any) -> None:
        scene = depsgraph.scene_eval
        options = replace(read_options(scene, look=_look_in(context)), is_live=True)
        look = options.look
        is_new = self._scene_uid != scene.original.session_uid or look is not self._options.look
        if is_new:
            self._scene_uid, self._reader = scene.original.session_uid, SceneReader(look)
        if look is not self._options.look:
            self._close()
            self._lighting = LiveViewerLighting() if look.as_exported else LiveLighting()
            self._close = weakref.finalize(self, self._lighting.close)
        if type(self._pipeline) is not pipeline_for(options):
            self._pipeline = None
        may_draft, self._wants_exact = not (is_new or self._wants_exact), False
        content = self._reader.update(depsgraph, context.space_data, may_draft)
        stage_textures(content.materials.values())
        earlier, self._switches = self._switches, _switches(context)
        is_new |= earlier != self._switches
        if is_new or any(map(depsgraph.id_type_updated, ("SCENE", "WORLD", "IMAGE", "NODETREE"))):
            self._lighting.update(scene, self._switches[1] or world_of(depsgraph))
        self._options, self._samples = options, scene.pbr_occt.viewport_samples
        self.is_settled = False

    def draw(self, engine: Any, context: Any) -> None:
        try:
            self._draw(engine, context)
        except StartOver:
            self._drawn = ()
            self.draw(engine, context)
        except (GpuError, MemoryError) as error:
            self._pipeline = self._film = self._exposure = None
            self._drawn, self.is_settled = (), True
            self._publish((Notice("Viewport", cause_of(error), level="ERROR"),))
            engine.update_stats("", f"Cannot draw: {cause_of(error)}")

    def _draw(self, engine: Any, context: Any) -> None:
        forget_textures()
        view, border = viewport_view(context, *gpu.state.viewport_get()[2:])
        scene, world = self._reader.scene, self._lighting.current()
        pipeline = self._pipeline = self._pipeline or pipeline_for(self._options)(gpu_texture)
        state = scene, world, self._options, self._samples
        changed = state != self._drawn or self._view is None or not view.same_as(self._view)
        if changed:
            self._drawn, self._view, self._exposure = state, view, None
            pipeline.prepare(scene, world, self._options, view)

        if border is None and (changed or time.monotonic() < self._moves_until):
            # Straight onto the screen: no copy to pay for.
            is_coarse = pipeline.draw_draft(view, HALF_CEILING) or self._reader.is_draft
            if self._options.edges:
                self._draft_edges.draw(pipeline.geometry, view, self._options.edges)
                is_coarse = True
            self._done = float(not is_coarse and pipeline.is_done_after_one(self._samples))
            if changed:
                self._moves_until = time.monotonic() + _PAUSE * is_coarse
        else:
            self._refine(pipeline, view, border)
        has_drafts = pipeline.prepare_drafts(0 if changed else _IDLE_WORK)

        found = (*for_options(scene.notices, pipeline.options), *world.notices, *pipeline.notices)
        self._publish(found)
        status = self._lighting.status
        self.is_settled = self._done >= 1 and has_drafts and status is None
        self._wants_exact = self._reader.is_draft and time.monotonic() >= self._moves_until
        self.is_settled &= not self._reader.is_draft
        # For the switches, Blender only redraws.
        if self._wants_exact or self._switches != _switches(context):
            self.is_settled = False
            engine.tag_update()
        engine.update_stats("", status or self._summary(found))
        if not self.is_settled:
            engine.tag_redraw()
        elif self._anticipated != state:
            self._anticipated = state
            pipeline.anticipate(view)

    def close(self) -> None:
        self._close()
        self._pipeline = self._film = self._exposure = None
        self._edges, self._draft_edges = EdgeLayer(), DraftEdges()
        self._anticipated = ()
        self._reader, self._drawn = SceneReader(self._options.look), ()

    def _refine(self, pipeline: Pipeline, view: View, border: Rectangle | None) -> None:
        if self._film is None or self._film.size != (view.width, view.height):
            self._film = Film(view.width, view.height, HALF_CEILING)
        tightened = pipeline.tightened(view)
        self._exposure = self._exposure or pipeline.expose(self._film, tightened, self._samples)
        self._done = next(self._exposure, 1.0)
        if edges := self._options.edges:
            self._edges.prepare(pipeline.geometry, view, edges)
        if border:
            gpu.state.scissor_test_set(True)
            gpu.state.scissor_set(*border)
        if not self._film.present(tightened, view):
            draw_depth(pipeline.geometry, view)
        if edges:
            self._edges.draw()
        if border:
            gpu.state.scissor_set(0, 0, view.width, view.height)
            gpu.state.scissor_test_set(False)

    def _publish(self, found: tuple[Notice, ...]) -> None:
        assert self._scene_uid is not None
        notices.publish_viewport(self._scene_uid, found)

    def _summary(self, found: tuple[Notice, ...]) -> str:
        text = f"Refining: {self._done:.0%}" if self._done < 1 else "Done"
        count = len(merged(found))
        return f"{text} | {count} not shown as set: see Render properties" if count else text


def _look_in(context: Any) -> Look | None:
    """Material Preview is for speed, whatever the scene's look."""
    return STANDARD if context.space_data.shading.type == "MATERIAL" else None


def _switches(context: Any) -> tuple[bool, StudioLight | None]:
    """Scene Lights, and what stands in for the Scene World."""
    shading, world = context.space_data.shading, context.scene.world
    return uses_scene(shading, "lights"), studio_light_of(shading, world)


def release() -> None:
    for viewport in list(viewports):
        viewport.close()
