"""The process in which `mesher` runs, so that a file that crashes or hangs OCCT ends only that."""

import importlib.util
import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

_MOST_BYTES = 20e6  # of files that one child reads, since it frees none of them
_waiting: ContextVar[list["Child"] | None] = ContextVar("waiting", default=None)


class Child:
    def __init__(self) -> None:
        # Blender keeps an extension's wheels where a bare Python does not look.
        specs = [importlib.util.find_spec(name) for name in ("OCP", "numpy")]
        places = [Path(spec.origin).parents[1] for spec in specs if spec and spec.origin]
        search = os.pathsep.join(map(str, dict.fromkeys([Path(__file__).parent, *places])))
        self.bytes_read = 0
        self._log = tempfile.TemporaryFile()  # noqa: SIM115 (`end` closes it)
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-m", "mesher"],
            bufsize=0,
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=self._log,
            env=os.environ | {"PYTHONPATH": search, "OPENBLAS_NUM_THREADS": "1"},
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )

    def begin(self, folder: Path) -> None:
        assert self.process.stdin
        self.process.stdin.write(json.dumps(str(folder)).encode() + b"\n")

    def cause_of_death(self) -> str:
        self._log.seek(0)
        log = self._log.read().decode(errors="replace")
        if "Timeout (" in log:  # as `faulthandler` says it
            return "OCCT made no progress with it for too long, and was stopped"
        if "Traceback" in log:
            return f"OCCT cannot read it: {log.strip().splitlines()[-1]}"
        return f"OCCT crashed on it, or ran out of memory (status {self.process.returncode})"

    def end(self) -> None:
        with self._log, self.process:
            self.process.kill()


@contextmanager
def child_for(size: int) -> Iterator[Child]:
    """For a file of so many bytes. After any trouble, it serves no other."""
    waiting = _waiting.get()
    child = waiting.pop() if waiting else Child()
    child.bytes_read += size
    try:
        yield child
    except BaseException:
        child.end()
        raise
    if waiting is not None and child.bytes_read < _MOST_BYTES:
        waiting.append(child)
    else:
        child.end()


@contextmanager
def sharing_occt() -> Iterator[None]:
    """Within this, files share a child. Loading OCCT takes far longer than reading a part."""
    waiting: list[Child] = []
    earlier = _waiting.set(waiting)
    try:
        yield
    finally:
        _waiting.reset(earlier)
        for child in waiting:
            child.end()
