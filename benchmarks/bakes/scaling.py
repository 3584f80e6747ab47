"""The time and the peak memory of a first F12 under a large HDRI, in a process of its own."""

import json
import os
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import bpy

import pbr_occt_addon

from ..bake_inputs import ROOT, write_radiance


def first_frame(width: int) -> tuple[float, int, int]:
    """Seconds, the process's peak bytes, and its peak before it had the HDRI."""
    with tempfile.TemporaryDirectory() as folder:
        write_radiance(Path(folder, "sky.hdr"), width)
        command = [sys.executable, "-m", __name__, str(Path(folder, "sky.hdr"))]
        output = subprocess.check_output(command, cwd=ROOT, text=True, timeout=600)
    return tuple(json.loads(output.splitlines()[-1]))


def _peak() -> int:
    return 1024 * int(re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[0])


def _render(path: str) -> None:
    pbr_occt_addon.register()
    scene: Any = bpy.context.scene
    scene.render.engine, scene.render.resolution_percentage = "PBR_OCCT", 10
    scene.pbr_occt.samples = 1
    bpy.ops.render.render()
    before, start, tree = _peak(), time.perf_counter(), scene.world.node_tree
    texture = tree.nodes.new("ShaderNodeTexEnvironment")
    texture.image = bpy.data.images.load(path)
    tree.links.new(texture.outputs[0], tree.nodes["Background"].inputs["Color"])
    bpy.ops.render.render()
    print(json.dumps([time.perf_counter() - start, _peak(), before]), flush=True)


if __name__ == "__main__":
    _render(sys.argv[1])
    os._exit(0)  # the wheel can hang in a static destructor
