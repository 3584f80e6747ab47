"""Gives a scene what it lacks for a picture: a subject, a camera, a light."""

import argparse
import math
from pathlib import Path
from typing import Any

import bmesh
import bpy
import numpy as np
from mathutils import Matrix, Vector

from ...common import Array, InputError
from ...sync.compat import material_tree
from ...sync.environment.files import LAYOUTS, find_sources, read_source
from ...sync.environment.image import load_environment
from ..environment.world import packed_image, use_as_world
from .console import blender_silenced, tell
from .contents import Contents, read_contents, rendered_layers
from .loading.materials import new_node_material, principled_of
from .scenes import files_in_use

CHART_STEPS = 7
_THREE_QUARTER = Vector((0.45, -1.0, 0.35)).normalized()
_FILL = 0.9  # of the picture that the model spans
_NEAREST = 1e-5
_TOO_FAR = 10_000  # times the model's size; there, a float's step is a pixel
_UNLIT = "has no lamp and no world light, so one of Blender's HDRIs lights it"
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
    named = [arguments.scene] if arguments.scene else []
    return named + [path for source in sources for path in source.files] + files_in_use()


def complete(scene: Any, hdri: Path | None, layout: str = "auto") -> None:
    worlds = [layer.world_override or scene.world for layer in rendered_layers(scene)]
    is_lit = bool(hdri) or any(map(_gives_light, worlds))
    contents = Contents() if is_lit and scene.camera else read_contents(scene)
    if hdri or not (is_lit or contents.has_lamp):
        image = _load_hdri(hdri, layout) if hdri else _load_hdri(_bundled_hdri(), "equirect")
        for layer in scene.view_layers:
            layer.world_override = None
        use_as_world(bpy.context, image)
        if not hdri and bpy.data.filepath:  # of a model file, nobody expects otherwise
            tell(f'Warning: Scene "{scene.name}": {_UNLIT}')
    if not scene.camera:
        scene.camera = next(iter(contents.cameras), None) or _framing_camera(
            scene, contents.corners
        )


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


def _bundled_hdri() -> Path:
    folder = Path(bpy.utils.system_resource("DATAFILES", path="studiolights/world"))  # type: ignore[attr-defined]
    if not (folder / "sunrise.exr").is_file():
        raise InputError(f"{folder}: this Blender ships no HDRIs; give one with --env")
    return folder / "sunrise.exr"


def _load_hdri(path: Path, layout: str) -> Any:
    (source,) = find_sources([path], layout)
    with blender_silenced():
        if source.layout == "equirect" and (image := load_environment(path)):
            return image
        environment = read_source(source)
    for notice in environment.notices:
        tell(f"Warning: {notice}")
    return packed_image(source.name, environment.pixels)


def _add(scene: Any, name: str, data: Any) -> Any:
    obj = bpy.data.objects.new(name, data)
    scene.collection.objects.link(obj)
    return obj


def _framing_camera(scene: Any, corners: Array) -> Any:
    if not len(corners) or not np.ptp(corners, axis=0).any():
        tell(f'Warning: Scene "{scene.name}": has nothing that a camera would see')
        corners = np.array([[-1.0] * 3, [1.0] * 3])
    if abs(corners).max() > _TOO_FAR * np.ptp(corners, axis=0).max():
        tell(f'Warning: Scene "{scene.name}": {_COARSE}')
    centre = (corners.min(axis=0) + corners.max(axis=0)) / 2
    size = np.ptp(corners, axis=0)
    # A card or a plate is best seen from near its face.
    backward = _THREE_QUARTER
    if size.min() < 0.25 * np.median(size):
        backward = Vector(((1, -0.2, 0.15), (0.15, -1, 0.12), (0, -0.4, 1))[size.argmin()])
    rotation = backward.to_track_quat("Z", "Y").to_matrix()
    local = (corners - centre) @ np.array(rotation)

    camera = _add(scene, "Camera", bpy.data.cameras.new("Camera"))
    x, y, z = np.abs(camera.data.view_frame(scene=scene)[0])
    distance = (abs(local[:, :2]) / (_FILL * np.array([x, y]) / z) + local[:, 2:]).max()
    if distance < _NEAREST:  # Blender clips no nearer than 1e-6, so step back and zoom in
        reach = (abs(local[:, :2]) / (_NEAREST - local[:, 2:]) / (np.array([x, y]) / z)).max()
        camera.data.lens *= _FILL / reach
        distance = _NEAREST
    eye = Vector(centre) + backward.normalized() * distance
    camera.matrix_world = Matrix.Translation(eye[:]) @ rotation.to_4x4()
    camera.data.clip_start, camera.data.clip_end = distance / 100, distance * 10
    return camera
