"""Each line of input names a folder with a job.json, and gets there what `assembly.py` loads."""

import faulthandler
import json
import os
import sys
from pathlib import Path
from typing import Any

import numpy as np

from . import Refusal
from .buffers import part_arrays
from .documents import read_document
from .parts import MM, mesh_part
from .tree import Tree


def convert(job: dict[str, Any], folder: Path) -> None:
    def allow_one_step() -> None:
        # This timer needs no interpreter lock, and also ends a child whose Blender has died.
        faulthandler.dump_traceback_later(job["patience"], exit=True)

    allow_one_step()
    path = Path(job["path"])
    document, warnings = read_document(job["kind"], path, Path(job["content"]))
    tree = Tree(document, path.stem)
    parts = []
    with (folder / "progress").open("ab", buffering=0) as ticks:
        for done, source in enumerate(tree.sources):
            if due := 1 + 99 * done // len(tree.sources) - ticks.tell():
                ticks.write(b"." * due)
                allow_one_step()
            parts.append(mesh_part(source.name, source.labels, *job["fineness"]))

    if lost := sum(part.lost_faces for part in parts):
        warnings.append(f"{lost} of its faces could not be meshed, and are left out")
    if tree.hidden:
        warnings.append(f"{tree.hidden} of its parts are marked as hidden, and are left out")
    kept = [part for part in parts if part.patches]
    if not kept:
        cause = warnings[0] if warnings else "only wires or points" if tree.has_wires else ""
        raise Refusal("holds no faces" + (f" ({cause})" if cause else ""))
    if tree.has_wires:
        warnings.append("its wires and points are not drawn, only its faces")

    entries, arrays = part_arrays(kept, folder / "patches.glb")
    nodes, matrices = tree.placed(parts)
    matrices[:, :3, 3] *= MM
    np.savez(folder / "arrays.npz", matrices=matrices, **arrays)
    listing = {"parts": entries, "nodes": nodes, "warnings": warnings}
    (folder / "assembly.json").write_text(json.dumps(listing), "utf-8")


def main() -> None:
    for line in sys.stdin:
        folder = Path(json.loads(line))
        try:
            convert(json.loads((folder / "job.json").read_text("utf-8")), folder)
        except Refusal as refusal:
            (folder / "refusal.txt").write_text(str(refusal), "utf-8")
        faulthandler.cancel_dump_traceback_later()
        (folder / "done").mkdir()  # no file, which Windows could not delete while it is open
    os._exit(0)


if __name__ == "__main__":
    main()
