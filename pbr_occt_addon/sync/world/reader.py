"""A Blender world as two skies: the one that lights, and the one that the camera sees."""

import hashlib
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...common import Array, InputError
from ...scene.notice import Notice
from ...scene.world import UNTURNED, Environment, Sky
from .. import compat
from .cycles_panorama import WIDTH, Panorama
from .graph import Graph, Link, Node, behind, describe
from .rotation import texture_rotation, without_rotation
from .studio_lights import StudioLight, studio_skies
from .terms import Reducer


@dataclass(frozen=True)
class SkyPlan:
    """A sky. With a `panorama`, its environment is still to be rendered by Cycles."""

    sky: Sky
    panorama: Panorama | None = None

    @property
    def key(self) -> str | None:
        """Names the environment, in every process alike, without rendering it."""
        source = self.panorama or self.sky.environment
        return source.digest if source else None


@dataclass(frozen=True)
class WorldPlan:
    light: SkyPlan
    background: SkyPlan
    notices: tuple[Notice, ...] = ()
    unreadable: tuple[str, ...] = ()  # why images of the light show as magenta


def read_world(world: Any) -> WorldPlan:
    """Copy all that is needed out of a world, which may be None. Renders and changes nothing."""
    if isinstance(world, StudioLight):
        return _read_studio(world)
    tree = world and compat.material_tree(world)
    output = tree and (tree.get_output_node("CYCLES") or tree.get_output_node("EEVEE"))
    if not output:
        plain = SkyPlan(Sky(tuple(world.color)) if world and not tree else Sky())
        return WorldPlan(plain, plain)
    graph = Graph(tree, output.inputs["Surface"], camera=False, name=world.name)
    light = background = _plan(graph)
    notices = graph.notices.copy()
    if graph.depends_on_ray:
        seen = Graph(tree, output.inputs["Surface"], camera=True, name=world.name)
        background = _plan(seen)
        notices += seen.notices
    if output.inputs["Volume"].is_linked:
        notices.append(Notice.of("World", world.name, "its volume is not shown"))
    return WorldPlan(light, background, tuple(dict.fromkeys(notices)), tuple(graph.unreadable))


def _read_studio(studio: StudioLight) -> WorldPlan:
    try:
        light, background = studio_skies(studio)
    except InputError as error:
        magenta = SkyPlan(Sky((1, 0, 1)))
        return WorldPlan(magenta, magenta, (Notice("Studio HDRI", str(error)),))
    return WorldPlan(SkyPlan(light), SkyPlan(background))


def _plan(graph: Graph) -> SkyPlan:
    term = Reducer(graph.nodes).term(graph.surface)
    red, green, blue = np.nan_to_num(term.color).clip(0).tolist()
    color = red, green, blue
    if term.source is None:
        return SkyPlan(Sky(color))
    node = graph.nodes[term.source.node]
    if _is_plain_image(node) and (rotation := texture_rotation(graph.nodes, node)) is not None:
        return SkyPlan(Sky(color, node.image, _rows(rotation)))
    nodes, rotation = without_rotation(graph.nodes, term.source)
    return SkyPlan(Sky(color, None, _rows(rotation)), _panorama(nodes, term.source))


def _is_plain_image(node: Node) -> bool:
    if node.kind != "TexEnvironment" or node.image is None:
        return False
    # The renderer's look-up is bilinear, and that shows only where the texels are large.
    return node.settings["interpolation"] != "Closest" or node.image.pixels.shape[1] > WIDTH // 2


def _rows(matrix: Array) -> Any:
    return UNTURNED if (matrix == np.eye(3)).all() else tuple(map(tuple, matrix.tolist()))


def _panorama(nodes: list[Node], link: Link) -> Panorama:
    description = describe(nodes, link)
    images: tuple[Environment, ...] = tuple(
        image for index in behind(nodes, link) if (image := nodes[index].image)
    )
    return Panorama(description, images, hashlib.sha256(description.encode()).hexdigest())
