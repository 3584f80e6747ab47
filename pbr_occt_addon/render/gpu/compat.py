"""Differences between Blender versions in the `gpu` module."""

from typing import Any

import gpu
import numpy as np

from ...common import Array


def as_array(buffer: Any, shape: tuple[int, ...]) -> Array:
    """View a `gpu.types.Buffer`. Blender 4.2 reports reversed strides unless it is flat."""
    buffer.dimensions = int(np.prod(shape))
    return np.frombuffer(buffer, np.float32).reshape(shape)


def can_write_depth() -> bool:
    """Metal offers `gl_FragDepth` only to a shader that declares it, which needs 4.5."""
    declares = hasattr(gpu.types.GPUShaderCreateInfo, "depth_write")
    return declares or gpu.platform.backend_type_get() != "METAL"


def declare_depth_write(info: gpu.types.GPUShaderCreateInfo) -> None:
    """From 4.5 a shader must declare that it writes `gl_FragDepth`; before, it cannot."""
    if hasattr(info, "depth_write"):
        info.depth_write("ANY")


def is_software() -> bool:
    return gpu.platform.device_type_get() == "SOFTWARE"


def has_slow_mipmaps() -> bool:
    """5.2, which brought `gpu.init`, makes them in a compute shader that suits no CPU."""
    return is_software() and hasattr(gpu, "init") and gpu.platform.backend_type_get() == "OPENGL"


def has_context() -> bool:
    """Without a window, every `gpu` function raises until something has made a context."""
    try:
        gpu.capabilities.max_texture_size_get()
    except SystemError:
        return False
    return True


def start_context() -> bool:
    """Make a context without a window. False before 5.2, where only a render can."""
    start = getattr(gpu, "init", None)
    if start:
        start()
    return bool(start)


def is_context_current() -> bool:
    """After any window has closed, timers run without a context until the next redraw."""
    try:
        gpu.types.GPUFrameBuffer()
    except RuntimeError:
        return False
    return True
