"""Each line of input names a folder with a job.json, and gets there what `assembly.py` loads."""

import faulthandler
import gc
import json
import os
import sys
from pathlib import Path
from typing import Any

from ....common import InputError
from ..assembly import save_assembly
from ..library import misfit
from ..options import ReadOptions


def convert(job: dict[str, Any], folder: Path) -> None:
    def allow_one_step() -> None:
        # This timer needs no interpreter lock, and also ends a child whose Blender has died.
        faulthandler.dump_traceback_later(job["patience"], exit=True)

    allow_one_step()
    if cause := misfit():
        raise InputError(cause)
    from .convert import read_assembly

    with (folder / "progress").open("ab", buffering=0) as ticks:

        def progress(fraction: float) -> None:
            if due := 1 + int(99 * fraction) - ticks.tell():
                ticks.write(b"." * due)
                allow_one_step()

        options = ReadOptions(**job["options"])
        save_assembly(read_assembly(Path(job["path"]), options, folder, progress), folder)


def main() -> None:
    gc.disable()  # it would search OCCT's many classes again and again, and this ends soon
    if sys.platform != "win32":
        sys.setdlopenflags(os.RTLD_LAZY)  # few of its functions are ever called
    for line in sys.stdin:
        folder = Path(json.loads(line))
        try:
            convert(json.loads((folder / "job.json").read_text("utf-8")), folder)
        except InputError as refusal:
            (folder / "refusal.txt").write_text(str(refusal), "utf-8", "replace")
        faulthandler.cancel_dump_traceback_later()
        (folder / "done").mkdir()  # no file, which Windows could not delete while it is open
    os._exit(0)


if __name__ == "__main__":
    main()
