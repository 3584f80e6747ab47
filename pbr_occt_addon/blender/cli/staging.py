"""Gives a scene what it lacks for a picture: a subject, a camera, a light."""

import argparse
import math
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import bmesh
import bpy
import numpy as np

from ...common import Array
from ...scratch import readable
from ...sync.compat import material_tree
from ...sync.environment.files import LAYOUTS, find_sources, read_source
from ...sync.environment.image import load_environment
from ..environment.world import packed_image, use_as_world
from .console import blender_silenced, tell
from .contents import Contents, read_contents, rendered_layers
from .loading.materials import new_node_material, principled_of
from .picture import framing, studio
from .picture.framing import Viewpoint
from .scenes import files_in_use

CHART_STEPS = 7
_TOO_FAR = 10_000  # times the model's size; there, a float's step is a pixel
_UNLIT = "has no lamp and no world light, so a neutral studio lights it"
_COARSE = "lies so far from the origin that single precision distorts it; move it nearer"


def build_chart(scene: Any, segments: int = 64) -> None:
    """Spheres whose roughness rises to the right, and whose metallic rises upwards."""
    sphere: Any = bpy.data.meshes.new("Sphere")
    builder: Any = bmesh.new()
    bmesh.ops.create_uvsphere(builder, u_segments=segments, v_segments=segments // 2, radius=0.45)
    builder.to_mesh(sphere)
    builder.free()
    sphere.shade_smooth()
    sphere.materials.append(None)
    last = CHART_STEPS - 1
    for row, column in np.ndindex(CHART_STEPS, CHART_STEPS):
        name = f"Metallic {row / last:.2f} roughness {column / last:.2f}"
        material, tree = new_node_material(name)
        inputs = principled_of(tree).inputs
        inputs["Base Color"].default_value = (0.8, 0.4, 0.2, 1)
        inputs["Metallic"].default_value = row / last
        inputs["Roughness"].default_value = column / last
        obj = _add(scene, name, sphere)
        obj.location = (column - last / 2, 0, row - last / 2)
        obj.material_slots[0].link = "OBJECT"
        obj.material_slots[0].material = material
    scene.camera = _add(scene, "Camera", bpy.data.cameras.new("Camera"))
    scene.camera.location, scene.camera.rotation_euler = (0, -14, 0), (math.pi / 2, 0, 0)
    settings = scene.render
    scene.camera.data.sensor_fit = (
        "VERTICAL" if settings.resolution_x >= settings.resolution_y else "HORIZONTAL"
    )
    scene.camera.data.angle = math.radians(30)


def add_env_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--env", type=Path, metavar="HDRI", help="light with this in place of the world"
    )
    parser.add_argument(
        "--layout", choices=LAYOUTS, default="auto", help="of HDRI (default: detect)"
    )


def input_files(arguments: argparse.Namespace) -> list[Path]:
    """All that a command reads, once its scene is open."""
    sources = find_sources([arguments.env] if arguments.env else [], arguments.layout)
    named = arguments.scenes if "scenes" in arguments else [arguments.scene]
    return named + [path for source in sources for path in source.files] + files_in_use()


@dataclass
class Stage:
    """What `complete` has supplied."""

    scene: Any
    points: Array  # of the model, if it had to be looked at
    lights: Any = None  # the node that turns the studio, if that is the light
    places: list[Any] = field(default_factory=list)  # the camera's, unless it is the file's own
    views: list[Viewpoint] = field(default_factory=list)

    def of_the_user(self, findings: list[Any]) -> list[Any]:
        """What OCCT loses of the studio is no fault of the file, and nothing to mend."""
        own = ("World", self.scene.world.name_full) if self.lights else None
        return [it for it in findings if (it.kind, it.name) != own]

    def turn_to(self, frame: int) -> None:
        if self.places:
            self.scene.camera.matrix_world = self.places[frame]
        if self.lights:
            studio.follow_camera(self.lights, self.views[frame])


def complete(
    scene: Any,
    hdri: Path | None,
    layout: str = "auto",
    view: Viewpoint | None = None,
    turntable: int | None = None,
) -> Stage:
    """A `view`, or a `turntable` of so many frames, replaces the scene's own camera."""
    is_model = not bpy.data.filepath
    worlds = [layer.world_override or scene.world for layer in rendered_layers(scene)]
    is_lit = bool(hdri) or any(map(_holds_image if is_model else _gives_light, worlds))
    is_directed = bool(view or turntable)
    is_whole = is_lit and scene.camera and not is_directed
    contents = Contents() if is_whole else read_contents(scene)
    stage = Stage(scene, contents.points)
    if hdri or not (is_lit or (contents.has_lamp and not is_model)):
        for layer in scene.view_layers:
            layer.world_override = None
        if hdri:
            use_as_world(bpy.context, _load_hdri(hdri, layout))
        else:
            stage.lights = studio.light_with_studio(scene)
            if not is_model:  # of a model file, nobody expects otherwise
                tell(f'Warning: Scene "{scene.name}": {_UNLIT}')
            elif len(stage.points):
                studio.dim_lamps(scene, stage.points)
    scene.camera = scene.camera or next(iter(contents.cameras), None)
    if scene.camera and not is_directed:
        stage.views = [framing.view_of(scene.camera)]
    else:
        scene.camera = _add(scene, "Camera", bpy.data.cameras.new("Camera"))
        for marker in scene.timeline_markers:  # which would bring its own camera back
            marker.camera = None
        if hdri and not is_directed:
            stage.places = [framing.frame_boxes(scene, _subject(scene, contents.corners))]
        else:
            points, count = _subject(scene, stage.points), turntable or 1
            first = view or (framing.THREE_QUARTER if turntable else framing.best_view(points))
            stage.views = [first.turned(-360 * frame / count) for frame in range(count)]
            stage.places = framing.frame_points(scene, points, stage.views)
    stage.turn_to(0)
    return stage


def _holds_image(world: Any) -> bool:
    tree = world and material_tree(world)
    return bool(tree) and any(getattr(node, "image", None) for node in tree.nodes)


def _gives_light(world: Any) -> bool:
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


def _load_hdri(path: Path, layout: str) -> Any:
    (source,) = find_sources([path], layout)
    with blender_silenced():
        if source.layout == "equirect" and (image := load_environment(path)):
            return image
        environment = read_source(source)
    for notice in environment.notices:
        tell(f"Warning: {notice}")
    return packed_image(readable(source.name), environment.pixels)


def _add(scene: Any, name: str, data: Any) -> Any:
    obj = bpy.data.objects.new(name, data)
    scene.collection.objects.link(obj)
    return obj


def _subject(scene: Any, points: Array) -> Array:
    if not len(points) or not np.ptp(points, axis=0).any():
        tell(f'Warning: Scene "{scene.name}": has nothing that a camera would see')
        return np.array([[-1.0] * 3, [1.0] * 3])
    if abs(points).max() > _TOO_FAR * np.ptp(points, axis=0).max():
        tell(f'Warning: Scene "{scene.name}": {_COARSE}')
    return points
