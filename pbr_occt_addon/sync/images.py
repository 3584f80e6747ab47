"""Blender's images as textures. Blender itself keeps the GPU copies, and keeps them current."""

import io
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

import bpy
import gpu
import numpy as np

from ..common import InputError
from ..render.gpu.compat import has_slow_mipmaps
from ..render.gpu.stacked_levels import is_stackable, stacked_levels
from ..render.gpu.textures import upload
from ..scene.material import Material, Texture
from . import image_sets
from .environment.color import SRGB_NAMES, is_rec709
from .environment.image import file_of
from .environment.pixels import check_file, check_stream

# Where each image last stood in `bpy.data.images`. References would dangle after an undo.
_indices: dict[int, int] = {}
_stacked: dict[int, gpu.types.GPUTexture] | None = None  # while no image changes


def texture_of(image: Any) -> Texture:
    return Texture(image.original.session_uid)


def has_pixels(image: Any) -> bool:
    """Loads the file if Blender has not yet."""
    return bool(image.size[0]) or image.type == "MULTILAYER"  # whose size only its layers have


def layer_count(image: Any) -> int:
    """Of an EXR, by its header: Python cannot list what Blender holds."""
    packed = image.packed_file
    try:
        if packed:
            header = check_stream(io.BytesIO(packed.data), image.name)
        else:
            header = check_file(file_of(image.original))
    except InputError:  # the file has changed since Blender read it, and that copy is what shows
        return 1
    return header.meaning.layer_count if header else 1


def has_alpha(image: Any) -> bool:
    return image.alpha_mode != "NONE" and image.depth not in (
        (32, 96) if image.is_float else (8, 24)
    )


def alpha_is_coverage(image: Any) -> bool:
    """False where alpha is just a fourth channel, which leaves the colour alone."""
    return image.alpha_mode in ("STRAIGHT", "PREMUL") and not image.colorspace_settings.is_data


def is_premultiplied(image: Any) -> bool:
    """How Blender stores the image on the GPU."""
    is_made_here = image.source in ("GENERATED", "TILED")
    return bool(image.is_float if is_made_here else image.alpha_mode == "PREMUL")


def gpu_texture(texture: Texture) -> gpu.types.GPUTexture:
    """Needs a GPU context. Magenta if the image has gone since its material was read."""
    if _stacked and texture.session_uid in _stacked:
        return _stacked[texture.session_uid]
    image = _find(texture.session_uid)
    if image is None:
        return upload(np.array([[[1, 0, 1, 1]]], np.float32))
    if texture.is_of_a_set:
        return image_sets.load(image, texture)
    return gpu.texture.from_image(image)


def stage_textures(materials: Iterable[Material]) -> None:
    """What `gpu_texture` may not do while a viewport draws."""
    for material in materials:
        for texture in material.textures + (material.traced or material).textures:
            if texture.is_of_a_set and (image := _find(texture.session_uid)):
                image_sets.stage(image, texture)


@contextmanager
def unchanging_images() -> Iterator[None]:
    """A promise, under which `stack_textures` may keep copies of its own."""
    global _stacked
    _stacked = {}
    try:
        yield
    finally:
        _stacked = None


def stack_textures(materials: Iterable[Material]) -> None:
    """Where that is quicker than Blender's mipmaps. Needs a GPU context, and no pass under way."""
    if _stacked is None or not has_slow_mipmaps():
        return
    for material in materials:
        for texture in material.textures + (material.traced or material).textures:
            image = _find(uid := texture.session_uid)
            if uid not in _stacked and image and (texel := _plain_texel(image)):
                width, height = image.size
                _stacked[uid] = stacked_levels(width, height, texel, image.pixels.foreach_get)


def _plain_texel(image: Any) -> str | None:
    """The format, if Blender would upload the image's bytes as they are."""
    is_plain = image.source == "FILE" and not image.is_float and image.alpha_mode != "PREMUL"
    if not (is_plain and image.file_format in ("PNG", "JPEG") and is_stackable(*image.size)):
        return None
    space = image.colorspace_settings
    if space.is_data:
        return "RGBA8"
    return "SRGB8_A8" if space.name in SRGB_NAMES and is_rec709() else None


def release() -> None:
    _indices.clear()
    image_sets.release()


def _find(session_uid: int) -> Any:
    images = bpy.data.images
    try:
        image = images[_indices[session_uid]]
    except LookupError:  # never seen, or the list has shrunk
        image = None
    if image is not None and image.session_uid == session_uid:
        return image
    current = {image.session_uid: index for index, image in enumerate(images)}
    _indices.update(current)
    return images[current[session_uid]] if session_uid in current else None
