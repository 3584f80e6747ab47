"""Reads a large image file a few rows at a time, so that it is never in memory whole."""

import threading
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from ...common import Array
from ...formats.headers import Header
from ...formats.rgbe import radiance_strips
from .. import compat
from .color import to_scene_linear
from .open_image_io import damaged, has_whole_tiles, is_rgb, open_file, stored_strips
from .pixels import STRIP_ROWS


def may_load_files() -> bool:
    """Blender notifies its interface of each new image, which only the main thread may do."""
    return threading.current_thread() is threading.main_thread()


def read_strips(path: Path, header: Header, colorspace: str) -> Iterator[Array] | None:
    """Scene-linear RGB strips from the top, or None if this Blender cannot read the file so."""
    if header.suffix == ".hdr":
        stored = radiance_strips(np.memmap(path, np.uint8, "r"), str(path), STRIP_ROWS)
        return (to_scene_linear(strip, colorspace) for strip in stored)
    if (oiio := compat.open_image_io()) is None:
        return None
    file = open_file(oiio, path)
    if not (is_rgb(file.spec()) and has_whole_tiles(file.spec())):
        return None
    return (to_scene_linear(strip, colorspace) for strip in stored_strips(file, path))


def view_strips(path: Path, header: Header) -> Iterator[Array] | None:
    """The same of an EXR in its own colour space, from the decoder's one buffer. Or None."""
    imbuf = compat.viewable_imbuf()
    if imbuf is None or header.suffix != ".exr":
        return None
    try:
        return _copied_strips(imbuf.load(str(path)))
    except ValueError as error:
        raise damaged(path, "Blender cannot decode it as a plain EXR") from error


def _copied_strips(decoded: Any) -> Iterator[Array]:
    width, height = decoded.size
    for top in range(height, 0, -STRIP_ROWS):  # its rows run upwards
        with decoded.with_buffer(region=((0, max(top - STRIP_ROWS, 0)), (width, top))) as view:
            strip = np.array(view)
        yield strip[::-1, :, :3]
    decoded.free()
