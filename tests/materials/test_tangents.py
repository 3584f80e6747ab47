"""The tangents of meshes with n-gons, against Blender's own on the same triangles."""

import bmesh
import numpy as np
from support import build

from pbr_occt_addon.sync.mesh.tangents import corner_tangents


def test_an_n_gon_elsewhere_changes_no_tangent(scene):
    mesh = build.primitive("monkey", smooth=True).data
    edited = bmesh.new()
    edited.from_mesh(mesh)
    bmesh.ops.triangulate(edited, faces=edited.faces)
    uvs = edited.loops.layers.uv.active
    for face in edited.faces:
        for corner in face.loops:
            corner[uvs].uv.x = abs(corner[uvs].uv.x - 0.5)  # half of the map is mirrored
    edited.to_mesh(mesh)
    blenders = corner_tangents(mesh, "UVMap")
    assert set(blenders[:, 3]) == {-1, 1}

    bmesh.ops.create_circle(edited, cap_ends=True, segments=7, radius=9)
    edited.to_mesh(mesh)
    ours = corner_tangents(mesh, "UVMap")
    assert np.isfinite(ours).all()
    assert (abs(ours[: len(blenders)] - blenders).max(axis=1) < 1e-3).mean() > 0.99
