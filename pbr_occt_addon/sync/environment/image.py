"""An Environment Texture's image as an `Environment`, read again only when it has changed."""

import io
import os
import threading
import zlib
from collections.abc import Hashable
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import bpy

from ...common import InputError
from ...ibl.mirror_ball import unwrap
from ...scene.notice import Notice
from ...scene.world import Environment
from ...scratch import scratch_folder
from ..compat import blender_path, open_image_io
from . import decode
from .color import LINEAR_REC709_NAMES, colorspace_of, rec709_to_scene
from .pixels import (
    WIDEST,
    Decoded,
    check_file,
    check_stream,
    make_environment,
)

_KEPT = 4  # enough for the light and the background of two scenes

# By session_uid, which survives undo, and projection. The last used comes last.
_cache: dict[tuple[int, bool], tuple[Hashable, Environment]] = {}
_lock = threading.Lock()  # F12 and the viewport may ask at once


def read_environment(image: Any, mirror_ball: bool = False) -> Environment:
    """The same object for as long as the image's content is the same.

    Raises `InputError` for a missing, cut-off or oversized file. Changes none of the user's data.
    """
    image = image.original
    slot = (image.session_uid, mirror_ball)
    with _lock:
        known_stamp, environment = _cache.get(slot, (None, None))
        stamp = _stamp(image)
        if environment is None or stamp is None or stamp != known_stamp:
            decoded, is_current = _decode(image)
            stamp = stamp if is_current else None
            pixels = unwrap(decoded.pixels) if mirror_ball else decoded.pixels
            notices = tuple(Notice.of("Image", image.name, text) for text in decoded.warnings)
            fresh = make_environment(pixels, notices)
            if not (environment and _is_same(environment, fresh)):
                environment = fresh
        _cache.pop(slot, None)
        _cache[slot] = (stamp, environment)
        if len(_cache) > _KEPT:
            del _cache[next(iter(_cache))]
        return environment


def load_environment(path: Path) -> Any:
    """The file as a new image, or None if Blender would give it the wrong colour space."""
    header = check_file(path)
    image: Any = bpy.data.images.load(str(blender_path(path)))
    is_linear = header and header.meaning.primaries
    if is_linear and image.colorspace_settings.name not in LINEAR_REC709_NAMES:
        bpy.data.images.remove(image)
        return None
    read_environment(image)  # refuses a broken file, which a render would only warn of
    return image


def file_of(image: Any) -> Path:
    """Where an image's file is, or was before it was packed."""
    # Blender takes a backslash for a slash on every system, but `bpy.path` does not.
    own, library = image.filepath_raw.replace("\\", os.sep), image.library
    start = library and Path(bpy.path.abspath(library.filepath.replace("\\", os.sep))).parent
    return Path(os.path.normpath(bpy.path.abspath(own, start=str(start) if start else None)))


def release() -> None:
    with _lock:
        _cache.clear()


def _is_same(one: Environment, other: Environment) -> bool:
    return one.digest == other.digest and one.notices == other.notices


def _stamp(image: Any) -> Hashable:
    """What the pixels depend on, or None if only reading them can tell."""
    if image.is_dirty:  # Blender counts no edits
        return None
    content: Hashable
    if image.source == "GENERATED":
        size = (image.generated_width, image.generated_height)
        content = (size, image.generated_type, image.use_generated_float, *image.generated_color)
    elif image.packed_file:
        content = (image.packed_file.size, zlib.crc32(image.packed_file.data))
    elif (path := file_of(image)).is_file():
        status = path.stat()
        content = (path, status.st_size, status.st_mtime_ns, status.st_ctime_ns)
    else:
        return None
    color = (image.colorspace_settings.name, image.alpha_mode, rec709_to_scene().tobytes())
    return image.name, image.source, content, color


def _decode(image: Any) -> tuple[Decoded, bool]:
    """The pixels, and whether they are sure to be those of the image's stamp."""
    name = f'Image "{image.name}"'
    if image.source not in ("FILE", "GENERATED"):
        raise InputError(f"{name}: only a single image can be an environment here")
    if image.is_dirty or image.source == "GENERATED":
        return decode.decode_buffer(image, name), True
    colorspace, packed = colorspace_of(image), image.packed_file
    is_current = bool(packed) or not image.has_data
    with ExitStack() as tidy:
        path = None if packed else file_of(image)
        data = io.BytesIO(packed.data) if packed else None
        header = check_file(path) if path else check_stream(data, image.filepath_raw or name)
        if data and header and decode.needs_strips(header):
            path = tidy.enter_context(scratch_folder()) / f"packed image{header.suffix}"
            path.write_bytes(data.getbuffer())
        # Blender notifies its interface of each new image, which only the main thread may do.
        if path and threading.current_thread() is threading.main_thread():
            # Not Blender's own buffer, which would stay in memory, and may be of an older file.
            return decode.decode_file(path, colorspace), True
        if header is None:
            return decode.decode_buffer(image, name), is_current
        is_current |= header.suffix == ".hdr" or (header.width > WIDEST and bool(open_image_io()))
        return decode.decode_image(image, name, header, path, colorspace), is_current
