"""The script that `cycles_panorama.py` runs: `... -- FOLDER WIDTH...`.

It rebuilds FOLDER/world.json and renders it to FOLDER/WIDTH.npy. It runs outside the package.
"""

import json
import math
import os
import sys
from pathlib import Path
from typing import Any

import bpy
import numpy as np


def _apply(struct: Any, settings: dict[str, Any]) -> None:
    for name, value in settings.items():
        if isinstance(value, dict):
            _apply(getattr(struct, name), value)
        elif name in ("elements", "points", "curves"):
            _apply_list(getattr(struct, name), name, value)
        elif value != "":  # an enumeration with no valid item
            setattr(struct, name, value)
    if isinstance(struct, bpy.types.CurveMapping):
        struct.update()


def _apply_list(items: Any, name: str, entries: list[dict[str, Any]]) -> None:
    if name == "elements":
        # A ramp sorts its stops at every change, so they are added from left to right.
        items.remove(items[1])
        for index, entry in enumerate(entries):
            _apply(items.new(entry["position"]) if index else items[0], entry)
        return
    while len(items) < len(entries):
        items.new(len(items) / (len(entries) + 1), 0.5)
    for item, entry in zip(items, entries, strict=True):
        _apply(item, entry)


def _image(path: Path) -> Any:
    pixels = np.load(path)
    height, width = pixels.shape[:2]
    rgba = np.ones((height, width, 4), np.float32)
    rgba[..., :3] = pixels[::-1]
    image: Any = bpy.data.images.new(path.stem, width, height, float_buffer=True, is_data=True)
    image.pixels.foreach_set(rgba.ravel())
    return image


def _socket(sockets: Any, identifier: str) -> Any:
    return next(socket for socket in sockets if socket.identifier == identifier)


def _description(folder: Path) -> Any:
    return json.loads((folder / "world.json").read_text(encoding="utf-8"))


def build_world(tree: Any, folder: Path) -> None:
    description = _description(folder)
    entries = description["nodes"]
    tree.nodes.clear()
    nodes = [tree.nodes.new("ShaderNode" + entry["kind"]) for entry in entries]
    for node, entry in zip(nodes, entries, strict=True):
        if entry["kind"] in ("RGB", "Value"):
            node.outputs[0].default_value = entry["settings"].pop("value")
        _apply(node, entry["settings"])
        if entry["kind"] == "TexEnvironment":
            node.projection = "EQUIRECTANGULAR"  # a mirror ball arrives unwrapped
        if entry["image"]:
            node.image = _image(folder / f"{entry['image']}.npy")
    for node, entry in zip(nodes, entries, strict=True):
        for name, value in entry["values"].items():
            _socket(node.inputs, name).default_value = value
        for name, (index, output) in entry["links"].items():
            tree.links.new(_socket(nodes[index].outputs, output), _socket(node.inputs, name))
    surface = tree.nodes.new("ShaderNodeOutputWorld").inputs["Surface"]
    tree.links.new(_socket(nodes[0].outputs, description["output"]), surface)


def _prepare(scene: Any) -> None:
    for obj in list(scene.objects):
        bpy.data.objects.remove(obj)
    camera: Any = bpy.data.cameras.new("Panorama")
    camera.type, camera.panorama_type = "PANO", "EQUIRECTANGULAR"
    scene.camera = bpy.data.objects.new("Panorama", camera)
    scene.camera.rotation_euler = (math.pi / 2, 0, -math.pi / 2)  # +X in the middle, +Z up
    scene.collection.objects.link(scene.camera)
    scene.render.engine = "CYCLES"
    scene.render.image_settings.file_format = "OPEN_EXR"
    scene.render.image_settings.color_depth = "32"
    scene.render.image_settings.exr_codec = "NONE"
    scene.world.cycles.sampling_method = "NONE"
    scene.cycles.use_denoising = False
    scene.cycles.pixel_filter_type = "BOX"
    # Few samples for the open sky, and many for the rim of a sun, which holds much of its energy.
    scene.cycles.samples, scene.cycles.adaptive_min_samples = 256, 4
    scene.cycles.adaptive_threshold = 0.01


def _render(scene: Any, folder: Path, width: int) -> None:
    scene.render.resolution_x, scene.render.resolution_y = width, width // 2
    scene.render.filepath = str(folder / f"{width}.exr")
    bpy.ops.render.render(write_still=True)
    image: Any = bpy.data.images.load(scene.render.filepath)
    image.colorspace_settings.is_data = True  # scene-linear already
    rgba = np.empty((width // 2, width, 4), np.float32)
    image.pixels.foreach_get(rgba.ravel())
    np.save(folder / "partial.npy", rgba[::-1, :, :3])
    (folder / "partial.npy").replace(folder / f"{width}.npy")


def main(folder: str, *widths: str) -> None:
    bpy.ops.wm.read_factory_settings()
    if space := _description(Path(folder)).get("working_space"):
        operators: Any = bpy.ops.wm
        operators.set_working_color_space(working_space=space, convert_colors=False)
    scene: Any = bpy.context.scene
    _prepare(scene)
    build_world(scene.world.node_tree, Path(folder))
    for width in widths:
        _render(scene, Path(folder), int(width))


if __name__ == "__main__":
    main(*sys.argv[sys.argv.index("--") + 1 :])
    os._exit(0)  # the wheel can hang in a static destructor
