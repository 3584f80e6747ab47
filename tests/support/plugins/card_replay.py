"""Runs on a card's driver: draws once with each recorded shader, as the add-on would."""

import json
import sys
from pathlib import Path

import bpy  # noqa: F401 (makes `gpu` importable)
import gpu
import numpy as np

sys.path.insert(0, str(Path(__file__).parents[3]))

from pbr_occt_addon.__main__ import exit_at_once
from pbr_occt_addon.blender.gpu.context import ensure_gpu
from pbr_occt_addon.render.gpu import blocks, programs, textures

DEPTH = "DEPTH_COMPONENT32F"
_BLOCK_FLOATS = 4096  # the 16 kB that every driver offers


def program_of(calls):
    def each(method):
        return tuple(tuple(call[1:]) for call in calls if call[0] == method)

    def text(method):
        return "".join(source for (source,) in each(method))

    def declared(method):
        return tuple(it[-2:] for it in each(method))

    return programs.Program(
        fragment=text("fragment_source"),
        vertex=text("vertex_source"),
        types=text("typedef_source"),
        defines=each("define"),
        inputs=declared("vertex_in"),
        varyings=tuple((kind, name) for (it,) in each("vertex_out") for _, kind, name in it),
        outputs=declared("fragment_out"),
        constants=tuple(
            (kind, name.removeprefix(programs.PUSH_PREFIX)) for kind, name in each("push_constant")
        ),
        blocks=declared("uniform_buf"),
        samplers=tuple(name for _, name in declared("sampler")),
        depth_samplers=tuple(name for kind, name in declared("sampler") if "DEPTH" in kind),
        writes_depth=bool(each("depth_write")),
    )


def size_of(kind):
    size = int(kind[-1]) if kind[-1].isdigit() else 1
    return size**2 if kind.startswith("MAT") else size


def draw(program):
    """A driver makes a shader's last form only when it is drawn."""
    inputs = {name: np.zeros(size_of(kind), int) for kind, name in program.constants}
    inputs = {name: zeros.squeeze().tolist() for name, zeros in inputs.items()}
    inputs |= {name: blocks.uniform_buffer(np.zeros(_BLOCK_FLOATS)) for _, name in program.blocks}
    inputs |= {name: textures.new_texture(2, 2) for name in program.samplers}
    inputs |= {name: textures.new_texture(2, 2, DEPTH) for name in program.depth_samplers}
    columns = {name: np.zeros((3, size_of(kind)), np.float32) for kind, name in program.inputs}
    batch = gpu.types.GPUBatch(type="TRIS", buf=textures.vertex_buffer(columns))
    colors = [textures.new_texture(2, 2) for _ in program.outputs]
    depth = textures.new_texture(2, 2, DEPTH)
    target = gpu.types.GPUFrameBuffer(color_slots=colors, depth_slot=depth)
    with target.bind():
        programs.bind(program, inputs).draw(batch)


ensure_gpu()
for recorded in json.loads(Path(sys.argv[1]).read_text()):
    draw(program_of(recorded))
print("Drawn on", gpu.platform.renderer_get())
exit_at_once(0)
