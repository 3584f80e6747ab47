"""Tells closed meshes, whose back faces can never be seen from outside."""

import numpy as np

from ..common import Array


def count_solids(positions: Array, parts: list[Array], welds: Array | None) -> int:
    triangles = np.concatenate(parts)
    welded = triangles if welds is None else welds[triangles]
    if not is_closed(welded):
        return 0
    shells = label_shells(welded)
    centred = positions - positions[0].astype(np.float64)
    a, b, c = (centred.take(triangles[:, corner], axis=0) for corner in range(3))
    volumes = np.bincount(shells, np.einsum("ij,ij->i", a, np.cross(b, c)))
    volumes = volumes[np.bincount(shells) > 0]
    # A sheet with a face on each side is closed too, but holds nothing.
    least = 1e-12 * np.abs(centred).max() ** 3
    return len(volumes) if (volumes > least).all() else 0


def is_closed(triangles: Array) -> bool:
    """Every edge is walked as often one way as the other."""
    starts = triangles.astype(np.int64)
    ends = np.roll(starts, 1, axis=1)
    return np.array_equal(np.sort(starts << 32 | ends, None), np.sort(ends << 32 | starts, None))


def label_shells(triangles: Array) -> Array:
    """For each triangle, the lowest vertex that it is connected to."""
    labels = np.arange(triangles.max() + 1, dtype=np.int32)
    starts, ends = np.tile(triangles[:, 0], 2), triangles[:, 1:].T.ravel()
    while len(starts):
        labels[np.maximum(starts, ends)] = np.minimum(starts, ends)
        while not np.array_equal(hopped := labels[labels], labels):
            labels = hopped
        starts, ends = labels[starts], labels[ends]
        apart = starts != ends
        starts, ends = starts[apart], ends[apart]
    return labels[triangles[:, 0]]
