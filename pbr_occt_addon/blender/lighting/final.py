"""What the engine needs of the world and its bakes."""

from typing import Any

from ...common import Progress, no_progress
from ...progress import Runner, finish, run_here
from ...scene.world import World
from ...sync.environment import image
from ..bake import cache
from .job import LightingJob, read_request
from .live import LiveLighting
from .live_bake import cancel_all

__all__ = ["LiveLighting", "final_world", "release"]


def final_world(
    scene: Any, world: Any, progress: Progress = no_progress, run: Runner = run_here
) -> World:
    """The fully baked world. It blocks, and writes no data, so the render thread may call it."""
    request = read_request(scene, world)
    return finish(LightingJob(request).steps(), progress, run).as_world(request)


def release() -> None:
    """Stop the viewports' bakes and forget every result."""
    cancel_all()
    cache.release()
    image.release()
