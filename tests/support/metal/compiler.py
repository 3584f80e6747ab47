"""Compiles recorded shaders as C++14, which is what Blender hands to Apple's compiler.

The rules come from Blender's `gpu_shader_compat_msl.msl` and `mtl_shader_generator.mm`.
"""

import re
import subprocess
from collections import Counter
from pathlib import Path

from . import recorder

CLANG = "clang++"
_OPTIONS = (
    *("-x", "c++", "-std=c++14", "--target=arm64-apple-macos", "-flax-vector-conversions=none"),
    *("-fsyntax-only", "-w", "-ferror-limit=0", "-fno-caret-diagnostics", "-fno-show-column"),
    *("-include", str(Path(__file__).with_name("metal.h"))),
)
_BUILT_INS = {
    "vertex": "vec4 gl_Position; const int gl_InstanceID, gl_VertexID;",
    "fragment": "const vec4 gl_FragCoord; const bool gl_FrontFacing;",
}
_SAMPLERS = {"FLOAT_2D": "sampler2D", "DEPTH_2D": "depth2D"}
_REWRITES = (
    (r"//.*", ""),
    # `x != x` and `notEqual(x, x)` are `isnan` by other names.
    (r"(?<![\w.])([a-z_][\w.\[\]]*) *[!=]= *\1(?![\w.\[(]| *[-+*/])", r"isnan(\1)"),
    (r"\b(?:notEqual|equal)\(([\w.\[\]]+), *\1\)", r"isnan(\1)"),
    (r"\b([iub]?vec[234])\(", r"_make<\1>("),
    (r"\b(mat[234])\(", r"_\1("),
    (r"\b(?:out|inout) (\w+) (\w+)", r"\1 (&\2)"),
    # Metal has no double.
    (r"(?<![\w.])((?:\d+\.\d*|\.\d+)(?:e[-+]?\d+)?|\d+e[-+]?\d+)(?![\w.])", r"\1f"),
)


def check(folder):
    """How many shaders `folder` holds, and how often each fault is found in them."""
    records = recorder.records(folder)
    shaders = [record["calls"] for record in records if "calls" in record]
    faults = Counter(record["misbound"] for record in records if "misbound" in record)
    stages = dict.fromkeys(_stage(calls, stage) for calls in shaders for stage in _BUILT_INS)
    glsl = "".join(f"struct Stage{number} {{\n{text}" for number, text in enumerate(stages))
    return len(shaders), faults + Counter(_errors(glsl))


def _stage(calls, stage):
    """As in Blender, a stage is the body of a struct, whose members are its interface."""
    defines, types, members, source = ["#define GPU_METAL"], [], [_BUILT_INS[stage]], ""
    for call in calls:
        match call:
            case ["define", *words]:
                defines.append(" ".join(["#define", *words]))
            case ["typedef_source", text]:
                types.append(text)
            case ["vertex_source" | "fragment_source" as which, text]:
                source += text * which.startswith(stage)
            case ["vertex_in" | "fragment_out" as which, _, kind, name]:
                members += [f"{kind.lower()} {name};"] * which.startswith(stage)
            case ["vertex_out", varyings]:
                members += [f"{kind.lower()} {name};" for _, kind, name in varyings]
            case ["push_constant", kind, name]:
                # Up to Blender 5.0 the name is a macro, on Vulkan too.
                members.append(f"struct {{ {kind.lower()} _value; }} _{name}_constant;")
                defines.append(f"#define {name} (_{name}_constant._value)")
            case ["uniform_buf", _, kind, name]:
                # So is a block's name, up to Blender 4.5, even on OpenGL.
                members.append(f"const {kind} *_{name}_block;")
                defines.append(f"#define {name} (_{name}_block[0])")
            case ["sampler", _, kind, name]:
                members.append(f"{_SAMPLERS[kind]} {name};")
            case ["depth_write", _]:
                members += ["float gl_FragDepth;"] * (stage == "fragment")
            case _:
                raise NotImplementedError(f"the Metal check does not know {call}")
    text = "\n".join([*defines, *types, source, *members, "};\n"])
    macros = sorted(set(re.findall(r"#define (\w+)", text)))
    return text + "".join(f"#undef {name}\n" for name in macros)


def _errors(glsl):
    """Each of clang's errors, with the line of GLSL that it is about."""
    lines = glsl.split("\n")
    # Most lines recur in many shaders.
    as_cpp = {line: _rewritten(line) for line in set(lines)}
    source = "\n".join(as_cpp[line] for line in lines)
    command = [CLANG, *_OPTIONS, "-"]
    done = subprocess.run(command, input=source, capture_output=True, encoding="utf-8", timeout=600)
    errors = re.findall(r"^<stdin>:(\d+): error: (.*)", done.stderr, re.MULTILINE)
    if done.returncode and not errors:
        raise RuntimeError(f"{CLANG} failed:\n{done.stderr[-3000:]}")
    for number, message in errors:
        plain = re.sub(r"Stage\d+::| \(aka [^)]*\)", "", message)
        yield f"{plain}\n    {lines[int(number) - 1].strip()}"


def _rewritten(line):
    for pattern, replacement in _REWRITES:
        line = re.sub(pattern, replacement, line)
    return line
