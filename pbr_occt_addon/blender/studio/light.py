"""The light that a scene gets if it brings none."""

import math
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import bpy
import numpy as np

from ...common import Array, InputError
from ...ibl import limits
from ...ibl.studio import STUDIOS, as_bright, studio_light
from ...scene.notice import Notice
from ...scratch import readable
from ...sync.compat import material_tree
from ...sync.environment.decode import decode_file
from ...sync.environment.files import find_sources, read_source
from ...sync.environment.image import load_environment
from ..environment.world import packed_image, use_as_world
from .framing import THREE_QUARTER, Viewpoint
from .owned import MARK

KNEE, _BRIGHTEST = 0.8, 8.0  # the second is above all of the studio's radiance
_BAKE_SIZE = 64  # the map has no finer detail
_CLEAREST = 0.85  # of the light, through one face of glass
_LAMP_IRRADIANCE = 1.0  # the most that a model's own lamps may add to the studio's 3


def hdris() -> dict[str, Path]:
    """Blender's own, and those that the user has installed, by their names without a suffix."""
    preferences: Any = bpy.context.preferences
    paths = (Path(it.path) for it in preferences.studio_lights if it.type == "WORLD")
    return {path.stem: path for path in paths if path.stem not in STUDIOS}


def light_names() -> list[str]:
    return [*STUDIOS, *hdris()]


def parse_light(name: str) -> str:
    if name not in (names := light_names()):
        raise InputError(f"give one of {', '.join(names)}")
    return name


def light_pixels(name: str) -> Array:
    is_ours = parse_light(name) in STUDIOS
    return studio_light(name) if is_ours else as_bright(decode_file(hdris()[name]).pixels)


def light_with_studio(scene: Any, name: str = "neutral") -> None:
    """The earlier world stays in the file, unless it is a studio's that nothing else uses."""
    earlier = scene.world if studio_mapping(scene) else None
    if earlier and earlier[MARK] == name:
        return
    world = use_as_world(bpy.context, image := packed_image("Studio", light_pixels(name)))
    world[MARK] = name
    _mapping(world).vector_type = "TEXTURE"
    scene.pbr_occt.bake_size = _BAKE_SIZE if name in STUDIOS else limits.SIZE.default
    if earlier and earlier.users == earlier.use_fake_user:
        images = [it.image for it in earlier.node_tree.nodes if it.type == "TEX_ENVIRONMENT"]
        bpy.data.batch_remove([earlier, *(it for it in images if it and it.users == 1)])
        world.name = image.name = "Studio"


def studio_mapping(scene: Any) -> Any:
    """The node that turns the world, if that is a studio's."""
    is_ours = scene.world and MARK in scene.world and not scene.world.library
    return _mapping(scene.world) if is_ours else None


def _mapping(world: Any) -> Any:
    return next((node for node in world.node_tree.nodes if node.type == "MAPPING"), None)


def follow_camera(mapping: Any, view: Viewpoint) -> None:
    """The lights stay beside the camera, and tilt for a level view, whose faces would mirror the
    dark horizon, and for one from below or above.
    """
    tilt = 0 if 8 <= view.elevation <= 60 else THREE_QUARTER.elevation - view.elevation
    mapping.inputs["Rotation"].default_value = math.radians(tilt), 0, math.radians(view.azimuth)


def roll_off_highlights(scene: Any) -> None:
    """A curve that changes nothing below its knee. Blender's filmic views change all colours."""
    scene.view_settings.use_curve_mapping = True
    mapping = scene.view_settings.curve_mapping
    points, room = mapping.curves[3].points, 1 - KNEE
    while len(points) > 2:
        points.remove(points[1])
    points[0].location, points[1].location = (0, 0), (1, 1)
    mapping.white_level, mapping.extend = (_BRIGHTEST,) * 3, "HORIZONTAL"
    for excess in (0, *np.geomspace(0.04, _BRIGHTEST - KNEE, 12)[:-1]):
        points.new((KNEE + excess) / _BRIGHTEST, KNEE + room * excess / (room + excess))
    points[-1].location.y = 1 - room**2 / (room + _BRIGHTEST - KNEE)
    for point in points:
        point.handle_type = "VECTOR"
    mapping.update()


def has_roll_off(scene: Any) -> bool:
    """Whether the view's curve, on or off, is that one."""
    points = scene.view_settings.curve_mapping.curves[3].points
    return len(points) > 2 and abs(points[1].location.y - KNEE) < 1e-4


def grey_clear_glass(materials: Iterable[Any]) -> None:
    """Glass that bends no light would vanish before a plain backdrop."""
    for tree in filter(None, map(material_tree, materials)):
        for inputs in (node.inputs for node in tree.nodes if node.type == "BSDF_PRINCIPLED"):
            color = inputs["Base Color"].default_value
            if inputs["Transmission Weight"].default_value > 0.5 and min(color[:3]) > _CLEAREST:
                color[:3] = np.multiply(color[:3], _CLEAREST / min(color[:3]))


def dim_lamps(objects: Iterable[Any], points: Array) -> None:
    """Lamps in model files have no agreed unit, so they may tint the studio but not burn it out."""
    centre, radius = points.mean(axis=0), np.linalg.norm(np.ptp(points, axis=0)) / 2
    lamps = [obj for obj in objects if obj.type == "LIGHT"]
    total = 0.0
    for obj in lamps:
        distance = max(math.dist(obj.matrix_world.translation, centre), radius / 2)
        spread = {"SUN": 1, "AREA": math.pi * distance**2}.get(obj.data.type)
        total += obj.data.energy * max(obj.data.color) / (spread or 4 * math.pi * distance**2)
    if total > _LAMP_IRRADIANCE:
        for light in {obj.data for obj in lamps}:
            light.energy *= _LAMP_IRRADIANCE / total


def light_with_hdri(path: Path, layout: str) -> tuple[Notice, ...]:
    (source,) = find_sources([path], layout)
    if source.layout == "equirect" and (image := load_environment(path)):
        use_as_world(bpy.context, image)
        return ()  # a render tells them
    environment = read_source(source)
    use_as_world(bpy.context, packed_image(readable(source.name), environment.pixels))
    return environment.notices


def holds_image(world: Any) -> bool:
    tree = world and material_tree(world)
    return bool(tree) and any(getattr(node, "image", None) for node in tree.nodes)


def gives_light(world: Any) -> bool:
    """Whether it is more than the dull grey of a new file."""
    if world is None:
        return False
    nodes = tree.nodes if (tree := material_tree(world)) else ()
    if any(node.type not in ("BACKGROUND", "OUTPUT_WORLD") for node in nodes):
        return True
    colors = [
        np.multiply(node.inputs[0].default_value[:3], node.inputs[1].default_value)
        for node in nodes
        if node.type == "BACKGROUND"
    ]
    return not np.allclose(colors or world.color, 0.05, atol=0.002)
