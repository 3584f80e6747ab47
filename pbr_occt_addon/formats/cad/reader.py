"""Gives a file to `mesher`, and watches it work."""

import json
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING

from ...common import InputError, UserError
from ...progress import Steps
from ...scratch import scratch_folder
from . import cache
from .child import Child, child_for
from .library import NO_LIBRARY, has_library
from .options import ReadOptions
from .signatures import check_file

if TYPE_CHECKING:
    from .assembly import Assembly

PATIENCE, PATIENCE_PER_MB = 300.0, 10.0  # seconds for one step of the work
_READING_SHARE = 0.6  # of the progress
_BYTES_A_SECOND = 3e6  # only paces the progress, since OCCT tells nothing while it reads
_ahead: dict[tuple[Path, ReadOptions], Steps["Assembly"]] = {}


@contextmanager
def reading_ahead(path: Path, options: ReadOptions) -> Iterator[None]:
    """OCCT begins at once. The next `read_steps` takes its work over, if it asks for the same."""
    with closing(_read_steps(path.absolute(), options)) as steps:
        with suppress(UserError, StopIteration):  # which that call will meet again
            next(steps)
            _ahead[path.absolute(), options] = steps
        try:
            yield
        finally:
            _ahead.clear()


def is_reading_ahead() -> bool:
    return bool(_ahead)


def read_steps(path: Path, options: ReadOptions | None = None) -> Steps["Assembly"]:
    """Closing the steps ends the child."""
    begun = _ahead.pop((path.absolute(), options or ReadOptions()), None)
    while _ahead:
        _ahead.popitem()[1].close()
    return begun or _read_steps(path, options)


def _read_steps(path: Path, options: ReadOptions | None) -> Steps["Assembly"]:
    try:
        check_file(path)
        if not has_library():
            raise InputError(NO_LIBRARY)
        entry = cache.entry_for(path, options or ReadOptions())
        if assembly := cache.recall(entry):
            yield 1.0
            return assembly
        with scratch_folder() as folder:
            size = path.stat().st_size
            job = {
                "path": str(path.absolute()),
                "options": vars(options or ReadOptions()),
                "patience": PATIENCE + PATIENCE_PER_MB * size / 1e6,
            }
            (folder / "job.json").write_text(json.dumps(job), "utf-8")
            with child_for(size) as child:
                yield from _run(child, folder, 2 + size / _BYTES_A_SECOND)
                child.dismiss()
                assembly = None if (folder / "refusal.txt").exists() else cache.load(folder)
            if assembly is None:
                raise InputError((folder / "refusal.txt").read_text("utf-8"))
            cache.remember(entry, folder, assembly)
            return assembly
    except InputError as error:
        raise InputError(f"{path}: {error}") from error
    except OSError as error:
        raise UserError(f"{path}: cannot be read: {error.strerror or error}") from error


def _run(child: Child, folder: Path, expected_seconds: float) -> Steps[None]:
    started, ticks = time.monotonic(), folder / "progress"
    ticks.touch()
    child.begin(folder)
    while not (folder / "done").exists():
        if child.process.poll() is not None:
            raise InputError(child.cause_of_death())
        elapsed = time.monotonic() - started
        read = elapsed / (elapsed + expected_seconds)
        meshed = ticks.stat().st_size / 100  # a byte for each percent
        yield _READING_SHARE * (1 if meshed else read) + (1 - _READING_SHARE) * meshed
        time.sleep(0.01)
