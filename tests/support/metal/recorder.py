"""Notes each shader that reaches Blender's `gpu` module, as a JSON file in `$PBR_OCCT_SHADERS`.

It listens at that module, so it sees what Blender sees, however the add-on builds its shaders.
"""

import ctypes
import gc
import hashlib
import json
import os
import re
from contextlib import ExitStack, contextmanager
from pathlib import Path

FOLDER = "PBR_OCCT_SHADERS"
_blenders_own = []


@contextmanager
def recording(folder):
    import bpy  # noqa: F401 (makes `gpu` importable)
    import gpu

    # Blender's own, even within another recording, which then notes nothing.
    if not _blenders_own:
        types = gpu.types
        _blenders_own.extend((gpu.shader.create_from_info, types.GPUShader.uniform_sampler))
        _blenders_own.extend((types.GPUShaderCreateInfo, types.GPUStageInterfaceInfo))
    create, bind, info_type, interface_type = _blenders_own
    samplers = {}  # the kind of each, by the shader's id and the sampler's name

    def create_and_note(info):
        shader = create(info.real)  # first, so that only valid GLSL is noted
        samplers[id(shader)] = {it[3]: it[2] for it in info.calls if it[0] == "sampler"}
        # Before 4.5 no depth write can be declared, and the add-on does without on Metal alone.
        # So there, only a test that poses as Metal is held to that rule.
        excused = not hasattr(info, "depth_write") and gpu.platform.backend_type_get() != "METAL"
        calls = [_as_on_a_card(it) for it in info.calls]
        _save(folder, {"calls": calls + [["depth_write", "ANY"]] * excused})
        return shader

    def bind_and_note(shader, name, texture):
        kind = samplers.get(id(shader), {}).get(name)
        if kind and kind.startswith("DEPTH") != texture.format.startswith("DEPTH"):
            _save(folder, {"misbound": f"a {texture.format} texture is bound to {kind} {name}"})
        return bind(shader, name, texture)

    with ExitStack() as stack:
        for owner, name, value in (
            (gpu.types, "GPUShaderCreateInfo", _listener(info_type)),
            (gpu.types, "GPUStageInterfaceInfo", _listener(interface_type)),
            (gpu.shader, "create_from_info", create_and_note),
            (gpu.types.GPUShader, "uniform_sampler", bind_and_note),
        ):
            stack.callback(_replace, owner, name, getattr(owner, name))
            _replace(owner, name, value)
        yield


def records(folder):
    return [json.loads(path.read_text()) for path in sorted(folder.glob("*.json"))]


def recording_if_asked():
    """For a Blender that the tests have started."""
    return recording(Path(os.environ[FOLDER])) if FOLDER in os.environ else ExitStack()


def _as_on_a_card(call):
    """Only a software driver reads tables as images."""
    match call:
        case ["image", slot, _, kind, name]:
            return ["sampler", slot, kind, name]
        case ["define", name, value]:
            return ["define", name, re.sub(r"^imageLoad(.*)\)$", r"texelFetch\1, 0)", value)]
    return call


def _listener(real_type):
    """A class with the same methods, which lists its calls and passes them on."""

    def start(self, *arguments):
        self.real, self.calls = real_type(*arguments), []

    def method(name):
        def call(self, *arguments, **named):
            self.calls.append([name, *(getattr(it, "calls", it) for it in arguments)])
            reals = (getattr(it, "real", it) for it in arguments)
            return getattr(self.real, name)(*reals, **named)

        return call

    methods = {name: method(name) for name in dir(real_type) if not name.startswith("_")}
    return type(real_type.__name__, (), {"__init__": start, **methods})


def _replace(owner, name, value):
    """`setattr`, which a type that is written in C refuses."""
    if isinstance(owner, type):
        gc.get_referents(owner.__dict__)[0][name] = value
        ctypes.pythonapi.PyType_Modified(ctypes.py_object(owner))
    else:
        setattr(owner, name, value)


def _save(folder, record):
    text = json.dumps(record)
    (folder / f"{hashlib.sha1(text.encode()).hexdigest()}.json").write_text(text)
