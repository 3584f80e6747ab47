"""Reads files a few rows at a time, mostly with OpenImageIO. Blender need not be running."""

import importlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from ...common import Array, InputError, Progress
from ...formats.headers import Header
from ...formats.primaries import REC709, to_rec709
from ...formats.rgbe import radiance_strips
from .pixels import STRIP_ROWS, Decoded, assemble, check_file, finished, from_srgb, widest_stored

_NEEDS_BLENDER = "needs Blender, whose `bpy` wheel exists for Python 3.11 and 3.13"
_SRGB_CURVE = 13  # in a CICP tag


def is_plain(header: Header | None) -> bool:
    """Whether it is linear or sRGB colour, which this reads as Blender does."""
    if header is None:
        return False
    if header.suffix == ".exr":
        return header.meaning.is_plain_rgb and header.meaning.primaries is not None
    return (
        header.suffix in (".hdr", ".png", ".jpg", ".webp") and not header.meaning.has_other_profile
    )


def load_problem() -> str | None:
    """Load the package. Blender brings libraries of the same names, so it must not start after."""
    try:
        importlib.import_module("OpenImageIO")
    except ImportError as error:
        return str(error)
    return None


def decode_file(path: Path, widest: int, progress: Progress) -> Decoded:
    """Linear Rec. 709, with no Blender. The height stays as it is."""
    header = check_file(path)
    if header is None or (header.suffix == ".exr" and header.meaning.primaries is None):
        raise InputError(f"{path}: its format or colour space {_NEEDS_BLENDER}")
    oiio, primaries = importlib.import_module("OpenImageIO"), header.meaning.primaries
    if header.meaning.layer_count > 1 or not (parts := stored_strips(path, header, oiio)):
        raise InputError(f"{path}: is not one plain layer of RGB or grey; save it as one")
    tag = None if primaries else _open(oiio, path).spec().getattribute("CICP")
    if tag and tag[1] != _SRGB_CURVE:
        raise InputError(f"{path}: its colour space {_NEEDS_BLENDER}")
    shape = header.height, min(header.width, widest_stored(header, widest))
    decoded = assemble(parts if primaries else map(from_srgb, parts), shape, progress)
    matrix = to_rec709(primaries or REC709)
    return finished(decoded, header, matrix, widest, is_srgb=primaries is None)


def stored_strips(path: Path, header: Header, oiio: Any) -> Iterator[Array] | None:
    """RGB as the file holds it, a few rows at a time. None if it cannot be read so."""
    if header.suffix == ".hdr":
        return radiance_strips(np.memmap(path, np.uint8, "r"), str(path), STRIP_ROWS)
    if oiio is None:
        return None
    file = _open(oiio, path)
    names = tuple(file.spec().channelnames)
    is_color = names[:3] == ("R", "G", "B") or names in (("Y",), ("Y", "A"))
    has_whole_tiles = not STRIP_ROWS % (file.spec().tile_height or 1)
    return _strips(file, path) if is_color and has_whole_tiles else None


def _open(oiio: Any, path: Path) -> Any:
    hints = oiio.ImageSpec()
    hints.attribute("oiio:UnassociatedAlpha", 1)
    if file := oiio.ImageInput.open(str(path), hints):
        return file
    raise damaged(path, oiio.geterror())


def _strips(file: Any, path: Path) -> Iterator[Array]:
    spec = file.spec()
    end, count = spec.y + spec.height, 3 if spec.nchannels >= 3 else 1
    for top in range(spec.y, end, STRIP_ROWS):
        rows = (top, min(top + STRIP_ROWS, end))
        if spec.tile_width:
            strip = file.read_tiles(
                0, 0, spec.x, spec.x + spec.width, *rows, 0, 1, 0, count, "float"
            )
        else:
            strip = file.read_scanlines(0, 0, *rows, 0, 0, count, "float")
        if strip is None:
            raise damaged(path, file.geterror())
        strip = strip.reshape(-1, spec.width, count)
        yield strip if count == 3 else strip.repeat(3, axis=2)


def damaged(path: Path, report: str) -> InputError:
    cause = report.strip().partition("\n")[0]
    return InputError(f"{path}: the file is damaged: {cause}")
