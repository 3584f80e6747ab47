"""The opaque casters as a few large batches, no finer than the depth maps can show."""

import math
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import gpu
import numpy as np

from ...common import Array
from ...progress import Steps
from ...scene.material import Blend
from ...scene.mesh import Mesh
from ...scene.scene import Scene
from ...scene.solids import is_closed
from ..gpu.textures import vertex_buffer
from .silhouette import silhouette

_BATCH_TRIANGLES = 1 << 20  # bounds a draw's time

_coarse: WeakKeyDictionary[Mesh, tuple[float, Array, dict[int, Array]]] = WeakKeyDictionary()


class Piece(NamedTuple):
    positions: Array
    triangles: Array
    matrices: Array  # (instances, 3, 4)
    is_solid: bool  # closed and facing out, so that its back faces need not be drawn


def opaque_pieces(scene: Scene, chosen: Array, error: float) -> Steps[list[Piece]]:
    """No surface moves by more than `error`."""
    pieces = []
    for index, (model, is_mirrored, start, stop) in enumerate(scene.groups):
        mesh, matrices = model.mesh, scene.instances[start:stop, :3][chosen[start:stop]]
        blends = (scene.materials[key].blend for key in model.materials)
        slots = [s for s, it in zip(mesh.parts, blends, strict=True) if it is Blend.OPAQUE]
        if not (len(matrices) and slots):
            continue
        positions, parts = mesh.positions, mesh.parts
        scale = math.sqrt(np.square(matrices[:, :, :3], dtype=float).sum(axis=1).max())
        if scale:
            # In steps, so that a small change to the scene keeps the coarse meshes.
            allowed = 2 ** (math.floor(8 * math.log2(error / scale)) / 8)
            if mesh not in _coarse or _coarse[mesh][0] != allowed:
                found = yield from silhouette(mesh, allowed, index / len(scene.groups))
                _coarse[mesh] = allowed, *found
            _, positions, parts = _coarse[mesh]
        if len(triangles := np.concatenate([parts[slot] for slot in slots])):
            is_solid = len(triangles) < _BATCH_TRIANGLES and _is_solid(positions, triangles)
            wound = triangles[:, ::-1] if is_mirrored else triangles
            pieces.append(Piece(positions, wound, matrices.astype(float), is_solid))
    return pieces


def _is_solid(positions: Array, triangles: Array) -> bool:
    a, b, c = positions[triangles.T] - positions[0].astype(float)
    return is_closed(triangles) and np.einsum("ij,ij", a, np.cross(b, c)) > 0


def triangles_in(pieces: list[Piece]) -> int:
    return sum(len(it.triangles) * len(it.matrices) for it in pieces)


def merged(pieces: list[Piece], origin: Array) -> Steps[list[gpu.types.GPUBatch]]:
    batches: list[gpu.types.GPUBatch] = []
    points: list[Array] = []
    indices: list[Array] = []
    vertex_count = triangle_count = 0
    for positions, triangles, matrices, _ in pieces:
        copies = max(_BATCH_TRIANGLES // len(triangles), 1)
        for some in np.split(matrices, range(copies, len(matrices), copies)):
            turned = positions @ some[:, :, :3].transpose(0, 2, 1).astype(np.float32)
            points.append(turned + (some[:, None, :, 3] - origin).astype(np.float32))
            firsts = vertex_count + len(positions) * np.arange(len(some), dtype=np.int32)
            indices.append(triangles + firsts[:, None, None])
            vertex_count += len(positions) * len(some)
            triangle_count += len(triangles) * len(some)
            if triangle_count >= _BATCH_TRIANGLES:
                batches.append(_batch(points, indices))
                points, indices, vertex_count, triangle_count = [], [], 0, 0
                yield 0.0
    return batches + ([_batch(points, indices)] if points else [])


def _batch(points: list[Array], indices: list[Array]) -> gpu.types.GPUBatch:
    positions, triangles = (
        np.vstack([it.reshape(-1, 3) for it in each]) for each in (points, indices)
    )
    sequence: Any = triangles.astype(np.int32)
    return gpu.types.GPUBatch(
        type="TRIS",
        buf=vertex_buffer({"vertex_position": positions}),
        elem=gpu.types.GPUIndexBuf(type="TRIS", seq=sequence),
    )
