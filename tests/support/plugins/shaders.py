"""Records each shader that the tests compile, and fails the run if one would not suit a platform.

`--metal` has clang compile them as Metal would, and `--cards` tries them on real cards' drivers.
"""

import os
import shutil
import tempfile
from contextlib import ExitStack
from pathlib import Path

import pytest

from ..metal import compiler, recorder
from . import cards


def pytest_addoption(parser):
    parser.addoption("--metal", action="store_true", help="also compile each shader as C++")
    parser.addoption("--cards", action="store_true", help="also try them on real cards' drivers")


def pytest_configure(config):
    checks = {}
    if config.getoption("--metal"):
        if not shutil.which(compiler.CLANG):
            raise pytest.UsageError(f"--metal needs {compiler.CLANG}: run `tools/dev.py judges`")
        checks["Metal"] = _on_metal
    if config.getoption("--cards"):
        checks["Cards"] = _on_cards
    if checks:
        config.pluginmanager.register(ShaderChecks(checks))


def _on_metal(folder):
    count, faults = compiler.check(folder)
    return count, [f"{times} x {fault}" for fault, times in faults.items()]


def _on_cards(folder):
    return cards.check([it["calls"] for it in recorder.records(folder) if "calls" in it], folder)


class ShaderChecks:
    def __init__(self, checks):
        self.checks, self.results = checks, {}

    @pytest.hookimpl(wrapper=True)
    def pytest_runtestloop(self, session):
        with ExitStack() as stack:
            folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
            os.environ[recorder.FOLDER] = str(folder)
            stack.enter_context(recorder.recording(folder))
            outcome = yield
            self.results = {name: check(folder) for name, check in self.checks.items()}
        session.testsfailed += any(faults for _, faults in self.results.values())
        return outcome

    def pytest_terminal_summary(self, terminalreporter):
        for name, (count, faults) in self.results.items():
            for fault in faults:
                terminalreporter.line(fault, red=True)
            verdict = "FAILED" if faults else "passed" if count else "had nothing to do"
            summary = f"{name} check {verdict}: {count} shaders, {len(faults)} faults"
            terminalreporter.line(summary, red=bool(faults))
