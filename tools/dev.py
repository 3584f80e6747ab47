#!/usr/bin/env python3
"""Sets up whatever a task needs, then does it."""

from __future__ import annotations

import argparse
import os
import sys
from pathlib import Path

import extension_zips
import judges as outside
import machine
import new_mesa
import windows_python
from machine import ROOT, run

WINDOWS = "windows"  # in place of a version: Windows's wheel, under Wine
CAD = machine.requirements("cad")


def demo(blender: str, extra: list[str]) -> None:
    """write a STEP assembly with finishes, and render it to build/winder.png"""
    model = ROOT / "build" / "winder.step"
    if blender == WINDOWS:  # which has no OCCT here
        cli(blender, ["render", "-o", str(model.with_name("chart.png")), *extra])
    run(machine.blender_python(blender, *CAD), "-m", "tools.demo_model", model)
    cli(blender, ["render", str(model), "-o", str(model.with_suffix(".png")), *extra])


def cli(blender: str, extra: list[str]) -> None:
    """run pbr-occt from this checkout"""
    arguments = ["-m", "pbr_occt_addon", *extra]
    if blender == WINDOWS:
        sys.exit(windows_python.python(arguments, Path.cwd(), PYTHONPATH=str(ROOT)))
    brought = ("DracoPy", "OpenImageIO")  # with CAD, by `pip install ".[cad]"`
    wanted = (it for it in machine.requirements("test") if it.startswith(brought))
    python = machine.blender_python(blender, *wanted, *CAD)
    run(python, *arguments, cwd=Path.cwd(), env=os.environ | {"PYTHONPATH": str(ROOT)})


def test(blender: str, extra: list[str]) -> None:
    """run the tests; other arguments go to pytest"""
    arguments = ["-m", "pytest", "-q", *extra]
    if blender == WINDOWS:
        sys.exit(windows_python.python(arguments, ROOT))
    python = machine.blender_python(blender, *machine.requirements("test"), *CAD)
    run(python, *arguments, env=outside.environment())


def test_new_mesa(blender: str, extra: list[str]) -> None:
    """run tests on the current Mesa's llvmpipe; it needs root"""
    python = machine.blender_python(blender, *machine.requirements("test"), *CAD)
    run(*new_mesa.command("llvmpipe", python, ["-m", "pytest", "-q", *extra]))


def lint(blender: str, extra: list[str]) -> None:
    """run ruff, mypy and the import rules"""
    python = machine.environment("lint", machine.PYTHON_FOR[blender], *machine.requirements("lint"))
    run(python, "-m", "ruff", "check")
    run(python, "-m", "ruff", "format", "--check")
    run(python, "-m", "mypy")
    run(machine.program(python, "lint-imports"))


def judges(blender: str, extra: list[str]) -> None:
    """install the outside programs that some tests need"""
    outside.install_all()


def bench(blender: str, extra: list[str]) -> None:
    """run the benchmarks beside their peers, and print the table"""
    python = machine.blender_python(blender, "flip-evaluator", *machine.requirements("test"), *CAD)
    outside.install_peers()
    run(python, "-m", "benchmarks", *extra, env=outside.environment())


def zips(blender: str, extra: list[str]) -> None:
    """build the extension's zips in dist/, with and without OCCT; arguments choose platforms"""
    extension_zips.build_all(extra, ROOT / "dist")


def fit_denoiser(blender: str, extra: list[str]) -> None:
    """fit the Realistic look's denoiser again"""
    python = machine.blender_python(blender, *machine.requirements("fit"))
    run(python, "-m", "tools.fit_denoiser", *extra)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--bpy",
        choices=[*sorted(machine.PYTHON_FOR), WINDOWS],
        help=f"Blender's version, or Windows's {windows_python.BLENDER} under Wine",
    )
    tasks = parser.add_subparsers(required=True, metavar="TASK")
    for task in (demo, test, test_new_mesa, cli, lint, judges, bench, fit_denoiser, zips):
        tasks.add_parser(task.__name__, help=task.__doc__, add_help=False).set_defaults(task=task)
    arguments, extra = parser.parse_known_args()
    if arguments.bpy == WINDOWS and arguments.task not in (demo, test, cli):
        parser.error("only demo, test and cli run under Wine")
    arguments.task(arguments.bpy or machine.default_blender(), extra)


if __name__ == "__main__":
    main()
