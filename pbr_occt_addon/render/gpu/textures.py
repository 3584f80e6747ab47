"""Moves pixels to and from the GPU, and draws a shader over a whole target."""

from typing import Any

import gpu
import numpy as np

from ...common import Array
from . import compat
from .programs import Shader


def new_texture(width: int, height: int, texel: Any = "RGBA32F") -> gpu.types.GPUTexture:
    return gpu.types.GPUTexture((width, height), format=texel)


def upload(pixels: Array, texel: Any = "RGBA32F") -> gpu.types.GPUTexture:
    """Upload (height, width, channels) pixels. Row 0 lies at v = 0; RGB is padded to RGBA."""
    height, width, channels = pixels.shape
    if channels == 3:
        padded = np.ones((height, width, 4), np.float32)
        padded[..., :3] = pixels
        pixels = padded
    flat: Any = np.ascontiguousarray(pixels, np.float32).ravel()
    data = gpu.types.Buffer("FLOAT", flat.size, flat)
    return gpu.types.GPUTexture((width, height), format=texel, data=data)


def framebuffer(
    color: gpu.types.GPUTexture | None = None, depth: gpu.types.GPUTexture | None = None
) -> Any:
    """It belongs to the current context, so make one where it is needed and keep none."""
    return gpu.types.GPUFrameBuffer(color_slots=color, depth_slot=depth)


def download(target: Any, width: int, height: int, slot: int = 0) -> Array:
    """Read a colour slot as (height, width, 4) floats. Row 0 lies at v = 0."""
    with target.bind():
        buffer = target.read_color(0, 0, width, height, 4, slot, "FLOAT")
    return compat.as_array(buffer, (height, width, 4))


def wait_for(texture: gpu.types.GPUTexture) -> None:
    """Until it is drawn. Vulkan only records draws, and a driver may reset after a long batch."""
    download(framebuffer(texture), 1, 1)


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
