"""What the last render and the live viewport could not show, for the panel and the command line."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any

import bpy

from ...scene.notice import Notice, merged
from ..ui.panel_base import redraw_panels

_of_renders: dict[int, dict[str, frozenset[Notice]]] = {}  # by scene and view layer
_of_viewports: dict[int, tuple[Notice, ...]] = {}

# Told the label and fraction of a final render's work. The command line shows them.
watcher: Callable[[str, float], None] = lambda label, fraction: None  # noqa: E731


@contextmanager
def watched(by: Callable[[str, float], None]) -> Iterator[None]:
    global watcher
    earlier, watcher = watcher, by
    try:
        yield
    finally:
        watcher = earlier


def publish_render(depsgraph: Any, found: Iterable[Notice]) -> tuple[Notice, ...]:
    """Returns what is news: Blender renders layer by layer, and earlier ones have told theirs."""
    scene, layer = depsgraph.scene_eval.original, depsgraph.view_layer_eval.name
    names = [each.name for each in scene.view_layers]
    before = names[: names.index(layer)] if layer in names else []
    known = _of_renders.get(scene.session_uid, {})
    layers = {name: known[name] for name in before if name in known and scene.view_layers[name].use}
    _of_renders[scene.session_uid] = layers | {layer: (own := frozenset(found))}
    return merged(own.difference(*layers.values()))


def publish_viewport(scene_uid: int, found: tuple[Notice, ...]) -> None:
    found = merged(found)
    if _of_viewports.get(scene_uid, ()) != found and not bpy.app.timers.is_registered(
        redraw_panels
    ):
        bpy.app.timers.register(redraw_panels)
    _of_viewports[scene_uid] = found


def of_render(scene: Any) -> tuple[Notice, ...]:
    layers = _of_renders.get(scene.original.session_uid, {})
    return merged(notice for found in layers.values() for notice in found)


def of_viewport(scene: Any) -> tuple[Notice, ...]:
    return _of_viewports.get(scene.original.session_uid, ())


def release() -> None:
    _of_renders.clear()
    _of_viewports.clear()
    if bpy.app.timers.is_registered(redraw_panels):
        bpy.app.timers.unregister(redraw_panels)
