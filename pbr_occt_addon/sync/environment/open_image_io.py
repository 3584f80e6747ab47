"""Reads files with OpenImageIO: Blender's own, or the package where Blender is not running."""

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
    if header.suffix == ".hdr":
        stored = radiance_strips(np.memmap(path, np.uint8, "r"), str(path), STRIP_ROWS)
        decoded = assemble(stored, (header.height, min(header.width, widest)), progress)
        return finished(
            decoded, header, to_rec709(header.meaning.primaries or REC709), widest, False
        )
    file = open_file(importlib.import_module("OpenImageIO"), path)
    spec, primaries = file.spec(), header.meaning.primaries
    is_grey = tuple(spec.channelnames) in (("Y",), ("Y", "A"))
    curve = (spec.getattribute("CICP") or (1, _SRGB_CURVE))[1]
    if not (is_grey or is_rgb(spec)) or header.meaning.layer_count > 1:
        raise InputError(f"{path}: is not one layer of RGB or grey; save it as a plain EXR")
    if not has_whole_tiles(spec) or (primaries is None and curve != _SRGB_CURVE):
        raise InputError(f"{path}: its tiling or colour space {_NEEDS_BLENDER}")
    parts = stored_strips(file, path)
    shape = header.height, min(header.width, widest_stored(header, widest))
    decoded = assemble(parts if primaries else map(from_srgb, parts), shape, progress)
    matrix = to_rec709(primaries or REC709)
    return finished(decoded, header, matrix, widest, is_srgb=primaries is None)


def open_file(oiio: Any, path: Path) -> Any:
    hints = oiio.ImageSpec()
    hints.attribute("oiio:UnassociatedAlpha", 1)
    if file := oiio.ImageInput.open(str(path), hints):
        return file
    raise damaged(path, oiio.geterror())


def is_rgb(spec: Any) -> bool:
    return tuple(spec.channelnames[:3]) == ("R", "G", "B")


def has_whole_tiles(spec: Any) -> bool:
    """Whether a strip holds whole tiles."""
    return not STRIP_ROWS % (spec.tile_height or 1)


def stored_strips(file: Any, path: Path) -> Iterator[Array]:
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
