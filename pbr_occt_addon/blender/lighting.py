"""What the engine needs of the world and its bakes."""

from typing import Any

from ..common import Progress, no_progress
from ..render.bake_steps import Runner, finish, run_here
from ..scene.world import World
from ..sync import environment_image
from . import bake_cache
from .lighting_job import LightingJob, read_order
from .live_bake import cancel_all
from .live_lighting import LiveLighting

__all__ = ["LiveLighting", "final_world", "release"]


def final_world(
    scene: Any, world: Any, progress: Progress = no_progress, run: Runner = run_here
) -> World:
    """The fully baked world. It blocks, and writes no data, so the render thread may call it."""
    order = read_order(scene, world)
    return finish(LightingJob(order).steps(), progress, run).as_world(order)


def release() -> None:
    """Stop the viewports' bakes and forget every result."""
    cancel_all()
    bake_cache.release()
    environment_image.release()
