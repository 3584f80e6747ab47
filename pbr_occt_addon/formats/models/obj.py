"""Wavefront OBJ."""

import re
from pathlib import Path

import numpy as np

from ...common import InputError
from .companions import find_companion
from .model import NO_LINES, Model, quietly
from .mtl import read_library
from .origin import near_origin
from .text import listed, numbers, plain_lines, shown

_POSITION = re.compile(rb"(?<=\nv )( *\S+ +\S+ +\S+)")
_COLOR = re.compile(rb"(\nv +\S+ +\S+ +\S+ )( *\S+ +\S+ +\S+)")
_FREE_FORM = rb"\n(?:vp|cstype|deg|bmat|step|curv2?|surf|parm|trim|hole|scrv|sp|end|con)\b.*"
_NO_BEARING = rb"\n(?:mg|lod|bevel|[cd]_interp|[cs]tech|shadow_obj|trace_obj)\b.*"


@quietly
def prepare_obj(path: Path, scratch: Path) -> Model:
    warnings: list[str] = []
    text = plain_lines(path.read_bytes())
    text = re.sub(rb"\n(?:#(?!MRGB)).*", b"", text).replace(b"\\\n", b" ")
    text = re.sub(rb"\n[a-z_]*[A-Z]\w*", lambda word: word[0].lower(), text)
    if re.search(rb"[,#]|\d[dD][-+\d]", text):
        text = re.sub(rb"(\n(?:v[tn]?|f) )([^\n,#dD]*[,#dD].*)", _plain_numbers, text)
    text, lines = re.subn(rb"\n[lp] .*", b"", text)
    warnings += [NO_LINES] if lines else []
    if re.search(rb"\n(?:curv|surf) ", text):
        warnings.append("its free-form curves and surfaces are not drawn; export them as a mesh")
    text = re.sub(_FREE_FORM + b"|" + _NO_BEARING, b"", text)
    text = _with_unit_colors(_near_origin(text, warnings))

    library = _materials(path, text, warnings)
    (scratch / "materials.mtl").write_bytes(library.encode(errors="surrogateescape"))
    copy = scratch / f"{path.stem}.obj"
    copy.write_bytes(b"mtllib materials.mtl" + re.sub(rb"\nmtllib\b.*", b"", text))
    return Model(copy, warnings)


def _plain_numbers(line: re.Match[bytes]) -> bytes:
    words = line[2].partition(b"#")[0].replace(b", ", b" ").strip()
    return line[1] + words.translate(bytes.maketrans(b",dD", b".ee"))


def _near_origin(text: bytes, warnings: list[str]) -> bytes:
    found = _POSITION.findall(text)
    if len(found) != text.count(b"\nv "):
        raise InputError("has a vertex with fewer than three coordinates")
    points = numbers(b" ".join(found)).reshape(-1, 3)
    moved = near_origin(points, warnings)
    if moved is points:
        return text
    rows = map(tuple, moved.tolist())
    return _POSITION.sub(lambda _: b"%.9g %.9g %.9g" % next(rows), text)


def _with_unit_colors(text: bytes) -> bytes:
    """Some writers count a vertex's colour up to 255."""
    colors = numbers(b" ".join(color for _, color in _COLOR.findall(text))).reshape(-1, 3)
    if not np.any(colors >= 2):
        return text
    rows = map(tuple, (colors / 255).tolist())
    return _COLOR.sub(lambda line: line[1] + b"%.6f %.6f %.6f" % next(rows), text)


def _materials(path: Path, text: bytes, warnings: list[str]) -> str:
    """All of its libraries as one."""
    files, missing = [], []
    for line in dict.fromkeys(map(shown, re.findall(rb"\nmtllib +(.+)", text))):
        # One name with spaces in it, or several names.
        several = not find_companion(path.parent, line)
        for name in re.split(r'(?i)(?<=\.mtl) +|(?<=") +(?=")', line) if several else [line]:
            if found := find_companion(path.parent, name):
                files.append(found)
            else:
                missing.append(name.strip('"'))
    namesake = find_companion(path.parent, f"{path.stem}.mtl")
    if missing:
        effect = f'"{namesake.name}" stands in' if namesake else "those materials are grey"
        warnings.append(f"its material file {listed(missing)} is missing, so {effect}")
    files += [namesake] if namesake and (missing or not files) else []
    library = "".join(read_library(file, warnings) for file in dict.fromkeys(files))
    known = {"(null)", "None", *re.findall(r"(?m)^newmtl (.*)", library)}
    unknown = [it for it in map(shown, re.findall(rb"\nusemtl +(.+)", text)) if it not in known]
    if unknown and not missing:
        warnings.append(f"no material file defines {listed(unknown)}, so grey is shown")
    return library
