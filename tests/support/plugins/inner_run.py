"""Runs pytest within a test, to see what a plugin does to a whole run."""

import subprocess
import sys

from ..shared import ROOT


def run_pytest(folder, option):
    options = ("-c", ROOT / "pyproject.toml", "-p", "conftest", option)
    command = [sys.executable, "-m", "pytest", *options, folder]
    return subprocess.run(command, cwd=ROOT / "tests", capture_output=True, text=True, timeout=120)
