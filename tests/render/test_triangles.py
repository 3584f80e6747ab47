"""Large meshes are cut into triangles without Blender, and must come out as Blender cuts them."""

import bpy
import numpy as np
import pytest


@pytest.mark.parametrize("sizes", [(4,), (3, 4), (3, 4, 5)])
@pytest.mark.parametrize("has_normals", [False, True])
def test_any_quads_are_cut_as_blender_cuts_them(scene, sizes, has_normals):
    from pbr_occt_addon.sync.mesh.columns import column
    from pbr_occt_addon.sync.mesh.triangles import triangle_corners

    random = np.random.default_rng(0)
    ends = np.cumsum(random.choice(sizes, 20_000), dtype=np.int32)
    points = random.permutation(ends[-1]).astype(np.int32)
    positions = random.uniform(-1, 1, (ends[-1], 3)).astype(np.float32)
    positions[points[: len(points) // 2], 2] = 0  # flat ones, concave and crossed ones among them
    mesh = bpy.data.meshes.new("Faces")
    mesh.from_pydata(positions.tolist(), [], [it.tolist() for it in np.split(points, ends[:-1])])
    if has_normals:
        column(mesh.polygon_normals, "vector", 3)
    found = triangle_corners(mesh, positions, points, np.insert(ends[:-1], 0, 0))
    assert np.array_equal(found, column(mesh.loop_triangles, "loops", 3, np.int32))
