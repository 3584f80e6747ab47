"""Gives a shader of lit surfaces the lights that it reads."""

from dataclasses import replace

import gpu

from .mesh_pass import Blocks, MeshPass, Samplers
from .mesh_programs import MeshShader


def lit_pass(
    shader: MeshShader,
    frame: gpu.types.GPUUniformBuf,
    sky: gpu.types.GPUUniformBuf,
    lamps: gpu.types.GPUUniformBuf | None,
    samplers: Samplers,
) -> MeshPass:
    """What the scene lacks is compiled out."""
    lights: Blocks = {"sky": sky, "lamps": lamps} if lamps else {"sky": sky}
    present = {"HAS_ENVIRONMENT": "atlas", "HAS_LAMPS": "lamps", "HAS_SHADOWS": "shadow_atlas"}
    shader = replace(
        shader.switched_on(*(name for name, it in present.items() if it in lights | samplers)),
        blocks=tuple((name.title(), name) for name in lights),
        samplers=tuple(samplers),
        depth_samplers=tuple(name for name, it in samplers.items() if "DEPTH" in it.format),
    )
    return MeshPass(shader.for_material, {"frame": frame} | lights, samplers)
