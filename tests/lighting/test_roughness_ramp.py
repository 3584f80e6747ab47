"""Rendered reflections at every roughness, against brute force."""

import numpy as np
from support import build
from support.images import render

from benchmarks.bake_reference import mean_error, prefiltered


def test_a_metal_ball_reflects_small_lamps_rightly_at_any_roughness(scene):
    lamps = np.full((128, 256, 3), 0.05, np.float32)
    lamps[40:42, 170:172], lamps[75, 210] = 1500, 4000
    lamps = lamps.repeat(2, axis=0).repeat(2, axis=1)
    metal = build.pbr((1, 1, 1), metallic=1)
    ball = build.primitive("ico_sphere", metal, smooth=True, subdivisions=6, calc_uvs=False)
    ball.data.normals_split_custom_set_from_vertices([v.co[:] for v in ball.data.vertices])
    build.camera(type="ORTHO", ortho_scale=2)
    scene.render.resolution_x = scene.render.resolution_y = 12
    steps = (np.arange(12) + 0.5) / 6 - 1
    x, z = np.meshgrid(steps, -steps)
    inside = x**2 + z**2 < 0.8
    normals = np.column_stack([x[inside], -np.sqrt(1 - (x**2 + z**2)[inside]), z[inside]])
    reflected = -2 * normals[:, 1:2] * normals + (0, 1, 0)
    white, lit = build.world((1, 1, 1)), build.world(lamps)
    (shader,) = (node for node in metal.node_tree.nodes if node.type == "BSDF_PRINCIPLED")
    for roughness in 0.1, 0.112, 0.145, 0.18, 0.25, 0.315, 0.425, 0.685, 0.95:
        shader.inputs["Roughness"].default_value = roughness
        scene.world = white
        reflectance = render()[inside][:, :1]
        scene.world = lit
        expected = prefiltered(lamps[..., :1], reflected, roughness)
        assert mean_error(render()[inside][:, :1] / reflectance, expected) < 0.015, roughness
