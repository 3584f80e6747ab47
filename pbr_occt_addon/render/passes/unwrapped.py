"""Draws a material in texture space, which bakes it into the plain maps of glTF."""

from dataclasses import dataclass, replace
from enum import IntEnum

import gpu
import numpy as np

from ...common import Array
from ...scene.material import Attribute, Material
from ...scene.view import View
from ..geometry.draw_list import TextureSource
from ..gpu.blocks import INSTANCES_PER_PAGE, mat4, pack_frame, uniform_buffer
from ..gpu.programs import Program, bind, include, shader_for
from ..gpu.state import clean_state
from ..gpu.textures import download, framebuffer, new_texture, vertex_buffer
from .mesh_programs import MeshShader

_MAPS = MeshShader("passes/unwrapped.frag").switched_on("UNWRAPPED")
_COVERAGE = Program(
    include("passes/coverage.frag"),
    include("passes/coverage.vert"),
    inputs=(("VEC2", "vertex_place"),),
    varyings=(),
)
_COVERAGE_SIZE = 512
# In texels. The shifted draws fill only what is empty, so that slivers too get their own colour.
_NUDGES = ((0, 0), (0.5, 0.5), (-0.5, 0.5), (0.5, -0.5), (-0.5, -0.5))


class Map(IntEnum):  # as in passes/unwrapped.frag
    COLOR = 0  # sRGB, and alpha
    SURFACE = 1  # occlusion, roughness, metallic
    NORMAL = 2
    EMISSION = 3  # sRGB


@dataclass(frozen=True)
class Patch:
    """Triangles, as float32 rows for each of their corners in turn."""

    places: Array  # in the texture, from 0 to 1
    positions: Array
    normals: Array
    attributes: dict[Attribute, Array]
    instance: Array  # as in `Scene.instances`


def draw_map(
    patch: Patch,
    material: Material,
    which: Map,
    size: tuple[int, int],
    textures: TextureSource,
    to_rec709: Array,
) -> Array:
    """(height, width, 4) from 0 to 1, bottom row first. Texels that no face covers are negative."""
    columns = {"position": patch.positions, "normal": patch.normals, "place": patch.places}
    columns |= {f"attribute{i}": patch.attributes[it] for i, it in enumerate(material.attributes)}
    vertices = vertex_buffer({f"vertex_{name}": it for name, it in columns.items()})
    batch = gpu.types.GPUBatch(type="TRIS", buf=vertices)
    images = [textures(texture) for texture in material.textures]
    blocks = {
        "frame": pack_frame(View(patch.instance[:3, 3], np.eye(3), np.eye(4), *size)),
        "instances": uniform_buffer(patch.instance, INSTANCES_PER_PAGE * patch.instance.size),
        "values": uniform_buffer(material.values),
    }
    color, depth = new_texture(*size), new_texture(*size, "DEPTH_COMPONENT32F")
    target = framebuffer(color, depth)
    with target.bind(), clean_state():
        gpu.state.depth_mask_set(True)
        gpu.state.depth_test_set("LESS")
        target.clear(color=(-1.0,) * 4, depth=1.0)
        shader = shader_for(_program(material))
        shader.bind(blocks | {f"image{index}": image for index, image in enumerate(images)})
        handedness = -1 if np.linalg.det(patch.instance[:3, :3].astype(float)) < 0 else 1
        shader.set("draw_state", (0, handedness, which))
        shader.set("to_rec709", mat4(to_rec709.T).ravel().tolist())
        for index, (x, y) in enumerate(_NUDGES):
            shader.set("nudge", (x / size[0], y / size[1], index / 8))
            shader.draw(batch)
    return download(target, *size)


def overlap(places: Array) -> float:
    """The share of the covered texture on which more than one of these triangles lies."""
    size = _COVERAGE_SIZE, _COVERAGE_SIZE
    counts = new_texture(*size, "RGBA16F")
    target = framebuffer(counts)
    batch = gpu.types.GPUBatch(type="TRIS", buf=vertex_buffer({"vertex_place": places}))
    with target.bind(), clean_state():
        target.clear(color=(0.0,) * 4)
        gpu.state.blend_set("ADDITIVE_PREMULT")
        bind(_COVERAGE).draw(batch)
    faces = download(target, *size)[..., 0]
    return int((faces > 1).sum()) / max(int((faces > 0).sum()), 1)


def _program(material: Material) -> Program:
    program = _MAPS.for_material(material)
    return replace(
        program,
        inputs=(*program.inputs, ("VEC2", "vertex_place")),
        varyings=(*program.varyings, ("VEC2", "place")),
        constants=(("MAT4", "to_rec709"), *program.constants, ("VEC3", "nudge")),
    )
