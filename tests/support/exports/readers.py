"""Runs other engines' own readers, from npm. `npm install` in tests/readers provides them."""

import base64
import json
import shutil
import subprocess

import numpy as np
import pytest
from PIL import Image

from ..shared import ROOT

READERS = ROOT / "tests" / "readers"


def _node(script, *arguments):
    if not (shutil.which("node") and (READERS / "node_modules").is_dir()):
        pytest.skip("the readers are absent: run `npm install --no-package-lock` in tests/readers")
    command = ["node", READERS / script, *arguments]
    done = subprocess.run(command, capture_output=True, text=True, timeout=240, check=False)
    assert done.returncode == 0, done.stderr[-3000:]
    return done.stdout


def ktx_parse(path):
    container = json.loads(_node("read_ktx2.js", path))
    return container | {"levels": [base64.b64decode(level) for level in container["levels"]]}


def render_in_chromium(folder, shots):
    """Each shot's canvas as (height, width, 3) values from 0 to 1. See readers/render.js."""
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if not chromium:
        pytest.skip("`chromium` is not on the PATH")
    shots = [shot | {"output": f"shot_{index}.png"} for index, shot in enumerate(shots)]
    (folder / "shots.json").write_text(json.dumps(shots))
    _node("render.js", chromium, folder)
    return [np.asarray(Image.open(folder / shot["output"]).convert("RGB")) / 255 for shot in shots]
