"""The one way to run a child process. Closing it ends the process, and removes all that it left."""

import os
import subprocess
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from pathlib import Path

from .scratch import scratch_folder

LAUNCHER = Path(__file__).with_name("launcher.py")
_HARMLESS = ("PYTHONDONTWRITEBYTECODE", "PYTHONPYCACHEPREFIX")


class Child(ExitStack):
    def __init__(
        self, command: Sequence[object], search: Sequence[object] = (), **variables: str
    ) -> None:
        """A Python child looks for modules in `search`, or else where this one does."""
        super().__init__()
        with ExitStack() as undo:
            self.folder = undo.enter_context(scratch_folder())
            variables |= dict.fromkeys(("TMPDIR", "TEMP"), str(self.folder))
            given = os.environ.get("PYTHONPATH", "").split(os.pathsep)
            obeyed = [it for it in given if it and str(Path(it).absolute()) in sys.path]
            variables["PYTHONPATH"] = os.pathsep.join(map(str, search or obeyed))
            self.process = subprocess.Popen(
                list(map(str, command)),
                bufsize=0,
                stdin=subprocess.PIPE,
                stdout=undo.enter_context((self.folder / "output").open("wb")),
                stderr=undo.enter_context((self.folder / "errors").open("wb")),
                env=_environment() | variables,
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )
            undo.callback(undo.enter_context(self.process).kill)
            self.push(undo.pop_all())

    def lines(self, stream: str = "errors") -> list[str]:
        """What it has written so far, to its "output" or its "errors"."""
        return (self.folder / stream).read_text("utf-8", "replace").strip().splitlines()

    def waiting(self, time_limit: float) -> Iterator[float]:
        """Yields the seconds that have passed, until it ends or they reach the limit."""
        started = time.monotonic()
        while self.process.poll() is None and (elapsed := time.monotonic() - started) < time_limit:
            yield elapsed
            time.sleep(0.005)


def script_command(blender: str, script: Path, *options: str) -> list[object]:
    """For another Blender. `blender` is the executable, which the wheel lacks."""
    if not blender:
        return [sys.executable, "-P", script]
    plain = "--background", "--factory-startup", "--disable-autoexec", "--python-exit-code", "70"
    return [blender, *plain, *options, "--python", script]


def _environment() -> dict[str, str]:
    """Without settings that are meant for another Python, and that Blender itself ignores."""
    kept = _HARMLESS + ("PYTHONHOME",) * (os.environ.get("PYTHONHOME") == sys.base_prefix)
    return {key: it for key, it in os.environ.items() if key in kept or key[:6] != "PYTHON"}
