"""`pytest --metal` fails the run if a shader that its tests compile would not suit Metal."""

import os
import shutil
import tempfile
from contextlib import ExitStack
from pathlib import Path

import pytest

from . import compiler, recorder


def pytest_addoption(parser):
    parser.addoption("--metal", action="store_true", help="also compile each shader as C++")


def pytest_configure(config):
    if config.getoption("--metal"):
        if not shutil.which(compiler.CLANG):
            raise pytest.UsageError(f"--metal needs {compiler.CLANG}: run `tools/dev.py judges`")
        config.pluginmanager.register(MetalCheck())


class MetalCheck:
    shaders, faults = 0, {}

    @pytest.hookimpl(wrapper=True)
    def pytest_runtestloop(self, session):
        with ExitStack() as stack:
            folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
            os.environ[recorder.FOLDER] = str(folder)
            stack.enter_context(recorder.recording(folder))
            outcome = yield
            self.shaders, self.faults = compiler.check(folder)
        session.testsfailed += bool(self.faults)
        return outcome

    def pytest_terminal_summary(self, terminalreporter):
        for fault, count in self.faults.items():
            terminalreporter.line(f"{count} x {fault}", red=True)
        verdict = "FAILED" if self.faults else "passed" if self.shaders else "had nothing to do"
        summary = f"Metal check {verdict}: {self.shaders} shaders, {len(self.faults)} faults"
        terminalreporter.line(summary, red=bool(self.faults))
