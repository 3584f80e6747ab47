#!/usr/bin/env python3
"""Sets up whatever a task needs, then does it."""

from __future__ import annotations

import argparse
import os
import shutil
from pathlib import Path

import machine
from machine import ROOT, run, say

SHARED = ROOT.parent / "shared"
OCCT_PACKAGES = ("cadquery-ocp-novtk==8.0.1.1.0", "numpy", "OpenEXR")
PEERS = ("xvfb", "xauth", "libfilament-tools")
JUDGES = (
    *("clang", "xdotool", "chromium", "occt-draw", "occt-misc"),
    *("libocct-draw-dev", "libocct-visualization-dev"),
)


def demo(blender: str, extra: list[str]) -> None:
    """render the metallic-by-roughness chart to build/chart.png"""
    cli(blender, ["render", "-o", str(ROOT / "build" / "chart.png"), *extra])


def cli(blender: str, extra: list[str]) -> None:
    """run pbr-occt from this checkout"""
    command = [machine.blender_python(blender), "-m", "pbr_occt_addon", *extra]
    run(*command, cwd=Path.cwd(), env=os.environ | {"PYTHONPATH": str(ROOT)})


def test(blender: str, extra: list[str]) -> None:
    """run the tests; other arguments go to pytest"""
    python = machine.blender_python(blender, *machine.requirements("test"))
    run(python, "-m", "pytest", "-q", *extra, env=_with_other_pythons())


def lint(blender: str, extra: list[str]) -> None:
    """run ruff, mypy and the import rules"""
    python = machine.environment("lint", machine.PYTHON_FOR[blender], *machine.requirements("lint"))
    run(python, "-m", "ruff", "check")
    run(python, "-m", "ruff", "format", "--check")
    run(python, "-m", "mypy")
    run(python.with_name("lint-imports"))


def judges(blender: str, extra: list[str]) -> None:
    """install the outside programs that some tests compare with"""
    _peers()
    machine.ensure_debian_packages(JUDGES + (() if shutil.which("npm") else ("npm",)))
    options = ("--no-package-lock", "--no-audit", "--no-fund", "--loglevel=error")
    run("npm", "install", *options, cwd=ROOT / "tests" / "readers")


def bench(blender: str, extra: list[str]) -> None:
    """run the benchmarks beside their peers, and print the table"""
    python = machine.blender_python(blender, *machine.requirements("test"))
    _peers()
    run(python, "-m", "benchmarks", *extra, env=_with_other_pythons())


def _peers() -> None:
    machine.ensure_debian_packages(PEERS)
    if (SHARED / "occt").is_dir():
        machine.environment("occt", machine.PYTHON_FOR[machine.default_blender()], *OCCT_PACKAGES)
    else:
        say("../shared/occt is absent, so nothing is compared with OCCT's viewer")


def _with_other_pythons() -> dict[str, str]:
    """Names the other environments that some tests call on, where they exist."""
    names = {"PBR_OCCT_REFERENCE_PYTHON": "occt", "PBR_OCCT_OLDEST_PYTHON": "bpy-4.2"}
    pythons = {key: machine.VENVS / name / "bin" / "python" for key, name in names.items()}
    return {**{key: str(it) for key, it in pythons.items() if it.exists()}, **os.environ}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--bpy", choices=sorted(machine.PYTHON_FOR), help="Blender's version")
    tasks = parser.add_subparsers(required=True, metavar="TASK")
    for task in (demo, test, cli, lint, judges, bench):
        tasks.add_parser(task.__name__, help=task.__doc__, add_help=False).set_defaults(task=task)
    arguments, extra = parser.parse_known_args()
    arguments.task(arguments.bpy or machine.default_blender(), extra)


if __name__ == "__main__":
    main()
