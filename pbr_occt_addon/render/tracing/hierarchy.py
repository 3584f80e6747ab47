"""Builds bounding-volume hierarchies, many at once, as `traverse.glsl` walks them.

It is parallel locally-ordered clustering (Meister and Bittner 2018): boxes are sorted along a Z
curve, and in each round those that are each other's best neighbour are joined.
"""

from typing import NamedTuple

import numpy as np

from ...common import Array
from ...progress import Steps
from ..geometry.z_curve import space_codes

# A side of a box is a whole number, and two fit in a float that is neither tiny nor infinite.
_GRID_START, _GRID_CELLS = 132, 32_500
# How many neighbours on each side are tried, for up to so many boxes. Wider is better and slower.
_SEARCH = ((20_000, 8), (200_000, 3), (np.inf, 1))


class Forest(NamedTuple):
    # Tree by tree, depth first: three floats of sides, then the subtree's size or minus the leaf.
    nodes: Array
    grids: Array  # (trees, 4): where each tree's grid has its zero, and its cells in a unit


def build_forest(low: Array, high: Array, counts: Array) -> Steps[Forest]:
    """`low` and `high` are (3, boxes). Each tree takes the next `counts` of them, at least one."""
    starts = np.cumsum(counts) - counts
    corner = np.minimum.reduceat(low, starts, axis=1).astype(float)
    size = (np.maximum.reduceat(high, starts, axis=1) - corner).max(axis=0)
    # Cells stay larger than the rounding of the coordinates.
    density = _GRID_CELLS / np.maximum(size, np.maximum(abs(corner).max(axis=0) / 64, 1e-20))
    grids = np.vstack([corner - _GRID_START / density, density]).astype(np.float32)
    each = grids if len(counts) == 1 else np.repeat(grids, counts, axis=1)
    boxes = np.vstack([each[:3] - low, high - each[:3]])  # so that a union is a maximum
    boxes *= each[3]
    boxes = np.ceil(boxes + np.float32(0.25)).astype(np.int16)
    tree = np.repeat(np.arange(len(counts), dtype=np.int32), counts)
    codes = space_codes((boxes[3:].astype(np.int32) - boxes[:3]) >> 1)
    shift = max(len(counts).bit_length() - 18, 0)
    order = np.argsort(codes >> shift | tree.astype(np.int64) << 45 - shift)
    yield 0.2
    nodes = yield from _cluster(boxes.take(order, axis=1), tree, order - starts[tree], counts)
    return Forest(nodes, grids.T)


def _cluster(boxes: Array, tree: Array, leaves: Array, counts: Array) -> Steps[Array]:
    total, made = 2 * len(tree) - len(counts), len(tree)
    every_box, sizes = np.empty((6, total), np.int16), np.ones(total, np.int32)
    every_box[:, :made] = boxes
    ids = np.arange(made, dtype=np.int32)
    rounds: list[tuple[slice, Array, Array]] = []
    noise = np.random.default_rng(0).uniform(1, 1.02, made + 64).astype(np.float32)
    while len(ids) > len(counts):
        first, second = _mutual_neighbours(boxes, tree, noise[len(rounds) % 64 :])
        joined = np.maximum(boxes.take(first, axis=1), boxes.take(second, axis=1))
        new = slice(made, made + len(first))
        every_box[:, new] = boxes[:, first] = joined
        rounds.append((new, ids[first], ids[second]))
        sizes[new] = 1 + sizes[ids[first]] + sizes[ids[second]]
        ids[first], made = np.arange(new.start, new.stop), new.stop
        is_kept = np.ones(len(ids), bool)
        is_kept[second] = False
        kept = np.flatnonzero(is_kept)
        boxes, tree, ids = boxes.take(kept, axis=1), tree[kept], ids[kept]
        yield 0.2 + 0.7 * (1 - len(ids) / len(leaves))

    places = np.empty(total, np.int32)
    places[ids] = np.cumsum(sizes[ids]) - sizes[ids]
    for parents, first, second in reversed(rounds):
        places[first] = places[parents] + 1
        places[second] = places[parents] + 1 + sizes[first]
    sizes[: len(leaves)] = -leaves
    source = np.empty(total, np.int32)
    source[places] = np.arange(total, dtype=np.int32)
    nodes = np.empty((total, 4), np.float32)
    for axis in range(3):
        sides = every_box[3 + axis].astype(np.int32) << 16 | -every_box[axis].astype(np.int32)
        nodes[:, axis] = sides[source].view(np.float32)
    nodes[:, 3] = sizes[source]
    return nodes


def _mutual_neighbours(boxes: Array, tree: Array, noise: Array) -> tuple[Array, Array]:
    """The pairs whose union has less surface than either's with another. `noise` breaks ties."""
    count = boxes.shape[1]
    reach = min(next(wide for most, wide in _SEARCH if count <= most), count - 1)
    least, best = np.full(count, np.inf, np.float32), np.zeros(count, np.int8)
    for step in range(1, reach + 1):
        union = np.maximum(boxes[:, step:], boxes[:, :-step])
        x, y, z = (union[:3] + union[3:]).astype(np.float32)
        area = (x * (y + z) + y * z) * noise[step:count]
        if tree[0] != tree[-1]:
            area[tree[step:] != tree[:-step]] = np.inf
        for own, offset in ((slice(0, -step), step), (slice(step, None), -step)):
            best[own] += (area < least[own]) * (offset - best[own])
            np.minimum(least[own], area, out=least[own])
    first = np.flatnonzero(best > 0)
    second = first + best[first]
    mutual = best[second] == -best[first]
    return first[mutual], second[mutual]
