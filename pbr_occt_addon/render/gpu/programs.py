"""Builds shaders from the files in `shaders/`, and keeps them."""

import re
from collections import OrderedDict
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import gpu

from ..counters import counters
from . import compat

_PACKAGE = Path(__file__).parents[2]
# A wheel carries the shaders inside the package; the repository and the extension, beside it.
SHADER_FOLDER = next(p for p in (_PACKAGE / "shaders", _PACKAGE.parent / "shaders") if p.is_dir())
_INCLUDE = re.compile(r'^#include "([\w/.]+)"$', re.MULTILINE)
_COMMENT = re.compile(r"//.*")
_KEPT_PROGRAMS = 512

Declarations = tuple[tuple[str, str], ...]  # (type, name)


@dataclass(frozen=True)
class Program:
    """A shader's sources and interface. Sources are GLSL that may `#include` shader files."""

    fragment: str
    vertex: str = '#include "passes/fullscreen.vert"'
    types: str = ""  # the structs of the uniform blocks
    defines: tuple[tuple[str, str], ...] = ()
    inputs: Declarations = (("VEC2", "corner"),)
    varyings: Declarations = (("VEC2", "screen"),)  # those of type INT are flat
    outputs: Declarations = (("VEC4", "out_color"),)
    constants: Declarations = ()
    blocks: Declarations = ()
    samplers: tuple[str, ...] = ()
    depth_samplers: tuple[str, ...] = ()  # those of `samplers` that read a depth texture
    writes_depth: bool = False


def include(*names: str) -> str:
    return "".join(f'#include "{name}"\n' for name in names)


@cache
def _read(name: str) -> str:
    return _COMMENT.sub("", (SHADER_FOLDER / name).read_text(encoding="utf-8"))


def _expand(source: str, seen: set[str]) -> str:
    def replace(match: re.Match[str]) -> str:
        if match[1] in seen:
            return ""
        seen.add(match[1])
        return _expand(_read(match[1]), seen)

    return _INCLUDE.sub(replace, source)


def _compile(program: Program) -> gpu.types.GPUShader:
    info: Any = gpu.types.GPUShaderCreateInfo()
    for name, value in program.defines:
        info.define(name, value)
    if program.types:
        info.typedef_source(_expand(program.types, set()))
    for slot, (kind, name) in enumerate(program.inputs):
        info.vertex_in(slot, kind, name)
    if program.varyings:
        interface: Any = gpu.types.GPUStageInterfaceInfo("varyings")
        for kind, name in program.varyings:
            (interface.flat if kind == "INT" else interface.smooth)(kind, name)
        info.vertex_out(interface)
    for slot, (kind, name) in enumerate(program.outputs):
        info.fragment_out(slot, kind, name)
    for kind, name in program.constants:
        info.push_constant(kind, name)
    for slot, (kind, name) in enumerate(program.blocks):
        info.uniform_buf(slot, kind, name)
    for slot, name in enumerate(program.samplers):
        info.sampler(slot, "DEPTH_2D" if name in program.depth_samplers else "FLOAT_2D", name)
    if program.writes_depth:
        compat.declare_depth_write(info)
    info.vertex_source(_expand(program.vertex, set()))
    info.fragment_source(_expand(program.fragment, set()))
    counters["shader_compiles"] += 1
    return gpu.shader.create_from_info(info)


_shaders: OrderedDict[Program, gpu.types.GPUShader] = OrderedDict()


def shader_for(program: Program) -> gpu.types.GPUShader:
    if program not in _shaders:
        _shaders[program] = _compile(program)
        if len(_shaders) > _KEPT_PROGRAMS:
            gpu.shader.unbind()
            _shaders.popitem(last=False)
    _shaders.move_to_end(program)
    return _shaders[program]


def release_shaders() -> None:
    if _shaders:
        gpu.shader.unbind()  # freeing a bound shader can crash
    _shaders.clear()
