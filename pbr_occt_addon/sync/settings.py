"""Names the settings of a scene that Cycles obeys and this engine does not."""

from collections.abc import Iterator
from typing import Any

from ..scene.notice import Notice
from .compat import compositor_trees

_FILTERS = {"use_sky": "Environment", "use_solid": "Surfaces"}
_WORLD_RAYS = ("camera", "diffuse", "glossy", "transmission")
_DRAWN_OUTPUTS = ("Image", "Alpha", "Depth", "Normal")


def setting_notices(depsgraph: Any) -> Iterator[Notice]:
    scene, layer = depsgraph.scene_eval.original, depsgraph.view_layer_eval
    for switch, label in _FILTERS.items():
        if not getattr(layer, switch):
            yield Notice.of("View layer", layer.name, f"its {label} filter is off, and is ignored")
    if scene.render.use_freestyle and layer.use_freestyle:
        yield Notice("Scene", "Freestyle's lines are not drawn")
    # Cycles's settings exist only while its add-on is on.
    if getattr(getattr(scene, "cycles", None), "film_exposure", 1) != 1:
        yield Notice("Scene", "Cycles's film exposure is ignored; use that of Color Management")
    world = layer.world_override or scene.world
    rays = getattr(world and world.original, "cycles_visibility", None)
    if hidden := [ray for ray in _WORLD_RAYS if not getattr(rays, ray, True)]:
        message = f"its ray visibility is ignored, so {', '.join(hidden)} rays see it"
        yield Notice.of("World", world.name, message)
    if depsgraph.mode == "RENDER":
        yield from pass_notices(scene)


def pass_notices(scene: Any) -> Iterator[Notice]:
    trees = compositor_trees(scene) if scene.render.use_compositing else []
    for link in (link for tree in trees for link in tree.links):
        name = link.from_socket.name
        if link.from_node.type == "R_LAYERS" and name not in _DRAWN_OUTPUTS and not link.is_muted:
            yield Notice.of("Pass", name, "is not drawn, so the compositor gets nothing from it")
