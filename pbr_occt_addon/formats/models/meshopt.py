"""Decodes glTF's meshopt compression, with the library that Blender ships from 5.2."""

import ctypes
import importlib.metadata
from functools import cache
from pathlib import Path
from typing import Any

from ...common import InputError

_DAMAGED = "its meshopt-compressed data is damaged"
_ANY = range(4, 257, 4)
# Each one's function, and the strides that it takes: the library does not check them.
_MODES = {
    "ATTRIBUTES": ("VertexBuffer", _ANY),
    "TRIANGLES": ("IndexBuffer", (2, 4)),
    "INDICES": ("IndexSequence", (2, 4)),
}
_FILTERS = {
    "NONE": ("", range(257)),
    "OCTAHEDRAL": ("FilterOct", (4, 8)),
    "QUATERNION": ("FilterQuat", (8,)),
    "EXPONENTIAL": ("FilterExp", _ANY),
    "COLOR": ("FilterColor", (4, 8)),
}
_BEST_RATIO = 1024  # of the format; a count beyond it is false


@cache
def library() -> ctypes.CDLL | None:
    """That of the `bpy` wheel. The application's importer has a decoder of its own."""
    try:
        folder = Path(str(importlib.metadata.distribution("bpy").locate_file("bpy")))
    except importlib.metadata.PackageNotFoundError:
        return None
    found = [*folder.glob("lib/libmeshoptimizer.*"), *folder.glob("meshoptimizer.dll")]
    return ctypes.CDLL(str(found[0])) if found else None


def decode(data: bytes, how: Any) -> bytes:
    """`how` is a buffer view's extension."""
    count, stride, mode = how["count"], how["byteStride"], how["mode"]
    (decoder, strides), (after, its_strides) = _MODES[mode], _FILTERS[how.get("filter", "NONE")]
    is_sane = (
        stride in strides and stride in its_strides and not (mode == "TRIANGLES" and count % 3)
    )
    if not (is_sane and 0 <= count * stride <= _BEST_RATIO * len(data)):
        raise InputError(_DAMAGED)
    result, size = ctypes.create_string_buffer(count * stride), ctypes.c_size_t
    target = result, size(count), size(stride)
    if getattr(library(), f"meshopt_decode{decoder}")(*target, data, size(len(data))):
        raise InputError(_DAMAGED)
    if after:
        getattr(library(), f"meshopt_decode{after}")(*target)
    return result.raw
