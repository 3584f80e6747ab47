"""The process in which `mesher` runs, so that a file that crashes or hangs OCCT ends only that."""

import json
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from importlib.util import find_spec
from pathlib import Path

from ...child import Child as AnyChild
from .library import library_folder

_MOST_BYTES = 20e6  # of files that one child reads, since it frees none of them
_waiting: ContextVar[list["Child"] | None] = ContextVar("waiting", default=None)


class Child(AnyChild):
    def __init__(self) -> None:
        # Blender keeps an extension's wheels where a bare Python does not look.
        numpy = find_spec("numpy")
        assert numpy and numpy.origin
        places = [Path(__file__).parents[3], library_folder(), Path(numpy.origin).parents[1]]
        command = sys.executable, "-P", "-m", "pbr_occt_addon.formats.cad.mesher"
        super().__init__(command, places, OPENBLAS_NUM_THREADS="1")
        self.bytes_read, self.is_kept = 0, False

    def begin(self, folder: Path) -> None:
        assert self.process.stdin
        self.process.stdin.write(json.dumps(str(folder)).encode() + b"\n")

    def dismiss(self) -> None:
        """Its end takes a while, in which the caller can go on."""
        if not self.is_kept:
            self.process.kill()

    def cause_of_death(self) -> str:
        log = self.lines()
        if any("Timeout (" in line for line in log):  # as `faulthandler` says it
            return "OCCT made no progress with it for too long, and was stopped"
        if any("Traceback" in line for line in log):
            return f"OCCT cannot read it: {log[-1]}"
        return f"OCCT crashed on it, or ran out of memory (status {self.process.returncode})"


@contextmanager
def child_for(size: int) -> Iterator[Child]:
    """For a file of so many bytes. After any trouble, it serves no other."""
    waiting = _waiting.get()
    child = waiting.pop() if waiting else Child()
    child.bytes_read += size
    child.is_kept = waiting is not None and child.bytes_read < _MOST_BYTES
    try:
        yield child
    except BaseException:
        child.close()
        raise
    if waiting is not None and child.is_kept:
        waiting.append(child)
    else:
        child.close()


@contextmanager
def sharing_occt() -> Iterator[None]:
    """Within this, files share a child. Loading OCCT takes far longer than reading a part."""
    if _waiting.get() is not None:
        yield
        return
    waiting: list[Child] = []
    earlier = _waiting.set(waiting)
    try:
        yield
    finally:
        _waiting.reset(earlier)
        for child in waiting:
            child.close()
