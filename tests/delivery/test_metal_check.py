"""The Metal check finds each known trap in GLSL that this machine's driver accepts."""

import shutil

import bpy
import gpu
import pytest
from support.metal import compiler, recorder
from support.plugins.inner_run import run_pytest

from pbr_occt_addon.blender.gpu.context import ensure_gpu

pytestmark = [
    pytest.mark.once,
    pytest.mark.skipif(not shutil.which(compiler.CLANG), reason="`clang++` is not installed"),
]

# What is wrong, what is right, and a word of the message.
TRAPS = {
    "constructor": ("Lobe it = Lobe(1.0, 2.0);", "Lobe it; it.a = 1.0;", "constructor"),
    "vector comparison": (
        "if (at != at.yx) discard;",
        "if (any(notEqual(at, at.yx))) discard;",
        "bool",
    ),
    "a variable named level": (
        "float level = at.x; color = textureLod(picture, at, level);",
        "float lod = at.x; color = textureLod(picture, at, lod);",
        "not a function",
    ),
    "fetch of level 1": (
        "color = texelFetch(picture, ivec2(1, 2), 1);",
        "color = texelFetch(picture, ivec2(1, 2), 0);",
        "level 0 only",
    ),
    "fetch of any level": (
        "color = texelFetch(picture, ivec2(at), int(at.x));",
        "color = textureLod(picture, at, at.x);",
        "level 0 only",
    ),
    "isnan": ("if (isnan(at.x)) discard;", "if (at.x == 0.0) discard;", "fast math"),
    "x != x": ("if (at.x != at.x) discard;", "if (at.x != at.y) discard;", "fast math"),
    "notEqual(x, x)": (
        "if (any(notEqual(at, at))) discard;",
        "if (at.x != at.x * 2.0) discard;",
        "fast math",
    ),
    "a local named like a push constant": ("int seed = 1;", "int other = seed;", "assignment"),
    "a field named like a push constant": (
        "struct Lens { int seed; };",
        "struct Lens { int other; };",
        "expected",
    ),
    "keyword": ("float kernel = at.x;", "float card = at.x;", "poisoned"),
}


def shader(body, sampler="FLOAT_2D", writes_depth=False):
    ensure_gpu()
    info = gpu.types.GPUShaderCreateInfo()
    info.sampler(0, sampler, "picture")
    info.push_constant("INT", "seed")
    info.fragment_out(0, "VEC4", "color")
    if writes_depth:
        info.depth_write("ANY")
    info.vertex_source("void main() { gl_Position = vec4(0.0); }")
    info.fragment_source(
        "struct Lobe { float a; float b; };\n"
        f"void main() {{ vec2 at = gl_FragCoord.xy; color = texture(picture, at);\n{body}\n}}"
    )
    return gpu.shader.create_from_info(info)


@pytest.fixture
def faults(addon, tmp_path_factory):
    """Runs a function, and gives what the check finds. The run's own check sees none of it."""
    if bpy.app.version < (4, 5):
        pytest.skip("this Blender lacks a declared depth write")

    def find(work):
        folder = tmp_path_factory.mktemp("shaders")
        with recorder.recording(folder):
            work()
        gpu.shader.unbind()
        count, found = compiler.check(folder)
        assert count == 1
        return "\n".join(found)

    return find


@pytest.mark.parametrize(("wrong", "right", "word"), TRAPS.values(), ids=TRAPS)
def test_a_trap_is_found_and_its_remedy_passes(faults, wrong, right, word):
    found = faults(lambda: shader(wrong))
    assert word in found and wrong in found
    assert faults(lambda: shader(right)) == ""


def test_a_depth_write_must_be_declared(faults):
    assert "undeclared" in faults(lambda: shader("gl_FragDepth = at.x;"))
    assert faults(lambda: shader("gl_FragDepth = at.x;", writes_depth=True)) == ""


def test_a_depth_texture_needs_a_depth_sampler(faults):
    def bind(sampler):
        made = shader("", sampler)
        made.bind()
        made.uniform_sampler("picture", gpu.types.GPUTexture((2, 2), format="DEPTH_COMPONENT32F"))
        gpu.shader.unbind()

    assert "is bound to FLOAT_2D picture" in faults(lambda: bind("FLOAT_2D"))
    assert faults(lambda: bind("DEPTH_2D")) == ""


def test_a_fault_fails_a_run_whose_tests_all_pass(tmp_path):
    (tmp_path / "test_trap.py").write_text(
        "from delivery.test_metal_check import shader\n"
        "def test_trap(scene):\n"
        "    shader('Lobe it = Lobe(1.0, 2.0);')\n"
    )
    done = run_pytest(tmp_path, "--metal")
    assert done.returncode == 1
    assert "1 passed" in done.stdout and "Metal check FAILED: 1 shaders" in done.stdout
