"""The light that a scene gets if it brings none."""

import math
from pathlib import Path
from typing import Any

import bpy
import numpy as np

from ...common import Array
from ...ibl.studio import studio_light
from ...scene.notice import Notice
from ...scratch import readable
from ...sync.compat import material_tree
from ...sync.environment.files import find_sources, read_source
from ...sync.environment.image import load_environment
from ..environment.world import packed_image, use_as_world
from .framing import THREE_QUARTER, Viewpoint

BACKDROP = (0.85, 0.85, 0.85)  # lighter than any face of a white part
_KNEE, _BRIGHTEST = 0.8, 8.0  # the second is above all of the studio's radiance
_BAKE_SIZE = 64  # the map has no finer detail
_CLEAREST = 0.85  # of the light, through one face of glass
_LAMP_IRRADIANCE = 1.0  # the most that a model's own lamps may add to the studio's 3


def light_with_studio(scene: Any) -> Any:
    """Returns the world's Mapping node, for `follow_camera`."""
    use_as_world(bpy.context, packed_image("Studio", studio_light()))
    scene.pbr_occt.bake_size = _BAKE_SIZE
    mapping = next(node for node in scene.world.node_tree.nodes if node.type == "MAPPING")
    mapping.vector_type = "TEXTURE"
    return mapping


def follow_camera(mapping: Any, view: Viewpoint) -> None:
    """The lights stay beside the camera, and tilt only for a view from below or above."""
    tilt = 0 if -10 <= view.elevation <= 60 else THREE_QUARTER.elevation - view.elevation
    mapping.inputs["Rotation"].default_value = math.radians(tilt), 0, math.radians(view.azimuth)


def roll_off_highlights(scene: Any) -> None:
    """A curve that changes nothing below its knee. Blender's filmic views change all colours."""
    scene.view_settings.use_curve_mapping = True
    mapping = scene.view_settings.curve_mapping
    mapping.white_level, mapping.extend = (_BRIGHTEST,) * 3, "HORIZONTAL"
    points, room = mapping.curves[3].points, 1 - _KNEE
    for excess in (0, *np.geomspace(0.04, _BRIGHTEST - _KNEE, 12)[:-1]):
        points.new((_KNEE + excess) / _BRIGHTEST, _KNEE + room * excess / (room + excess))
    points[-1].location.y = 1 - room**2 / (room + _BRIGHTEST - _KNEE)
    for point in points:
        point.handle_type = "VECTOR"
    mapping.update()


def grey_clear_glass() -> None:
    """Glass that bends no light would vanish before a plain backdrop."""
    materials: Any = bpy.data.materials
    for tree in filter(None, map(material_tree, materials)):
        for inputs in (node.inputs for node in tree.nodes if node.type == "BSDF_PRINCIPLED"):
            color = inputs["Base Color"].default_value
            if inputs["Transmission Weight"].default_value > 0.5 and min(color[:3]) > _CLEAREST:
                color[:3] = np.multiply(color[:3], _CLEAREST / min(color[:3]))


def dim_lamps(scene: Any, points: Array) -> None:
    """Lamps in model files have no agreed unit, so they may tint the studio but not burn it out."""
    centre, radius = points.mean(axis=0), np.linalg.norm(np.ptp(points, axis=0)) / 2
    lamps = [obj for obj in scene.objects if obj.type == "LIGHT"]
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
