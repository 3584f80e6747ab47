"""Bakes in the .blend file: each is an image that shows it, with its numbers as properties."""

import json
import math
import zlib
from dataclasses import asdict, dataclass
from typing import Any

import bpy
import numpy as np

from ...common import Array
from ...ibl import Harmonics, SpecularMap
from ...scene.notice import Notice
from . import cache
from .pictures import picture_of
from .recipes import LABELS

VERSION = 1  # of the format, and of what the bakes compute
HEADER, DATA = "pbr_occt_header", "pbr_occt_data"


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
        if fields["version"] < VERSION:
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
    data = image.get(DATA)
    if not isinstance(data, bytes) or _checksum(header.shapes, data) != header.checksum:
        raise UnusableBake("is damaged")
    ends = np.cumsum([math.prod(shape) for shape in header.shapes])
    parts = np.split(np.frombuffer(data, "<f4"), ends[:-1])
    arrays = tuple(part.reshape(shape) for part, shape in zip(parts, header.shapes, strict=True))
    result = {"lut": arrays[0], "specular": SpecularMap(arrays), "sh": Harmonics(arrays[0])}[kind]
    return cache.remember(name, result)


def load(settings: Any, kind: str, key: str) -> tuple[Any, list[Notice]]:
    """The stored result if it is the one that `key` names, or else None. Changes no data."""
    image = stored_image(settings, kind)
    try:
        is_fresh = image and read_header(image).key == key
        return (read_result(image, kind) if is_fresh else None), []
    except UnusableBake as error:
        return None, [Notice(f"Stored {LABELS[kind]}", f"it {error}, and is baked anew")]


def save(settings: Any, kind: str, key: str, result: Any, seconds: float, backend: str) -> None:
    arrays = _arrays_of(result)
    data = b"".join(array.astype("<f4").tobytes() for array in arrays)
    shapes = [list(array.shape) for array in arrays]
    header = Header(VERSION, key, seconds, backend, shapes, _checksum(shapes, data))
    # Always a new image, as a copied scene may share the old one.
    old, image = stored_image(settings, kind), _new_image(picture_of(result))
    image[HEADER], image[DATA] = json.dumps(asdict(header)), data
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
