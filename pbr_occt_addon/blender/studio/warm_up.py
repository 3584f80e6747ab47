"""What a first picture needs whatever its model is, for the time in which OCCT reads that."""

from typing import Any

from ..gpu.context import ensure_gpu
from ..lighting.final import final_world
from .light import light_with_studio


def warm_up(scene: Any, light: str | None) -> None:
    """Starts the GPU, and leaves the studio's bakes in their cache. The scene is a spare one."""
    ensure_gpu()
    light_with_studio(scene, light or "neutral")
    final_world(scene, scene.world)
