"""The passes over a grid of receivers that read the scene's lights, as a material's shader does."""

from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache
from typing import Any, NamedTuple

from ..gpu.programs import Declarations, Program
from ..passes.mesh_pass import MeshPass
from ..passes.mesh_programs import NO_MATERIAL, MeshShader
from .receivers import TWO_OUTPUTS

# Gives a shader the scene's lights, the block `shadows`, and these switches.
Lighting = Callable[[MeshShader], MeshPass]
_CARDS = "card_depths", "card_normals", "card_bounce", "ground_bounce"
_GATHERED = "receiver_points", "receiver_finish", "receiver_sky", "receiver_extra"


class LitProgram(NamedTuple):
    shader: MeshShader
    samplers: tuple[str, ...]  # beside the lights'
    outputs: Declarations = (("VEC4", "out_color"),)
    constants: Declarations = ()

    def under(self, lighting: Lighting, textures: dict[str, Any]) -> tuple[Program, dict[str, Any]]:
        """The program and its inputs. It goes without the samplers that `textures` lacks."""
        lit = lighting(self.shader)
        present = self._replace(samplers=tuple(it for it in self.samplers if it in textures))
        program = _over_a_grid(present, lit.program_for(NO_MATERIAL))
        return program, textures | lit.blocks | lit.samplers


GROUND_LIGHT = LitProgram(
    MeshShader("visibility/ground_light.frag", frozenset({"ON_GROUND", "FOR_ANY_VIEW"})),
    ("ground_sky", "ground_lamps", "ground_bounce"),
)
GROUND_COLORS = GROUND_LIGHT._replace(
    shader=GROUND_LIGHT.shader.switched_on("AFTER_CARDS"), outputs=TWO_OUTPUTS
)
CATCHER_SHEEN = LitProgram(
    MeshShader("cards/catcher_sheen.frag"),
    ("receiver_points", "card_depths", "card_normals", "card_light", "card_finish"),
    constants=(("VEC4", "camera"), ("INT", "ray"), ("INT", "rays")),
)
CARD_LIGHT = LitProgram(
    MeshShader("cards/light.frag", frozenset({"FOR_ANY_VIEW"})),
    (*_GATHERED, *_CARDS, "receiver_lamps", "card_glow"),
    TWO_OUTPUTS,
)
INDIRECT = LitProgram(
    MeshShader("cards/indirect.frag"),
    (*_GATHERED, *_CARDS, "receiver_normals", "card_light", "card_finish", "ground_colors"),
    (*TWO_OUTPUTS, ("VEC4", "out_third")),
    (("VEC4", "backward"), ("VEC2", "corner")),
)


@lru_cache
def _over_a_grid(own: LitProgram, of_meshes: Program) -> Program:
    return replace(
        Program(of_meshes.fragment, outputs=own.outputs, constants=own.constants),
        types=of_meshes.types,
        defines=of_meshes.defines,
        blocks=tuple(it for it in of_meshes.blocks if it[1] not in ("instances", "values")),
        samplers=(*(it for it in of_meshes.samplers if it != "lut"), *own.samplers),
        depth_samplers=of_meshes.depth_samplers,
    )
