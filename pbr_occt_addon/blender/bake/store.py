"""Bakes in the .blend file: each is an image that shows it, with its numbers as properties."""

import json
import math
import zlib
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any

import bpy
import numpy as np

from ...common import Array
from ...formats.packed_maps import pack_map, unpack_map
from ...ibl import Harmonics, SpecularMap
from ...ibl.ladder import RUNGS
from ...ibl.specular import level_roughnesses
from ...scene.notice import Notice
from . import cache
from .pictures import picture_of
from .recipes import LABELS

VERSION = 2  # of the format, and of what the bakes compute. 2 packs a large specular map
_OF_FLOATS, _MOST_FLOATS = 1, 11e6  # bytes
HEADER, DATA = "pbr_occt_header", "pbr_occt_data"
# The rungs that are not among the levels. A reader that does not know them can do without.
RUNGS_HEADER, RUNGS_DATA = "pbr_occt_rungs_header", "pbr_occt_rungs_data"


class UnusableBake(Exception):
    """The message completes "The stored bake ..."."""


@dataclass(frozen=True)
class Header:
    version: int
    key: str
    seconds: float
    backend: str
    shapes: list[list[int]]
    checksum: int


def stored_image(settings: Any, kind: str) -> Any:
    image = getattr(settings, f"stored_{kind}")
    return image and image.original


def read_header(image: Any) -> Header:
    try:
        fields = json.loads(image[HEADER])
        if fields["version"] > VERSION:
            raise UnusableBake("is from a newer version of the add-on")
        if fields["version"] < _OF_FLOATS:
            raise UnusableBake("is from an older version of the add-on")
        return Header(**fields | {"seconds": float(fields["seconds"])})
    except (KeyError, TypeError, ValueError) as error:
        raise UnusableBake("is damaged") from error


def _checksum(shapes: Any, data: bytes) -> int:
    return zlib.crc32(data, zlib.crc32(json.dumps(shapes).encode()))


def _arrays_of(result: Any) -> tuple[Array, ...]:
    if isinstance(result, SpecularMap):
        return result.levels
    return (result.coefficients if isinstance(result, Harmonics) else result,)


def read_result(image: Any, kind: str) -> Any:
    header = read_header(image)
    name = ("stored", image.session_uid, image[HEADER])
    if (known := cache.recall(name)) is not None:
        return known
    arrays = _unpack(image.get(DATA), header.shapes, header.checksum, header.version)
    if kind == "specular":
        return cache.remember(name, SpecularMap(arrays, _read_rungs(image, arrays, header.version)))
    return cache.remember(name, Harmonics(arrays[0]) if kind == "sh" else arrays[0])


def _pack(arrays: Sequence[Array], version: int) -> tuple[bytes, list[list[int]], int]:
    """The data, the shapes and the checksum."""
    data = b"".join(
        it.astype("<f4").tobytes() if version == _OF_FLOATS else pack_map(it) for it in arrays
    )
    shapes = [list(array.shape) for array in arrays]
    return data, shapes, _checksum(shapes, data)


def _unpack(data: Any, shapes: Any, checksum: int, version: int) -> tuple[Array, ...]:
    if not isinstance(data, bytes) or _checksum(shapes, data) != checksum:
        raise UnusableBake("is damaged")
    if version != _OF_FLOATS:
        maps = []
        for shape in shapes:
            pixels, data = unpack_map(data, shape)
            maps.append(pixels)
        return tuple(maps)
    ends = np.cumsum([math.prod(shape) for shape in shapes])
    parts = np.split(np.frombuffer(data, "<f4"), ends[:-1])
    return tuple(part.reshape(shape) for part, shape in zip(parts, shapes, strict=True))


def _read_rungs(image: Any, levels: Sequence[Array], version: int) -> tuple[Array, ...]:
    """None, if the file has none or those of another ladder."""
    if RUNGS_HEADER not in image:
        return ()
    try:
        fields = json.loads(image[RUNGS_HEADER])
        extra = _unpack(image.get(RUNGS_DATA), fields["shapes"], fields["checksum"], version)
        known = dict(zip(fields["roughnesses"], extra, strict=True))
    except (KeyError, TypeError, ValueError) as error:
        raise UnusableBake("is damaged") from error
    known |= zip(level_roughnesses(len(levels)), levels, strict=True)
    return tuple(known[r] for r in RUNGS) if known.keys() >= set(RUNGS) else ()


def _save_rungs(image: Any, specular: SpecularMap, version: int) -> None:
    shared = level_roughnesses(len(specular.levels))
    extra = {r: rung for r, rung in zip(RUNGS, specular.rungs, strict=True) if r not in shared}
    image[RUNGS_DATA], shapes, checksum = _pack(list(extra.values()), version)
    fields = {"roughnesses": list(extra), "shapes": shapes, "checksum": checksum}
    image[RUNGS_HEADER] = json.dumps(fields)


def load(settings: Any, kind: str, key: str) -> tuple[Any, list[Notice]]:
    """The stored result if it is the one that `key` names, or else None. Changes no data."""
    image = stored_image(settings, kind)
    try:
        is_fresh = image and read_header(image).key == key
        return (read_result(image, kind) if is_fresh else None), []
    except UnusableBake as error:
        return None, [Notice(f"Stored {LABELS[kind]}", f"it {error}, and is baked anew")]


def save(settings: Any, kind: str, key: str, result: Any, seconds: float, backend: str) -> None:
    maps = result.levels + result.rungs if isinstance(result, SpecularMap) else ()
    version = VERSION if sum(it.nbytes for it in maps) > _MOST_FLOATS else _OF_FLOATS
    data, shapes, checksum = _pack(_arrays_of(result), version)
    header = Header(version, key, seconds, backend, shapes, checksum)
    # Always a new image, as a copied scene may share the old one.
    old, image = stored_image(settings, kind), _new_image(picture_of(result))
    image[HEADER], image[DATA] = json.dumps(asdict(header)), data
    if isinstance(result, SpecularMap) and result.rungs:
        _save_rungs(image, result, version)
    setattr(settings, f"stored_{kind}", image)
    if old and HEADER in old and not old.users:
        bpy.data.images.remove(old)
    image.name = f"OCCT PBR {LABELS[kind]}"


def _new_image(picture: Array) -> Any:
    height, width = picture.shape[:2]
    pixels = np.ascontiguousarray(picture[::-1], np.float32).ravel()
    image: Any = bpy.data.images.new("OCCT PBR", width, height, alpha=True)
    image.pixels.foreach_set(pixels)
    image.pack()
    preview = image.preview_ensure()
    preview.image_size = (width, height)
    preview.image_pixels_float.foreach_set(pixels)
    return image
