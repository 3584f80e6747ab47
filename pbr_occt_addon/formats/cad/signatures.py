"""Refuses a file that is no whole CAD file, before OCCT is started for it."""

import re
from pathlib import Path

from ...common import InputError
from ...scratch import readable

# What is in an archive says what it is.
KINDS = {
    **dict.fromkeys((".step", ".stp", ".stpz", ".p21"), "STEP"),
    **dict.fromkeys((".iges", ".igs"), "IGES"),
    **dict.fromkeys((".brep", ".brp", ".bbrep"), "BREP"),
    **dict.fromkeys((".gz", ".zip"), ""),
}
GZIP, ZIP = b"\x1f\x8b", b"PK\3\4"
MAX_BYTES = 2**30
_SAMPLE = 2**16
_BEGINNINGS = {
    "STEP": rb"(?i)ISO-10303-21\s*;",
    "binary BREP": rb"\A.{0,80}Open CASCADE Topology V",
    "BREP": rb"CASCADE Topology V\d",
    "IGES": rb"[^\r\n]{64}[SGCB](?:[ 0]{6}1|1 {6}|1\r?\n)|(?m:^ *S[ 0]{6}1)",
}
_ENDS = {
    "STEP": rb"(?i)END-ISO-10303-21",
    "binary BREP": rb"",
    "BREP": rb"\*\s+[-+ie]\d+ \d+[\s\d]*\Z",  # the last shape's end, then the root
    "IGES": rb"(?m) T[ 0]{0,6}1\s*$",
}


def check_file(path: Path) -> None:
    """Reads only its two ends. An archive is checked once it is unpacked."""
    kind = KINDS.get(path.suffix.lower())
    if kind is None:
        raise InputError(f"its name must end in one of {', '.join(KINDS)}")
    if not path.is_file():
        raise InputError("is a folder" if path.is_dir() else "no such file")
    check_size(size := path.stat().st_size)
    with path.open("rb") as file:
        head = file.read(_SAMPLE)
        file.seek(max(size - _SAMPLE, 0))
        if not head.startswith((GZIP, ZIP)):
            check_whole(kind, head, file.read())


def check_size(size: int) -> None:
    if size > MAX_BYTES:
        raise InputError(f"has {size / 2**30:.1f} GB, and the limit is {MAX_BYTES / 2**30:g} GB")


def check_whole(expected: str, head: bytes, tail: bytes) -> str:
    """Returns one of `KINDS`, or "binary BREP". `expected` is what the file's name says."""
    if not head:
        raise InputError("is empty")
    # Without its zeros, UTF-16 reads as ASCII.
    head, tail = (
        it.replace(b"\0", b"").rstrip(b"\x1a") for it in (head[:_SAMPLE], tail[-_SAMPLE:])
    )
    kinds = (kind for kind in _BEGINNINGS if kind.endswith(expected))
    kind = next((kind for kind in kinds if re.search(_BEGINNINGS[kind], head, re.S)), None)
    if kind is None:
        raise InputError(f"is not {'an' if expected == 'IGES' else 'a'} {expected or 'CAD'} file")
    if not re.search(_ENDS[kind], tail):
        raise InputError("is cut short")
    return kind


def model_name(path: Path) -> str:
    return readable(Path(path.stem).stem if path.suffix.lower() == ".gz" else path.stem)


def is_step(path: Path) -> bool:
    """By its name, as an assembly may also name drawings and the files of its own program."""
    return KINDS.get(path.suffix.lower(), "other") in ("STEP", "")
