"""Starts the measuring processes: this project's probes, and OCCT's viewer."""

import json
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from .bake_inputs import ROOT

OCCT_PYTHON = "PBR_OCCT_REFERENCE_PYTHON"
NO_SHADER_CACHE = {"MESA_SHADER_CACHE_DISABLE": "true"}


def probe(*arguments: object, cold: bool = False, module: str = "benchmarks.probes") -> Any:
    """`cold` empties the driver's shader cache, and Blender's."""
    with tempfile.TemporaryDirectory() as cache:
        extra = NO_SHADER_CACHE | {"XDG_CACHE_HOME": cache} if cold else {}
        lines = _output([sys.executable, "-m", module, *arguments], extra)
    return json.loads(next(line for line in lines if line.startswith("result: "))[8:])


def render_gallery(renderer: str, names: list[str]) -> None:
    for name in names:  # each process has a time limit
        _output([sys.executable, "-m", "benchmarks.pictures", renderer, name], {})


def occt_chart(segments: int = 64, frames: int = 20) -> dict[str, float] | None:
    scene = chart_scene()
    for sphere in scene["spheres"]:
        sphere |= {"segments": segments, "rings": segments // 2}
    return occt_times(scene, frames)


def chart_scene() -> dict[str, Any]:
    source = ROOT / "tools" / "occt_reference" / "scenes" / "chart_720p.json"
    scene = json.loads(source.read_text())
    return scene | {"environment": str(source.parent / scene["environment"])}


def occt_times(scene: dict[str, Any], frames: int) -> dict[str, float] | None:
    """What the viewer's `--time` prints, or None where it is not installed."""
    python = os.environ.get(OCCT_PYTHON)
    if not (python and shutil.which("xvfb-run")):
        print(f"OCCT is left out: it needs xvfb-run and ${OCCT_PYTHON}")
        return None
    with tempfile.TemporaryDirectory() as folder:
        described = Path(folder, "scene.json")
        described.write_text(json.dumps(scene))
        viewer = ["xvfb-run", "-a", python, "-m", "tools.occt_reference"]
        lines = _output([*viewer, described, "--time", frames], {})
    return json.loads(next(line for line in lines if line.startswith("{")))


def _output(command: list[object], extra: dict[str, str]) -> list[str]:
    done = subprocess.run(
        list(map(str, command)),
        cwd=ROOT,
        env=os.environ | extra,
        capture_output=True,
        text=True,
        timeout=900,
    )
    if done.returncode:
        raise RuntimeError(f"{command} failed:\n{done.stdout[-2000:]}{done.stderr[-2000:]}")
    return done.stdout.splitlines()
