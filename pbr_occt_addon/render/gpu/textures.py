"""Moves pixels to and from the GPU, and draws a shader over a whole target."""

from collections.abc import Mapping
from typing import Any

import gpu
import numpy as np

from ...common import Array, GpuError
from ..counters import counters
from . import compat
from .programs import Program, Shader, bind
from .state import clean_state

_WORTH_CHECKING = 1 << 20  # texels. The check waits for the GPU
_UNREAD = -12345.0


def new_texture(
    width: int, height: int, texel: Any = "RGBA32F", data: Any = None
) -> gpu.types.GPUTexture:
    """Raises `GpuError` if the driver has no room for it."""
    filled = {} if data is None else {"data": data}
    try:
        texture = gpu.types.GPUTexture((width, height), format=texel, **filled)
    except RuntimeError as error:
        if not compat.is_context_current():
            raise
        raise _no_room(width, height) from error
    if width * height >= _WORTH_CHECKING and not _has_storage(texture):
        raise _no_room(width, height)
    return texture


def cleared_depths(width: int, height: int, depth: float) -> gpu.types.GPUTexture:
    """It leaves the depth mask off."""
    texture = new_texture(width, height, "DEPTH_COMPONENT32F")
    target = framebuffer(None, texture)
    with target.bind():
        gpu.state.depth_mask_set(True)
        target.clear(depth=depth)
        gpu.state.depth_mask_set(False)
    return texture


def room_for(side: int) -> int:
    """Never a power of two, or llvmpipe would compile each shader again for that case."""
    return max(side + (side & (side - 1) == 0), 3)


def _has_storage(texture: gpu.types.GPUTexture) -> bool:
    """OpenGL gives a texture even without memory for it. Then a read leaves its buffer alone."""
    if gpu.platform.backend_type_get() != "OPENGL":
        return True
    is_depth = "DEPTH" in texture.format
    target = framebuffer(None, texture) if is_depth else framebuffer(texture)
    numbers: Any = [_UNREAD] * 4
    pixel: Any = gpu.types.Buffer("FLOAT", 4, numbers)
    with target.bind():
        if is_depth:
            target.read_depth(0, 0, 1, 1, data=pixel)
        else:
            target.read_color(0, 0, 1, 1, 4, 0, "FLOAT", data=pixel)
    return bool(pixel[0] != _UNREAD)


def _no_room(width: int, height: int) -> GpuError:
    longest = gpu.capabilities.max_texture_size_get()
    cause = f"allows {longest} a side" if max(width, height) > longest else "is out of memory"
    return GpuError(
        f"the graphics driver {cause}, and cannot hold a texture of {width} x {height}; "
        "close other programs, or use a smaller picture or scene"
    )


def upload(pixels: Array, texel: Any = "RGBA32F") -> gpu.types.GPUTexture:
    """Upload (height, width, channels) pixels. Row 0 lies at v = 0; RGB is padded to RGBA."""
    height, width, channels = pixels.shape
    if channels == 3:
        padded = np.ones((height, width, 4), np.float32)
        padded[..., :3] = pixels
        pixels = padded
    flat: Any = np.ascontiguousarray(pixels, np.float32).ravel()
    return new_texture(width, height, texel, gpu.types.Buffer("FLOAT", flat.size, flat))


def framebuffer(color: Any = None, depth: gpu.types.GPUTexture | None = None) -> Any:
    """`color` is one texture or several.

    It belongs to the current context, so make one where it is needed and keep none.
    """
    return gpu.types.GPUFrameBuffer(color_slots=color, depth_slot=depth)


def download(
    target: Any, width: int, height: int, slot: int = 0, corner: tuple[int, int] = (0, 0)
) -> Array:
    """Read a colour slot as (height, width, 4) floats. Row 0 lies at v = 0."""
    counters["read_backs"] += 1
    with target.bind():
        buffer = target.read_color(*corner, width, height, 4, slot, "FLOAT")
    return compat.as_array(buffer, (height, width, 4))


def wait_for(texture: gpu.types.GPUTexture) -> None:
    """Until it is drawn. Vulkan only records draws, and a driver may reset after a long batch."""
    read_texel(texture, 0, 0)


def read_texel(texture: gpu.types.GPUTexture, x: int, y: int) -> Array:
    return download(framebuffer(texture), 1, 1, corner=(x, y))[0, 0]


def vertex_buffer(columns: dict[str, Array]) -> gpu.types.GPUVertBuf:
    """Interleave float32 arrays of shape (count, size), each under its name in the shader."""
    layout = gpu.types.GPUVertFormat()
    for name, column in columns.items():
        layout.attr_add(id=name, comp_type="F32", len=column.shape[1], fetch_mode="FLOAT")
    buffer: Any = gpu.types.GPUVertBuf(layout, len(next(iter(columns.values()))))
    for name, column in columns.items():
        buffer.attr_fill(name, column)
    return buffer


def fullscreen_triangle() -> gpu.types.GPUBatch:
    """The geometry that `passes/fullscreen.vert` expects."""
    corners = np.array([[-1, -1], [3, -1], [-1, 3]], np.float32)
    return gpu.types.GPUBatch(type="TRIS", buf=vertex_buffer({"corner": corners}))


def draw_fullscreen(shader: Shader, cover: gpu.types.GPUBatch | None = None) -> None:
    """Over the whole viewport, or only over the triangles of `cover`."""
    shader.draw(cover or fullscreen_triangle())


def fill(color: Any, program: Program, inputs: Mapping[str, Any]) -> None:
    """Draw over all of one texture, or of several."""
    target = framebuffer(color)
    with target.bind(), clean_state():
        draw_fullscreen(bind(program, inputs))
