"""Issues a pass's draws, changing as little GPU state between them as it can."""

from collections.abc import Callable
from dataclasses import dataclass, field
from enum import IntEnum
from typing import Any

import gpu

from ...scene.material import Material
from ..geometry.drafts import Draft
from ..geometry.draw_list import Draw, DrawList
from ..gpu.blocks import INSTANCES_PER_PAGE
from ..gpu.programs import Program, shader_for

Blocks = dict[str, gpu.types.GPUUniformBuf]
Samplers = dict[str, gpu.types.GPUTexture]
_OTHER_SIDE = {"NONE": "NONE", "BACK": "FRONT", "FRONT": "BACK"}


class Layer(IntEnum):  # as in passes/color.frag
    COLOR = 0
    TINT = 1
    HOLDOUT = 2


@dataclass
class MeshPass:
    """What a kind of drawing gives to every material's shader."""

    program_for: Callable[[Material], Program]
    blocks: Blocks
    samplers: Samplers = field(default_factory=dict)
    # One-sided faces are culled by their winding on screen, even under a negative scale.
    culls_on_screen: bool = False
    draft: Draft | None = None


class DrawEncoder:
    def __init__(self, geometry: DrawList, shading: MeshPass) -> None:
        self._geometry, self._pass = geometry, shading
        self._shader: Any = None
        self._program: Program | None = None
        self._material: int | None = None
        self._page: int | None = None
        self._culling: Any = None
        self._needs_material = False

    def draw(
        self,
        draw: Draw,
        cull: str = "NONE",
        layer: int = Layer.COLOR,  # or, in the deferred pass, the draw's number
        batch: gpu.types.GPUBatch | None = None,
        any_order: bool = False,
    ) -> None:
        geometry, group = self._geometry, draw.group
        material = geometry.scene.materials[draw.material]
        if draw.material != self._material:
            self._use_material(draw.material, material)
        page, first = divmod(draw.start, INSTANCES_PER_PAGE)
        if page != self._page:
            self._page = page
            self._shader.set("instances", geometry.pages[page])
        unwound = group.mirrored and not (self._pass.culls_on_screen and material.cull_back)
        culling: Any = _OTHER_SIDE[cull] if unwound else cull
        if culling != self._culling:
            self._culling = culling
            gpu.state.face_culling_set(culling)
        self._shader.set("draw_state", (first, -1 if group.mirrored else 1, layer))
        if batch is None:
            mesh, draft = geometry.meshes[group.model.mesh], self._pass.draft
            mesh = draft.meshes.get(draw.run, mesh) if draft else mesh
            batch = mesh.batch(draw.slot, material.attributes, any_order)
        self._shader.draw_instanced(batch, draw.stop - draw.start)

    def _use_material(self, key: int, material: Material) -> None:
        self._material = key
        program = self._pass.program_for(material)
        # Fetching an image may upload it, which disturbs the samplers that are bound.
        textures = material.textures if "image0" in program.samplers else ()
        images = [self._geometry.textures(texture) for texture in textures]
        if program is not self._program or images:
            self._use_program(program)
        if self._needs_material:
            self._shader.set("values", self._geometry.values[key])
            for index, image in enumerate(images):
                self._shader.set(f"image{index}", image)

    def _use_program(self, program: Program) -> None:
        self._program, self._page = program, None
        self._needs_material = ("Values", "values") in program.blocks
        self._shader = shader_for(program)
        self._shader.bind(self._pass.blocks | self._pass.samplers)
