"""Refuses a file that is no whole CAD file, before OCCT is started for it."""

import re
from pathlib import Path

from ...common import InputError
from ..models.text import as_utf8

KINDS = {
    ".step": "STEP",
    ".stp": "STEP",
    ".iges": "IGES",
    ".igs": "IGES",
    ".brep": "BREP",
    ".brp": "BREP",
}
MAX_BYTES = 2**30
_SAMPLE = 2**16
_BEGINNINGS = {
    "STEP": rb"(?i)ISO-10303-21\s*;",
    "IGES": rb"(?m)^.{72}[SG][ 0]{6}1",
    "BREP": rb"CASCADE Topology V\d",
}
_ENDS = {
    "STEP": rb"(?i)END-ISO-10303-21",
    "IGES": rb"T[ 0]{6}1\s*\Z",
    "BREP": rb"\*\s+[-+ie]\d+ \d+[\s\d]*\Z",  # the last shape's end, then the root
}
_BINARY_BREP = b"Open CASCADE Topology V"


def kind_of(path: Path) -> str:
    """One of `KINDS`, or "binary BREP"."""
    kind = KINDS.get(path.suffix.lower())
    if kind is None:
        raise InputError(f"its name must end in one of {', '.join(KINDS)}")
    if not path.is_file():
        raise InputError("is a folder" if path.is_dir() else "no such file")
    size = path.stat().st_size
    if not size:
        raise InputError("is empty")
    if size > MAX_BYTES:
        raise InputError(f"has {size / 2**30:.1f} GB, and the limit is {MAX_BYTES / 2**30:g} GB")
    with path.open("rb") as file:
        head = file.read(_SAMPLE)
        file.seek(max(size - _SAMPLE, 0))
        tail = file.read().replace(b"\0", b"").rstrip(b"\x1a")  # which reads UTF-16 too
    if kind == "BREP" and _BINARY_BREP in head[:100]:
        return "binary BREP"
    if not re.search(_BEGINNINGS[kind], as_utf8(head)):
        raise InputError(f"is not {'an' if kind == 'IGES' else 'a'} {kind} file")
    if not re.search(_ENDS[kind], tail):
        raise InputError("is cut short")
    return kind


def plain_copy(path: Path, scratch: Path) -> Path:
    """OCCT reads no byte-order mark and no UTF-16. Other files need no copy."""
    with path.open("rb") as file:
        start = file.read(4)
    if start.isascii() and b"\0" not in start:
        return path
    copy = scratch / f"plain{path.suffix}"
    copy.write_bytes(as_utf8(path.read_bytes()))
    return copy
