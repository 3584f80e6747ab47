"""The Standard look: the article's model, rasterised."""

from collections.abc import Iterator
from dataclasses import replace

from ...scene.options import Options
from ...scene.scene import Scene
from ...scene.view import View
from ...scene.world import World
from ..film import Film
from ..geometry.drafts import MAX_ERROR, Draft, Drafts
from ..geometry.draw_list import TextureSource
from ..gpu.blocks import FLOAT_CEILING, pack_frame
from ..gpu.state import clean_state
from ..lights.lamps import cycles_spot_edge, pack_lamps
from ..lights.world import GpuWorld
from ..passes.blended import draw_blended
from ..passes.deferred import Deferred
from ..passes.lit import lit_pass
from ..passes.mesh_pass import MeshPass
from ..passes.mesh_programs import MeshShader
from ..passes.opaque import clear, draw_opaque
from ..passes.region import Region
from ..shadows.atlas import ShadowAtlas
from ..supersampling import FEWEST_SAMPLES, supersample
from .pipeline import Pipeline

_SURFACES = MeshShader("passes/color.frag")


class StandardPipeline(Pipeline):
    def __init__(self, textures: TextureSource) -> None:
        super().__init__(textures)
        self._world = GpuWorld()
        self._shadows = ShadowAtlas()
        self._deferred = Deferred()
        self._drafts = Drafts(self.geometry)

    def prepare(self, scene: Scene, world: World, options: Options, view: View) -> None:
        super().prepare(scene, world, options, view)
        self._world.load(world)
        self._shadows.update(self.geometry, view, options.shadows)

    def draw(self, view: View, ceiling: float, region: Region | None = None) -> None:
        self._draw(view, ceiling, region, None)

    def draw_draft(self, view: View, ceiling: float) -> bool:
        draft = self._drafts.choose(view)
        self._draw(view, ceiling, None, draft)
        return draft is not None

    def prepare_drafts(self, seconds: float) -> bool:
        return self._drafts.work(seconds)

    def _draw(self, view: View, ceiling: float, region: Region | None, draft: Draft | None) -> None:
        geometry, shading = self.geometry, self._shading(view, ceiling, draft)
        seen, has_background = geometry.seen_by(view), not self.options.transparent_film
        with clean_state():
            clear(view, self._clear_color(ceiling), region)
            # The deferred passes would shade outside a region too.
            fine = self._deferred.draw(geometry, shading, view, seen & (region is None))
            draw_opaque(geometry, shading, view, seen & ~fine & ~geometry.blended)
            if has_background:
                self._world.draw_background(view, ceiling, region.batch if region else None)
            draw_blended(geometry, shading, view, seen & geometry.blended)

    def expose(self, film: Film, view: View, samples: int) -> Iterator[float]:
        if self.options.is_live or samples < FEWEST_SAMPLES:
            return super().expose(film, view, samples)
        part = 0, 0, view.width, view.height
        if self.options.transparent_film or self._world.is_smooth_in(view):
            part = self.geometry.pixels_in(view)
        if part[2:] != film.size:
            film.add_sample(self._draw_background, view, 0)
        return supersample(film, view, part, samples, self.draw, self.geometry)

    def anticipate(self, view: View) -> None:
        self._shadows.anticipate(self.geometry)
        self._deferred.anticipate(self.geometry, self._shading(view, FLOAT_CEILING))

    def release_targets(self) -> None:
        self._deferred.release()

    def _draw_background(self, view: View, ceiling: float) -> None:
        with clean_state():
            clear(view, self._clear_color(ceiling))
            if not self.options.transparent_film:
                self._world.draw_background(view, ceiling)

    def _clear_color(self, ceiling: float) -> tuple[float, ...]:
        return (0, 0, 0, 0) if self.options.transparent_film else self._world.clear_color(ceiling)

    def _shading(self, view: View, ceiling: float, draft: Draft | None = None) -> MeshPass:
        shader = _SURFACES.switched_on(*["RESTORE_ENERGY"] * self.options.restore_energy)
        spans, slack = self._shadows.spans, MAX_ERROR if draft else 0
        lamps = pack_lamps(self.geometry.scene.lamps, spans, view, cycles_spot_edge, slack)
        samplers = self._world.samplers | self._shadows.samplers
        shading = lit_pass(shader, pack_frame(view, ceiling), self._world.block, lamps, samplers)
        return replace(shading, draft=draft)
