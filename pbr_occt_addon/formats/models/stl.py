"""STL, binary or text."""

import re
from pathlib import Path

import numpy as np

from ...common import Array, InputError
from .model import Model, Polygons, quietly
from .origin import far_centre, near_origin
from .text import numbers, plain_lines

_HEADER = 84
_FACET = np.dtype([("normal", "<f4", 3), ("points", "<f4", (3, 3)), ("color", "<u2")])
_NUMERALS = b"0123456789.+-eE \t\r\n"
_SKELETON = b"facet normal outer loop vertex vertex vertex endloop endfacet".translate(
    None, _NUMERALS
)
_VERTEX = re.compile(rb"\svertex\s+(\S+\s+\S+\s+\S+)")
_WORDS = 21  # in a facet, with its numbers
_BLOCK = 1 << 18  # bytes, which stay in the processor's cache
_CUT = "is cut short, or is no STL file"


@quietly
def prepare_stl(path: Path, scratch: Path) -> Model:
    data, colors = path.read_bytes(), None
    warnings: list[str] = []
    count = int.from_bytes(data[80:_HEADER], "little")
    spare = len(data) - _HEADER - count * _FACET.itemsize
    if spare and _is_plain_text(data):
        return Model(path)
    # Either kind may begin with "solid". Text in place of the count gives an enormous one.
    if spare and re.search(rb"(?is)\bfacet\b.*\bvertex\b", plain_lines(data[:8192])):
        points = _text_points(plain_lines(data).lower())
    elif spare < 0:
        raise InputError(_CUT)
    else:
        if spare and spare % _FACET.itemsize == 0 and any(data[-spare:][:4096]):
            warnings.append(f"its header counts {count} triangles; all that follow are read too")
            count += spare // _FACET.itemsize
        elif spare >= _FACET.itemsize and any(data[-spare:][:4096]):
            warnings.append(f"the {spare} bytes after its last triangle are ignored")
        facets = np.frombuffer(data, _FACET, count, _HEADER)
        points, colors = facets["points"].reshape(-1, 3), _colors(data[:80], facets["color"])
    points = near_origin(points, warnings)
    count = len(points) // 3
    if colors is not None:
        mesh = Polygons(points, np.arange(3 * count), np.full(count, 3))
        mesh.colors = colors.repeat(3, axis=0)
        return Model(mesh, warnings)
    clean = np.zeros(count, _FACET)
    clean["points"] = points.reshape(-1, 3, 3)
    copy = scratch / f"{path.stem}.stl"
    copy.write_bytes(bytes(80) + count.to_bytes(4, "little") + clean.tobytes())
    return Model(copy, warnings)


def _is_plain_text(data: bytes) -> bool:
    """Whether Blender's importer takes it rightly as it is, which is many times as fast."""
    start, end = data.find(b"\n", 0, 4096), data.rfind(b"endsolid")
    if not data.startswith(b"solid") or not 0 < start < end or b"facet" in data[end:]:
        return False
    letters = data.translate(None, _NUMERALS)
    head, tail = (len(it.translate(None, _NUMERALS)) for it in (data[:start], data[end:]))
    count, odd = divmod(len(letters) - head - tail, len(_SKELETON))
    if odd or not count or not letters.startswith(_SKELETON * count, head):
        return False
    codes = np.frombuffer(data, np.uint8)[start:end]
    inks = (codes[at : at + _BLOCK + 1] > 32 for at in range(0, len(codes), _BLOCK))
    if sum(np.count_nonzero(ink[1:] > ink[:-1]) for ink in inks) != _WORDS * count:
        return False
    # Some of the points span less than all, so they seem no nearer to the origin.
    places = range(start, end, max((end - start) // 100, 1))
    some = {it[1] for at in places if (it := _VERTEX.search(data, at, end))}
    points = numbers(b" ".join(some)).reshape(-1, 3)
    return len(some) > 2 and abs(points).max() < 1e30 and far_centre(points) is None


def _text_points(text: bytes) -> Array:
    text = re.sub(rb"\n(?:solid(?!.*\bvertex .*\bendloop)|#).*", b"", text)  # names hold anything
    if not re.search(rb"end ?solid", text[text.rfind(b"vertex") :]):
        raise InputError(_CUT)
    found = _VERTEX.findall(text)
    if len(found) != 3 * len(re.findall(rb"outer\s*loop", text)):
        raise InputError("has a facet that is not three vertices")
    return numbers(b" ".join(found)).reshape(-1, 3)


def _colors(header: bytes, words: Array) -> Array | None:
    """Each facet's, by either convention for its two spare bytes: five bits to a channel."""
    channels = (words[:, None] >> np.array([0, 5, 10], np.uint16) & 31) / np.float32(31)
    flagged = words[:, None] >= 0x8000
    if whole := re.search(rb"(?s)COLOR=(...)", header):  # Magics: the flag means the part's colour
        part = np.frombuffer(whole[1], np.uint8) / 255
        return np.where(flagged | (not words.any()), part, channels)
    if flagged.any():  # VisCAM and SolidView: the flag means that there is one, blue first
        return np.where(flagged, channels[:, ::-1], 0.9)
    return None
