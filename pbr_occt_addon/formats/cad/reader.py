"""Starts `mesher` and watches it, so that a file that crashes or hangs OCCT ends only that."""

import importlib.util
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

from ...common import InputError, UserError
from ...ibl.progress import Steps
from .assembly import Assembly, load_assembly
from .signatures import kind_of, plain_copy

# How far a facet may lie from the surface, over the part's diagonal, and turn, in radians.
FINENESS = {"COARSE": (0.004, 0.7), "MEDIUM": (0.001, 0.3), "FINE": (0.0002, 0.12)}
PATIENCE, PATIENCE_PER_MB = 300.0, 10.0  # seconds for one step of the work
NO_LIBRARY = (
    "CAD files need OCCT: in Blender, install the extension's zip for your platform "
    '(`python3 tools/dev.py zips` builds it); for the command, run `pip install ".[cad]"`'
)
_READING_SHARE = 0.6  # of the progress
_BYTES_A_SECOND = 3e6  # only paces the progress, since OCCT tells nothing while it reads


def has_library() -> bool:
    return importlib.util.find_spec("OCP") is not None


def read_steps(path: Path, fineness: str = "MEDIUM") -> Steps[Assembly]:
    """Closing the steps ends the child."""
    try:
        kind = kind_of(path)
        if not has_library():
            raise InputError(NO_LIBRARY)
        with tempfile.TemporaryDirectory(prefix="pbr-occt-") as name:
            folder, size = Path(name), path.stat().st_size
            job = {
                "path": str(path.absolute()),
                "content": str(plain_copy(path.absolute(), folder)),
                "kind": kind,
                "fineness": FINENESS[fineness],
                "patience": PATIENCE + PATIENCE_PER_MB * size / 1e6,
            }
            (folder / "job.json").write_text(json.dumps(job), "utf-8")
            yield from _run(folder, 2 + size / _BYTES_A_SECOND)
            return load_assembly(folder)
    except InputError as error:
        raise InputError(f"{path}: {error}") from error
    except OSError as error:
        raise UserError(f"{path}: cannot be read: {error.strerror or error}") from error


def _run(folder: Path, expected_seconds: float) -> Steps[None]:
    started, log, ticks = time.monotonic(), folder / "log.txt", folder / "progress"
    ticks.touch()
    with log.open("wb") as errors:
        child = _start(folder, errors)
    try:
        while child.poll() is None:
            elapsed = time.monotonic() - started
            read = elapsed / (elapsed + expected_seconds)
            meshed = ticks.stat().st_size / 100  # a byte for each percent
            yield _READING_SHARE * (1 if meshed else read) + (1 - _READING_SHARE) * meshed
            time.sleep(0.01)
    finally:
        child.kill()
        child.wait()
    if (folder / "refusal.txt").exists():
        raise InputError((folder / "refusal.txt").read_text("utf-8"))
    if child.returncode:
        raise InputError(_cause(log.read_text("utf-8", "replace"), child.returncode))


def _start(folder: Path, errors: Any) -> subprocess.Popen[bytes]:
    """Blender keeps an extension's wheels where a bare Python does not look."""
    specs = [importlib.util.find_spec(name) for name in ("OCP", "numpy")]
    places = [Path(spec.origin).parents[1] for spec in specs if spec and spec.origin]
    search = os.pathsep.join(map(str, dict.fromkeys([Path(__file__).parent, *places])))
    return subprocess.Popen(
        [sys.executable, "-P", "-m", "mesher", str(folder)],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=errors,
        env=os.environ | {"PYTHONPATH": search, "OPENBLAS_NUM_THREADS": "1"},
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )


def _cause(log: str, status: int) -> str:
    if "Timeout (" in log:  # as `faulthandler` says it
        return "OCCT made no progress with it for too long, and was stopped"
    if "Traceback" in log:
        return f"OCCT cannot read it: {log.strip().splitlines()[-1]}"
    return f"OCCT crashed on it, or ran out of memory (status {status})"
