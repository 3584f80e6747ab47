"""Builds shaders from the files in `shaders/`, keeps them, and gives them their inputs."""

import re
from collections import OrderedDict
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any

import gpu

from ...common import GpuError
from ...shipped import shipped
from ..counters import counters
from . import compat

SHADER_FOLDER = shipped("shaders")
_INCLUDE = re.compile(r'^#include "([\w/.]+)"$', re.MULTILINE)
_COMMENT = re.compile(r"//.*")
_KEPT_PROGRAMS = 512
# On Metal and Vulkan, some Blenders make each push constant's name a macro, which would rewrite any
# local or field of that name. So the constant `seed` is `push_seed` in GLSL, and nothing else is.
PUSH_PREFIX = "push_"
_IMAGE_UNITS = 8  # that Blender binds

Declarations = tuple[tuple[str, str], ...]  # (type, name)


@dataclass(frozen=True)
class Program:
    """A shader's sources and interface. Sources are GLSL that may `#include` shader files."""

    fragment: str
    vertex: str = '#include "passes/fullscreen.vert"'
    types: str = ""  # the structs of the uniform blocks
    defines: tuple[tuple[str, object], ...] = ()
    inputs: Declarations = (("VEC2", "corner"),)
    varyings: Declarations = (("VEC2", "screen"),)  # those of type INT are flat
    outputs: Declarations = (("VEC4", "out_color"),)
    constants: Declarations = ()  # `x` is `push_x` in GLSL
    blocks: Declarations = ()
    tables: tuple[str, ...] = ()  # RGBA32F textures, most read first. `x(texel)` reads `x`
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


def _images_of(program: Program) -> tuple[str, ...]:
    """llvmpipe loads an image's texel four times as fast as it fetches a texture's."""
    return program.tables[: _IMAGE_UNITS * compat.is_software()]


def _compile(program: Program) -> gpu.types.GPUShader:
    info: Any = gpu.types.GPUShaderCreateInfo()
    for name, value in program.defines:
        info.define(name, str(value))
    if compat.has_slow_mipmaps():
        info.define("SLOW_MIPMAPS", "1")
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
        info.push_constant(kind, PUSH_PREFIX + name)
    for slot, (kind, name) in enumerate(program.blocks):
        info.uniform_buf(slot, kind, name)
    for slot, name in enumerate(program.tables):
        if name in _images_of(program):
            info.image(slot, "RGBA32F", "FLOAT_2D", f"{name}_texels", qualifiers={"READ"})
            info.define(f"{name}(at)", f"imageLoad({name}_texels, at)")
        else:
            info.sampler(slot, "FLOAT_2D", f"{name}_texels")
            info.define(f"{name}(at)", f"texelFetch({name}_texels, at, 0)")
    for slot, name in enumerate(program.samplers, len(program.tables)):
        info.sampler(slot, "DEPTH_2D" if name in program.depth_samplers else "FLOAT_2D", name)
    if program.writes_depth:
        compat.declare_depth_write(info)
    info.vertex_source(_expand(program.vertex, set()))
    info.fragment_source(_expand(program.fragment, set()))
    counters["shader_compiles"] += 1
    try:
        return gpu.shader.create_from_info(info)
    except Exception as error:  # Blender raises nothing narrower
        name = "".join(_INCLUDE.findall(program.fragment)[-1:]) or "a shader"
        raise GpuError(
            f"the graphics driver ({gpu.platform.renderer_get()}) refused to compile {name}; "
            "update the driver, or report this with the self-test's result"
        ) from error


class Shader:
    """A compiled program. It takes whatever the program declares, used or not.

    A compiler drops what a shader does not read, and each drops something else. Blender binds
    blocks and samplers by their slots, but raises when asked to set a dropped constant.
    """

    def __init__(self, program: Program) -> None:
        self._shader: Any = _compile(program)
        self._setters: dict[str, tuple[Any, str] | None] = {
            **{name: self._constant_setter(kind, name) for kind, name in program.constants},
            **{name: (self._shader.uniform_block, name) for _, name in program.blocks},
            **{name: (self._shader.uniform_sampler, name) for name in program.samplers},
            **{name: (self._shader.uniform_sampler, f"{name}_texels") for name in program.tables},
            **{name: (self._shader.image, f"{name}_texels") for name in _images_of(program)},
        }

    def _constant_setter(self, kind: str, name: str) -> tuple[Any, str] | None:
        shader, name = self._shader, PUSH_PREFIX + name
        try:
            shader.uniform_from_name(name)
        except ValueError:
            return None
        return shader.uniform_int if kind.startswith("I") else shader.uniform_float, name

    def bind(self, inputs: Mapping[str, Any]) -> None:
        """It takes what it declares from `inputs`. What is not there, `set` must give."""
        self._shader.bind()
        for name in self._setters:
            if name in inputs:
                self.set(name, inputs[name])

    def set(self, name: str, value: Any) -> None:
        """A constant, block or sampler of this shader, which must be the bound one."""
        if setter := self._setters[name]:
            setter[0](setter[1], value)

    def draw(self, batch: gpu.types.GPUBatch) -> None:
        batch.draw(self._shader)

    def draw_instanced(self, batch: gpu.types.GPUBatch, count: int) -> None:
        batch.draw_instanced(self._shader, instance_count=count)


_shaders: OrderedDict[Program, Shader] = OrderedDict()


def bind(program: Program, inputs: Mapping[str, Any] | None = None, /, **more: Any) -> Shader:
    """Bind a program and all that it declares, by name. Other inputs are passed over."""
    shader, given = shader_for(program), {**(inputs or {}), **more}
    declared = [name for _, name in program.constants + program.blocks]
    shader.bind({name: given[name] for name in (*declared, *program.tables, *program.samplers)})
    return shader


def shader_for(program: Program) -> Shader:
    if program not in _shaders:
        _shaders[program] = Shader(program)
        if len(_shaders) > _KEPT_PROGRAMS:
            gpu.shader.unbind()
            _shaders.popitem(last=False)
    _shaders.move_to_end(program)
    return _shaders[program]


def release_shaders() -> None:
    if _shaders:
        gpu.shader.unbind()  # freeing a bound shader can crash
    _shaders.clear()
