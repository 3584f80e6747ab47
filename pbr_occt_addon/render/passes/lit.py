"""Gives a shader of lit surfaces the lights that it reads."""

from dataclasses import dataclass, field, replace

import gpu

from ...scene.material import Material
from ..gpu.programs import Program
from .mesh_pass import Blocks, MeshPass, Samplers
from .mesh_programs import NO_MATERIAL, MeshShader

MAX_SAMPLERS = 16  # that every driver offers


@dataclass(frozen=True)
class Extras:
    """What world shadows add to a lit shader."""

    switches: tuple[str, ...] = ()
    types: str = ""
    blocks: Blocks = field(default_factory=dict)
    samplers: Samplers = field(default_factory=dict)


def lit_pass(
    shader: MeshShader,
    frame: gpu.types.GPUUniformBuf,
    sky: gpu.types.GPUUniformBuf,
    lamps: gpu.types.GPUUniformBuf | None,
    samplers: Samplers,
    extras: Extras | None = None,
) -> MeshPass:
    """What the scene lacks is compiled out. So are `extras`, if they leave no room for images."""
    lights: Blocks = {"sky": sky, "lamps": lamps} if lamps else {"sky": sky}
    plain = _reading(shader, lights, samplers)
    if extras is None:
        return MeshPass(plain.for_material, {"frame": frame} | lights, samplers)
    lights, samplers = lights | extras.blocks, samplers | extras.samplers
    shader = replace(shader.switched_on(*extras.switches), types=extras.types)
    whole = _reading(shader, lights, samplers)

    def program_for(material: Material) -> Program:
        return (whole if has_room(material, samplers) else plain).for_material(material)

    return MeshPass(program_for, {"frame": frame} | lights, samplers)


def without_materials(shading: MeshPass) -> MeshPass:
    program = shading.program_for(NO_MATERIAL)
    return replace(shading, program_for=lambda _: program)


def has_room(material: Material, samplers: Samplers) -> bool:
    return material.shape.texture_count + len(samplers) <= MAX_SAMPLERS


def _reading(shader: MeshShader, lights: Blocks, samplers: Samplers) -> MeshShader:
    present = {"HAS_ENVIRONMENT": "atlas", "HAS_LAMPS": "lamps", "HAS_SHADOWS": "shadow_atlas"}
    present["IS_PEELED"] = "peeled"
    return replace(
        shader.switched_on(*(name for name, it in present.items() if it in lights | samplers)),
        blocks=tuple((name.title(), name) for name in lights),
        samplers=tuple(samplers),
        depth_samplers=tuple(name for name, it in samplers.items() if "DEPTH" in it.format),
    )
