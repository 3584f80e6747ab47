"""The fixed-function state around a pass."""

from collections.abc import Iterator
from contextlib import contextmanager

import gpu


@contextmanager
def clean_state() -> Iterator[None]:
    """Start from, and leave behind, the state that Blender's own drawing assumes."""
    _reset()
    try:
        yield
    finally:
        _reset()


def _reset() -> None:
    gpu.state.front_facing_set(False)
    gpu.state.blend_set("NONE")
    gpu.state.depth_test_set("NONE")
    gpu.state.depth_mask_set(False)
    gpu.state.face_culling_set("NONE")
