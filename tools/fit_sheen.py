"""Fits the sheen lobe to what Cycles renders, and writes `model/sheen.csv`.

    python tools/fit_sheen.py        (with a Python that has `bpy`)

`model/sheen.py` has the lobe: f cos = albedo z (a / Q)^2 / pi, where Q = a^2 (x^2 + y^2) +
2 a b x z + (1 + b^2) z^2. So sqrt(z / (pi f cos)) is linear in x^2 + y^2, 2 x z and z^2, and least
squares over a few suns give its factors p, q and r. Then albedo = 1 / (p r - q^2),
a = p sqrt(albedo) and b = q sqrt(albedo).
"""

import sys
import tempfile
from pathlib import Path
from typing import Any

import bpy
import numpy as np
from mathutils import Vector

sys.path.insert(0, str(Path(__file__).parents[1]))
from pbr_occt_addon.common import Array
from pbr_occt_addon.model.sampling import hammersley, uniform_sphere
from pbr_occt_addon.model.sheen import TABLE_FILE, TABLE_SIZE

STEPS = np.linspace(0, 1, TABLE_SIZE)
COSINES, ROUGHNESSES = np.clip(STEPS**2, 0.002, 0.9999), STEPS**2
SUNS = uniform_sphere(hammersley(48))
FAINTEST = 1e-4  # an albedo below which the shape cannot be measured


def build_scene() -> Any:
    """A tilted card under each pixel: views across, and roughnesses up. Returns the sun."""
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
    scene: Any = bpy.context.scene

    def add(data: Any, location: tuple[float, ...]) -> Any:
        obj = bpy.data.objects.new("", data)
        obj.location = location
        scene.collection.objects.link(obj)
        return obj

    for row, roughness in enumerate(ROUGHNESSES):
        material: Any = bpy.data.materials.new("")
        tree = material.node_tree
        sheen = tree.nodes.new("ShaderNodeBsdfSheen")
        sheen.inputs["Color"].default_value = (1, 1, 1, 1)
        sheen.inputs["Roughness"].default_value = roughness
        tree.links.new(sheen.outputs[0], tree.get_output_node("ALL").inputs[0])
        card = bpy.data.meshes.new("")
        card.from_pydata([(-1, -1, 0), (1, -1, 0), (1, 1, 0), (-1, 1, 0)], [], [(0, 1, 2, 3)])
        card.materials.append(material)
        for column, cosine in enumerate(COSINES):
            obj = add(card, (column, row, 0))
            obj.scale, obj.rotation_euler.y = (0.4 / cosine, 0.4, 1), -np.arccos(cosine)
            obj.visible_shadow = False

    camera: Any = bpy.data.cameras.new("")
    camera.type, camera.ortho_scale = "ORTHO", TABLE_SIZE
    scene.camera = add(camera, ((TABLE_SIZE - 1) / 2, (TABLE_SIZE - 1) / 2, 300))
    scene.render.engine = "CYCLES"
    scene.render.resolution_x = scene.render.resolution_y = TABLE_SIZE
    scene.render.image_settings.file_format = "OPEN_EXR"
    scene.cycles.samples, scene.cycles.max_bounces, scene.cycles.filter_width = 1, 0, 0.01
    scene.cycles.use_denoising = False
    light: Any = bpy.data.lights.new("", "SUN")
    light.energy, light.angle = 1, 0
    return add(light, (0, 0, 0))


def render(sun: Any, direction: Array, folder: str) -> Array:
    scene: Any = bpy.context.scene
    sun.rotation_euler = Vector(direction).to_track_quat("Z", "Y").to_euler()
    scene.render.filepath = str(Path(folder, "cards.exr"))
    bpy.ops.render.render(write_still=True)
    image: Any = bpy.data.images.load(scene.render.filepath)
    return np.array(image.pixels[:]).reshape(TABLE_SIZE, TABLE_SIZE, 4)[..., 0]


def fit(seen: Array, cosine: float) -> tuple[float, float, float]:
    """a, b and the albedo, from what one card shows under each sun."""
    sine = np.sqrt(1 - cosine**2)
    x, z = SUNS @ (cosine, 0, sine), SUNS @ (-sine, 0, cosine)
    lit = (z > 0.02) & (seen > 0)
    if lit.sum() < 6:
        return 0, 0, 0
    x, z, target = x[lit], z[lit], np.sqrt(z[lit] / (np.pi * seen[lit]))
    terms = np.stack([1 - z * z, 2 * x * z, z * z], axis=1) / target[:, None]
    p, q, r = np.linalg.lstsq(terms, np.ones(len(z)), rcond=None)[0]
    albedo = 1 / (p * r - q * q)
    return p * np.sqrt(albedo), q * np.sqrt(albedo), albedo


def main() -> None:
    sun = build_scene()
    with tempfile.TemporaryDirectory() as folder:
        seen = np.stack([render(sun, direction, folder) for direction in SUNS], axis=-1)
    table = np.array([[fit(*it) for it in zip(row, COSINES, strict=True)] for row in seen])
    for row, column in np.argwhere(table[..., 2] < FAINTEST):
        table[row, column] = *table[row, column - 1, :2], 0  # keeps interpolation sane
    header = "a, b, albedo, by roughness and then by view. Written by tools/fit_sheen.py"
    np.savetxt(TABLE_FILE, table.reshape(-1, 3), "%.4f", ",", header=header)


if __name__ == "__main__":
    main()
