"""The OCCT Viewer look: a frame as OCCT 8.0 draws it."""

from dataclasses import replace

from ...scene.options import Options
from ...scene.scene import Scene
from ...scene.view import View
from ...scene.world import CubeWorld
from ..geometry.draw_list import TextureSource
from ..gpu.blocks import pack_frame
from ..gpu.state import clean_state
from ..lights.cube_world import GpuCubeWorld
from ..lights.lamps import gltf_spot_edge, pack_lamps
from ..passes.blended import draw_unsorted
from ..passes.depth import DATA, draw_data
from ..passes.lit import lit_pass
from ..passes.mesh_pass import MeshPass
from ..passes.mesh_programs import MeshShader
from ..passes.opaque import clear, draw_opaque
from ..shadows.occt import OcctShadowAtlas
from .pipeline import Pipeline

# OCCT makes the view vector a unit vector at each vertex, and interpolates that.
_SURFACES = MeshShader("occt/color.frag").switched_on("VERTEX_VIEW")
_DATA = DATA.switched_on("VERTEX_VIEW")


class OcctPipeline(Pipeline):
    def __init__(self, textures: TextureSource) -> None:
        super().__init__(textures)
        self._world = GpuCubeWorld()
        self._shadows = OcctShadowAtlas()

    def prepare(self, scene: Scene, world: CubeWorld, options: Options, view: View) -> None:
        super().prepare(scene, world, options, view)
        self._world.load(world)
        self._shadows.update(self.geometry, view, scene.lamps * options.shadows)

    def draw(self, view: View, ceiling: float) -> None:
        geometry, shading = self.geometry, self._shading(view)
        seen, has_background = geometry.seen_by(view), not self.options.transparent_film
        with clean_state():
            clear(view, (0, 0, 0, has_background))
            draw_opaque(geometry, shading, view, seen & ~geometry.blended)
            if has_background:
                self._world.draw_background(view)
            draw_unsorted(geometry, shading, seen & geometry.blended)

    def draw_data(self, view: View) -> None:
        draw_data(self.geometry, view, _DATA, culls_on_screen=True)

    def _shading(self, view: View) -> MeshPass:
        lamps = pack_lamps(self.geometry.scene.lamps, self._shadows.spans, view, gltf_spot_edge)
        samplers = self._world.samplers | self._shadows.samplers
        shading = lit_pass(_SURFACES, pack_frame(view), self._world.block, lamps, samplers)
        return replace(shading, culls_on_screen=True)
