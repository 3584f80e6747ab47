"""The Standard look: the article's model, rasterised."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from ...common import Array
from ...progress import Steps, between, finish
from ...scene.notice import Notice
from ...scene.options import Display, Options
from ...scene.scene import Scene
from ...scene.view import View
from ...scene.world import World
from ..film import Film
from ..geometry.drafts import MAX_ERROR, Draft, Drafts
from ..geometry.draw_list import TextureSource
from ..gpu.blocks import FLOAT_CEILING, pack_frame
from ..gpu.programs import shader_for
from ..gpu.state import clean_state
from ..lights.lamps import cycles_spot_edge, pack_lamps
from ..lights.world import GpuWorld
from ..passes.blended import draw_blended
from ..passes.catchers import CATCHER, FADING_CATCHER, draw_catchers
from ..passes.deferred import Deferred
from ..passes.lit import MAX_SAMPLERS, Extras, has_room, lit_pass, without_materials
from ..passes.mesh_pass import MeshPass, Samplers
from ..passes.mesh_programs import MeshShader
from ..passes.opaque import clear, draw_opaque
from ..passes.peeling import anticipate_peeling, draw_peeled, needs_peeling
from ..passes.region import Region
from ..shadows.atlas import ShadowAtlas
from ..supersampling import FEWEST_SAMPLES, supersample
from ..visibility.world_shadows import WorldShadows
from .pipeline import Pipeline, paced

_SURFACES = MeshShader("passes/color.frag")
_BLENDED_LIFT = 0.05  # in pixel widths, or glass that lies flush on a part would fight with it
_TOO_MANY_IMAGES = Notice("Scene", "a material with this many images gets no world shadows", True)


class StandardPipeline(Pipeline):
    def __init__(self, textures: TextureSource) -> None:
        super().__init__(textures)
        self.world = GpuWorld()
        self._shadows = ShadowAtlas()
        self._world_shadows: WorldShadows | None = None
        self._deferred = Deferred()
        self._drafts = Drafts(self.geometry)

    def prepare(self, scene: Scene, world: World, options: Options, view: View) -> None:
        super().prepare(scene, world, options, view)
        self.world.load(world)
        casting, ground = scene.lamps * options.shadows, None
        if options.world_shadows:
            shadows = self._world_shadows or WorldShadows(self.geometry, self._shadows, self._lit)
            self._world_shadows = shadows
            shadows.load(self.world)
            sun, ground = (shadows.sun,) if shadows.sun else (), shadows.layout.ground
            casting = sun + casting
        elif self._world_shadows:
            self._world_shadows, self.notices = None, ()
        self._shadows.update(self.geometry, view, casting, ground.index if ground else None)

    def draw(self, view: View, ceiling: float, region: Region | None = None) -> None:
        self._draw(view, ceiling, region, None)

    def draw_draft(self, view: View, ceiling: float) -> bool:
        draft = self._drafts.choose(view)
        if self._world_shadows:
            finish(self._world_shadows.shade(view, self._drafts))
        self._draw(view, ceiling, None, draft, may_peel=False)
        return draft is not None or self._world_shadows is not None or self._needs_peeling(view)

    def prepare_drafts(self, seconds: float) -> bool:
        return self._drafts.work(seconds)

    def tightened(self, view: View) -> View:
        return self.geometry.tightened(view, self.geometry.visible | self._catchers)

    def is_done_after_one(self, samples: int) -> bool:
        return samples == 1 and not self._world_shadows

    def _draw(
        self,
        view: View,
        ceiling: float,
        region: Region | None,
        draft: Draft | None,
        may_peel: bool = True,
    ) -> None:
        geometry, shading = self.geometry, self._shading(view, ceiling, draft)
        seen, has_catchers = geometry.seen_by(view), self._catchers.any()
        with clean_state():
            clear(view, self._clear_color(ceiling), region)
            if has_catchers:
                self._draw_world(view, ceiling, region)
                self._draw_catchers(view)
            # The deferred passes would shade outside a region too.
            fine = self._deferred.draw(geometry, shading, view, seen & (region is None))
            draw_opaque(geometry, shading, view, seen & ~fine & ~geometry.blended)
            if not has_catchers:
                self._draw_world(view, ceiling, region)
            blended, lifted = seen & geometry.blended, view.nearer_by(_BLENDED_LIFT)
            see_through = partial(self._shading, lifted, ceiling, draft, True)
            if may_peel and self._needs_peeling(view):
                draw_peeled(geometry, see_through, lifted, blended)
            elif blended.any():
                draw_blended(geometry, see_through(), view, blended)

    def _needs_peeling(self, view: View) -> bool:
        geometry = self.geometry
        if not (
            geometry.blended.any()
            and needs_peeling(geometry, view, geometry.seen_by(view) & geometry.blended)
        ):
            return False
        taken = len(self._shading(view, FLOAT_CEILING, None, True).samplers) + 2
        materials = (
            geometry.material_of(geometry.draws[it]) for it in geometry.blended.nonzero()[0]
        )
        return all(it.shape.texture_count + taken <= MAX_SAMPLERS for it in materials)

    def expose(self, film: Film, view: View, samples: int) -> Iterator[float]:
        if self._world_shadows is None:
            return self._add_samples(film, view, samples)
        return self._expose_shadowed(self._world_shadows, film, view, samples)

    def _expose_shadowed(
        self, shadows: WorldShadows, film: Film, view: View, samples: int
    ) -> Steps[None]:
        is_live, baked_at = self.options.is_live, 0 if shadows.is_baked else 0.6
        if is_live:  # the picture that shows meanwhile
            film.add_sample(self.draw_draft, view, 0)
        for steps in (
            between(0, baked_at, shadows.bake()),
            between(baked_at, 0.8, shadows.shade(view)),
        ):
            yield from paced(steps, film.wait) if is_live else steps
        self.notices = shadows.notices(None if is_live else view)
        samplers = self._shading(view, FLOAT_CEILING).samplers
        if not all(has_room(it, samplers) for it in self.geometry.scene.materials.values()):
            self.notices += (_TOO_MANY_IMAGES,)
        for fraction in self._add_samples(film, view, samples):
            yield 1 - 0.2 * (1 - fraction)

    def _add_samples(self, film: Film, view: View, samples: int) -> Iterator[float]:
        if self.options.is_live or samples < FEWEST_SAMPLES:
            return super().expose(film, view, samples)
        part = 0, 0, view.width, view.height
        if self._has_smooth_background(view):
            part = self.geometry.pixels_in(view)
        if part[2:] != film.size:
            film.add_sample(self._draw_background, view, 0)
        return supersample(film, view, part, samples, self.draw, self.geometry)

    def anticipate(self, view: View) -> None:
        self._shadows.anticipate(self.geometry)
        self._deferred.anticipate(self.geometry, self._shading(view, FLOAT_CEILING))
        anticipate_peeling(self.geometry, partial(self._shading, view, FLOAT_CEILING, None, True))
        if (shadows := self._world_shadows) and shadows.is_shown and shadows.has_cards:
            moving = self._lit(self._surfaces, view, shadows.moving_extras())
            self._deferred.anticipate(self.geometry, moving)
            for material in self.geometry.scene.materials.values():
                shader_for(moving.program_for(material))

    def release_targets(self) -> None:
        self._deferred.release()
        if self._world_shadows:
            self._world_shadows.release_targets()

    @property
    def _catchers(self) -> Array:
        return self.geometry.catching & (self._world_shadows is not None)

    @property
    def _surfaces(self) -> MeshShader:
        options = self.options
        switches = ["RESTORE_ENERGY"] * options.restore_energy
        if options.display is not Display.COMBINED:
            switches += [f"DISPLAY_{options.display.name}"]
            switches += ["DISPLAY_TERM"] * (not options.display.is_light)
        return _SURFACES.switched_on(*switches)

    def _has_smooth_background(self, view: View) -> bool:
        shadows, catchers = self._world_shadows, self._catchers
        if shadows and (catchers if self._shadows.spans else catchers & ~shadows.on_ground).any():
            return False
        return self.options.transparent_film or self.world.is_smooth_in(view)

    def _draw_background(self, view: View, ceiling: float) -> None:
        with clean_state():
            clear(view, self._clear_color(ceiling))
            self._draw_world(view, ceiling, None)
            self._draw_catchers(view)

    def _draw_world(self, view: View, ceiling: float, region: Region | None) -> None:
        if self.options.display.backdrop is None and not self.options.transparent_film:
            self.world.draw_background(view, ceiling, region.batch if region else None)

    def _draw_catchers(self, view: View) -> None:
        shadows, seen = self._world_shadows, self.geometry.seen_by(view, self._catchers)
        if not (shadows and shadows.is_shown and seen.any()):
            return
        shader = FADING_CATCHER if self.options.fades_catchers else CATCHER
        kinds, on_ground = [], shadows.on_ground
        for extras, chosen in ((shadows.ground_extras, on_ground), (shadows.extras, ~on_ground)):
            if (seen & chosen).any():
                kinds.append((without_materials(self._lit(shader, view, extras())), seen & chosen))
        draw_catchers(self.geometry, kinds)

    def _clear_color(self, ceiling: float) -> tuple[float, ...]:
        if self.options.transparent_film:
            return 0, 0, 0, 0
        grey = self.options.display.backdrop
        return self.world.clear_color(ceiling) if grey is None else (grey, grey, grey, 1)

    def _shading(
        self,
        view: View,
        ceiling: float,
        draft: Draft | None = None,
        is_blended: bool = False,
        layers: Samplers | None = None,
    ) -> MeshPass:
        shadows, slack = self._world_shadows, MAX_ERROR if draft else 0
        extras = shadows.extras(is_blended) if shadows and shadows.is_shown else None
        return replace(self._lit(self._surfaces, view, extras, ceiling, slack, layers), draft=draft)

    def _lit(
        self,
        shader: MeshShader,
        view: View,
        extras: Extras | None,
        ceiling: float = FLOAT_CEILING,
        slack: float = 0,
        layers: Samplers | None = None,
    ) -> MeshPass:
        lamps = (
            self._world_shadows.lamps
            if self._world_shadows and extras
            else self.geometry.scene.lamps
        )
        block = pack_lamps(lamps, self._shadows.spans, view, cycles_spot_edge, slack)
        samplers = self.world.samplers | (self._shadows.samplers if lamps else {}) | (layers or {})
        frame = pack_frame(view, ceiling)
        return lit_pass(shader, frame, self.world.block, block, samplers, extras)
