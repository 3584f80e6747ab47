"""Joins a material's code with a pass's, into one program."""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from ...scene.material import Blend, Material, MaterialShape
from ..gpu.blocks import block_defines
from ..gpu.programs import Declarations, Program, include

# First instance, handedness and layer: one constant, so that a draw sets it in one call.
_CONSTANTS = (("IVEC3", "draw_state"),)
_GEOMETRY_BLOCKS = (("Frame", "frame"), ("Instances", "instances"))
# For a shader that does not call `material()`.
NO_MATERIAL = Material(
    MaterialShape("", "#define LOBE_COUNT 1\nstruct Lobe { float weight; };\n", 1), np.zeros((1, 4))
)

DEPTH_ONLY = Program(
    vertex=include("surface/mesh.vert"),
    fragment=include("passes/depth.frag"),
    types=include("lib/blocks.glsl"),
    defines=(*block_defines().items(), ("DEPTH_ONLY", 1)),
    inputs=(("VEC3", "vertex_position"),),
    varyings=(),
    outputs=(),
    constants=_CONSTANTS,
    blocks=_GEOMETRY_BLOCKS,
)


@dataclass(frozen=True)
class MeshShader:
    """A fragment shader that calls `material()`, and what it needs beside the material."""

    main: str
    switches: frozenset[str] = frozenset()  # the macros that are defined
    defines: tuple[tuple[str, float], ...] = ()  # and those with a value
    blocks: Declarations = ()
    samplers: tuple[str, ...] = ()
    depth_samplers: tuple[str, ...] = ()
    types: str = ""  # the structs of those blocks that lib/blocks.glsl lacks
    writes_color: bool = True
    writes_depth: bool = False

    def for_material(self, material: Material) -> Program:
        return _program(self, material.shape, material.blend is Blend.CUTOUT)

    def for_shape(self, shape: MaterialShape) -> Program:
        """For a shader that does not ask whether the material is cut out."""
        return _program(self, shape, False)

    def switched_on(self, *names: str) -> "MeshShader":
        return replace(self, switches=self.switches.union(names))


@lru_cache(maxsize=1024)
def _program(shader: MeshShader, shape: MaterialShape, cutout: bool) -> Program:
    attributes = [(f"VEC{size}", f"attribute{i}") for i, size in enumerate(shape.attribute_sizes)]
    varyings = [("VEC3", "from_eye"), ("VEC3", "world_normal"), *attributes]
    libraries = ["surface/surface.glsl"]
    defines = block_defines(shape.value_count) | dict.fromkeys(sorted(shader.switches), 1)
    defines |= dict(shader.defines)
    defines["PASS_ATTRIBUTES"] = " ".join(f"{name} = vertex_{name};" for _, name in attributes)
    if cutout:
        defines["CUTOUT"] = 1
    if "VERTEX_VIEW" in shader.switches:
        varyings.append(("VEC3", "to_eye"))
    if shape.uses_object:
        defines["USES_OBJECT"] = 1
        varyings += [("VEC3", "object_position"), ("INT", "instance_index")]
        libraries.append("surface/object.glsl")
    return Program(
        vertex=include("surface/mesh.vert"),
        fragment=shape.lobes_glsl + include(*libraries) + shape.glsl + include(shader.main),
        types=include("lib/blocks.glsl") + shader.types,
        defines=tuple(defines.items()),
        inputs=(
            ("VEC3", "vertex_position"),
            ("VEC3", "vertex_normal"),
            *((kind, f"vertex_{name}") for kind, name in attributes),
        ),
        varyings=tuple(varyings),
        outputs=(("VEC4", "out_color"),) * shader.writes_color,
        constants=_CONSTANTS,
        blocks=(*_GEOMETRY_BLOCKS, ("Values", "values"), *shader.blocks),
        samplers=(*shader.samplers, *(f"image{i}" for i in range(shape.texture_count))),
        depth_samplers=shader.depth_samplers,
        writes_depth=shader.writes_depth,
    )
