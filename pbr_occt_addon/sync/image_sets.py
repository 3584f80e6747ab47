"""Images that are several files: UDIM tiles, and the frames of a sequence.

Python can ask Blender for neither a tile nor a frame, so they are loaded again, outside the file.
"""

import math
import re
import weakref
from contextlib import ExitStack
from dataclasses import astuple
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import gpu
import numpy as np

from ..scene.material import Texture
from . import compat
from .environment.image import file_of

WIDEST_ATLAS = 8192
_FRAME_NUMBER = re.compile(r"\d+(?=\D*$)")

_textures: "weakref.WeakValueDictionary[Any, Texture]" = weakref.WeakValueDictionary()
_copies: "weakref.WeakKeyDictionary[Texture, _Copy]" = weakref.WeakKeyDictionary()


class Atlas(NamedTuple):
    """Tiles side by side in rows, each in a cell of the same size."""

    columns: int
    rows: int
    cell: tuple[int, int]
    is_reduced: bool


def frame_file(image: Any, frame: int) -> Path:
    path = file_of(image.original)
    stem = _FRAME_NUMBER.sub(lambda old: f"{frame:0{len(old[0])}}", path.stem, 1)
    return path.parent / (stem + path.suffix)


def frame_texture(image: Any, frame: int) -> Texture:
    stamp = _stamp(image, [frame_file(image, frame)])
    return _shared(Texture(image.original.session_uid, frame=frame, stamp=stamp))


def stored_tiles(image: Any) -> tuple[int, ...]:
    """The numbers of the tiles that are packed or on disk."""
    packed = {it.tile_number for it in image.original.packed_files}
    numbers = (tile.number for tile in image.tiles)
    return tuple(it for it in numbers if it in packed or _tile_file(image, it).is_file())


def tiles_texture(image: Any, tiles: tuple[int, ...]) -> Texture:
    stamp = _stamp(image, [_tile_file(image, it) for it in tiles])
    return _shared(Texture(image.original.session_uid, tiles=tiles, stamp=stamp))


def atlas_of(image: Any, tiles: tuple[int, ...]) -> Atlas:
    columns = math.ceil(math.sqrt(len(tiles)))
    rows = math.ceil(len(tiles) / columns)
    sizes = [tile.size[:] for tile in image.original.tiles if tile.number in tiles]
    width, height = np.max([*sizes, (1, 1)], axis=0).tolist()
    cell = min(width, WIDEST_ATLAS // columns), min(height, WIDEST_ATLAS // rows)
    return Atlas(columns, rows, cell, cell != (width, height))


def stage(image: Any, texture: Texture) -> None:
    """Read the files. Blender forbids this while a viewport draws."""
    if texture not in _copies:
        _copies[texture] = _Copy(image, texture)


def load(image: Any, texture: Texture) -> gpu.types.GPUTexture:
    """Needs a GPU context."""
    stage(image, texture)
    return _copies[texture].on_gpu


def release() -> None:
    _copies.clear()


class _Copy:
    """An image outside the file, until its texture is made. That outlives it."""

    def __init__(self, image: Any, texture: Texture) -> None:
        scope = ExitStack()
        data = scope.enter_context(compat.scratch_data())
        self._free = weakref.finalize(self, scope.close)
        if texture.frame is None:
            self._image = _joined(data, image, texture.tiles)
        else:
            self._image = _like(image, data.images.load(str(frame_file(image, texture.frame))))

    @cached_property
    def on_gpu(self) -> gpu.types.GPUTexture:
        texture = gpu.texture.from_image(self._image)
        self._image = None
        self._free()
        return texture


def _shared(texture: Texture) -> Texture:
    """One object for all that are equal, so that its copy lasts while any material has it."""
    return _textures.setdefault(astuple(texture), texture)


def _tile_file(image: Any, number: int) -> Path:
    v, u = divmod(number - 1001, 10)
    path = str(file_of(image.original))
    return Path(path.replace("<UDIM>", str(number)).replace("<UVTILE>", f"u{u + 1}_v{v + 1}"))


def _stamp(image: Any, files: list[Path]) -> int:
    times = (it.stat().st_mtime_ns for it in files if it.is_file())
    packed = (it.packed_file.size for it in image.original.packed_files)
    return hash((image.colorspace_settings.name, image.alpha_mode, *files, *times, *packed))


def _like(image: Any, copy: Any) -> Any:
    copy.colorspace_settings.name = image.colorspace_settings.name
    copy.alpha_mode = image.alpha_mode
    return copy


def _joined(data: Any, image: Any, tiles: tuple[int, ...]) -> Any:
    columns, rows, (width, height), _ = atlas_of(image, tiles)
    packed = {it.tile_number: it.packed_file for it in image.packed_files}
    pixels = np.zeros((rows, height, columns, width, 4), np.float32)
    for index, number in enumerate(tiles):
        if number in packed:
            tile = data.images.new("Tile", 1, 1)
            tile.pack(data=packed[number].data, data_len=packed[number].size)
            tile.source = "FILE"
        else:
            tile = data.images.load(str(_tile_file(image, number)))
        cell = np.full((height, width, 4), (1, 0, 1, 1), np.float32)
        if _like(image, tile).size[0]:
            tile.scale(width, height)
            tile.pixels.foreach_get(cell.ravel())
        pixels[index // columns, :, index % columns] = cell
        tile.buffers_free()
    size = columns * width, rows * height
    atlas = data.images.new("Tiles", *size, alpha=True, float_buffer=image.is_float)
    if not image.is_float:  # floats are linear and premultiplied once they are loaded
        _like(image, atlas)
    atlas.pixels.foreach_set(pixels.ravel())
    return atlas
