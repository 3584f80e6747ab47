"""Renders with the real OCCT viewer, through `tools/occt_reference`."""

import json
import os
import shutil
import subprocess

import numpy as np
import pytest

from ..shared import ROOT

PYTHON = "PBR_OCCT_REFERENCE_PYTHON"


def render_occt(scene, folder, name="occt"):
    """The linear frame, (height, width, 3), top row first. The 8-bit one is `name`.png.

    `scene` is the script's JSON as a dictionary, with paths absolute or relative to `folder`.
    """
    description = folder / f"{name}.json"
    description.write_text(json.dumps(scene, default=str))
    _run(description, "--linear")
    return np.load(folder / f"{name}.npy")


def render_all(descriptions):
    """Write a PNG beside each of the script's JSON files, in one run of the viewer."""
    _run(*descriptions)


def require_viewer():
    if not os.environ.get(PYTHON):
        pytest.skip(f"no Python with OCCT: run `tools/dev.py judges`, or set {PYTHON}")
    if not shutil.which("xvfb-run"):
        pytest.skip("`xvfb-run` is not installed")


def _run(*arguments):
    require_viewer()
    command = ["xvfb-run", "-a", os.environ[PYTHON], "-m", "tools.occt_reference", *arguments]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, timeout=240)
    assert done.returncode == 0, (done.stdout + done.stderr)[-3000:]
