"""The check on real cards' drivers tries enough shaders, and can fail."""

import json
import os

import pytest
from support.plugins import cards

pytestmark = pytest.mark.once


def recorded(body, *more):
    return [
        ["vertex_in", 0, "VEC2", "corner"],
        ["fragment_out", 0, "VEC4", "color"],
        ["vertex_source", "void main() { gl_Position = vec4(corner, 0.0, 1.0); }"],
        ["fragment_source", f"void main() {{ {body} }}"],
        *more,
    ]


def test_each_pass_and_each_of_its_macros_is_picked():
    plain, other = recorded("color = vec4(0.0);"), recorded("color = vec4(1.0);")
    sized = [[*plain, ["define", "SIZE", str(size)]] for size in range(9)]
    assert cards.representatives([plain, other, *sized]) == [sized[0], other]


def test_a_dropped_constant_passes_and_a_refused_shader_fails(tmp_path):
    if "PBR_OCCT_NEW_MESA" not in os.environ:
        pytest.skip("the current Mesa is absent: run `tools/dev.py judges`")
    unread = recorded("color = vec4(0.0);", ["push_constant", "INT", "push_seed"])
    (listing := tmp_path / "shaders.json").write_text(json.dumps([unread]))
    assert cards.faults_on("amd", listing) is None
    listing.write_text(json.dumps([recorded("color = nothing;")]))
    assert "refused to compile" in cards.faults_on("amd", listing)
