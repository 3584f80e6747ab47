"""A still life with textures, a sun, a spot, a point lamp and a turned HDRI."""

from pathlib import Path

import bpy
import numpy as np

from .. import build
from ..build import node
from .cases import byte_image
from .judge import reset

U, V = np.meshgrid(*[(np.arange(512) + 0.5) / 512] * 2)


def showcase(size=(640, 480)):
    scene = reset(size)
    folder = Path(bpy.utils.system_resource("DATAFILES", path="studiolights/world"))
    build.world(bpy.data.images.load(str(folder / "sunset.exr")), 0.55, rotation=(0, 0, 5))
    build.camera((1.2, -7.2, 2.2), (0.1, 0, 0.85), lens=46)
    build.lamp("SUN", (-4, -2.5, 5), 1.7, color=(1, 0.93, 0.82))
    build.lamp("SPOT", (4, -3, 5), 650, (1.2, 0, 0.4), spot_size=0.7, spot_blend=0.5)
    glow = {"color": (0.25, 0.55, 1), "use_shadow": False, "use_custom_distance": True}
    build.lamp("POINT", (-2.3, -1.2, 0.5), 22, cutoff_distance=4, **glow)

    table = build.primitive("cylinder", _tiles(), vertices=128, location=(0, 0, -0.1))
    table.scale = (3.3, 3.3, 0.1)
    for corner, loop in zip(table.data.uv_layers[0].uv, table.data.loops, strict=True):
        corner.vector = table.data.vertices[loop.vertex_index].co.xy
    _vase(_enamel()).location = (-0.2, 0.6, 0)
    ball = {"smooth": True, "segments": 64, "ring_count": 32}
    gold = build.pbr((1, 0.72, 0.3), 1, 0.28)
    build.primitive("uv_sphere", gold, radius=0.62, location=(-1.6, -0.1, 0.62), **ball)
    chrome = build.pbr((0.95, 0.95, 0.95), 1, 0.05)
    build.primitive("uv_sphere", chrome, radius=0.36, location=(-0.3, -1.5, 0.36), **ball)
    head = build.primitive("monkey", build.pbr((0.42, 0.03, 0.025), 0, 0.3), smooth=True, size=1.5)
    head.location, head.rotation_euler = (1.45, -0.5, 0.37), (-0.62, 0, -0.35)
    head.modifiers.new("Smooth", "SUBSURF").render_levels = 3
    return scene


def _textured(color, metallic, roughness, height):
    material = build.pbr()
    tree = material.node_tree
    down, across = np.gradient(height)
    normals = np.dstack([-across, down, np.ones_like(height)])
    normals /= np.linalg.norm(normals, axis=-1, keepdims=True)

    def image(pixels, space):
        return node(tree, "TexImage", image=byte_image(pixels, space)).outputs[0]

    packed = np.dstack(np.broadcast_arrays(U * 0 + 1, roughness, metallic))
    channels = node(tree, "SeparateColor", {0: image(packed, "Non-Color")}).outputs
    bumps = node(tree, "NormalMap", {"Color": image(normals / 2 + 0.5, "Non-Color")})
    sources = image(color, "sRGB"), channels[2], channels[1], bumps.outputs[0]
    for name, source in zip(
        ("Base Color", "Metallic", "Roughness", "Normal"), sources, strict=True
    ):
        tree.links.new(source, tree.nodes["Shader"].inputs[name])
    return material


def _blend(a, b, share):
    return np.add(a, np.subtract(b, a) * share[..., None])


def _tiles():
    x, y = 3 * (U + V), 3 * (U - V)
    inside = (np.minimum(0.5 - abs(x % 1 - 0.5), 0.5 - abs(y % 1 - 0.5)) / 0.04).clip(0, 1)
    glaze = _blend((0.8, 0.76, 0.68), (0.27, 0.33, 0.36), (x // 1 + y // 1) % 2)
    return _textured(_blend((0.3, 0.28, 0.25), glaze, inside), 0, 0.8 - 0.4 * inside, 1.5 * inside)


def _enamel():
    waves = np.cos(2 * np.pi * (9 * V + 0.22 * np.cos(2 * np.pi * 10 * U)))
    inlay = ((waves - 0.6) * 5).clip(0, 1)
    return _textured(
        _blend((0.03, 0.4, 0.48), (1, 0.85, 0.5), inlay), inlay, 0.25 + 0.1 * inlay, inlay
    )


def _vase(material):
    vase = build.primitive("grid", material, smooth=True, x_subdivisions=96, y_subdivisions=64)
    points = np.array([vertex.co[:2] for vertex in vase.data.vertices])
    angle, up = np.pi * (points[:, 0] + 0.5), points[:, 1] / 2 + 0.5
    radius = 0.48 + 0.27 * np.sin(6.3 * up - 0.45)
    shaped = np.column_stack([radius * np.cos(angle), radius * np.sin(angle), 2.1 * up])
    vase.data.vertices.foreach_set("co", shaped.ravel())
    vase.data.update()
    return vase
