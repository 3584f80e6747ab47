"""Builds BVHs, many at once, as `tracing/bvh.glsl` traverses them.

It is parallel locally-ordered clustering (Meister and Bittner 2018): boxes are sorted along a Z
curve, and in each round those that are each other's best neighbour are joined.
"""

import numpy as np

from ....common import Array
from ....progress import Steps
from ...geometry.z_curve import space_codes
from ..layouts import BVH_NODE, GRID

# A side of a box is a whole number, and two fit in a float that is neither tiny nor infinite.
_GRID_START, _GRID_CELLS = 132, 32_500
# One far or huge box would leave the others a few cells, so a BVH may be several trees.
_TINY, _MOST_TREES = 16 / _GRID_CELLS, 16
# How many neighbours on each side are tried, for up to so many boxes. Wider is better and slower.
_SEARCH = ((20_000, 8), (200_000, 3), (np.inf, 1))


def build_bvhs(low: Array, high: Array, counts: Array) -> Steps[list[Array]]:
    """`low` and `high` are (3, boxes). Each BVH takes the next `counts` of them, at least one."""
    firsts = np.cumsum(counts) - counts
    leaves, sizes = _trees(low, high, firsts, counts)
    if len(sizes) > len(counts):
        low, high = low.take(leaves, axis=1), high.take(leaves, axis=1)
    starts = np.cumsum(sizes) - sizes
    corner = np.minimum.reduceat(low, starts, axis=1).astype(float)
    size = (np.maximum.reduceat(high, starts, axis=1) - corner).max(axis=0)
    # Cells stay larger than the rounding of the coordinates.
    density = _GRID_CELLS / np.maximum(size, np.maximum(abs(corner).max(axis=0) / 64, 1e-20))
    grids = np.vstack([corner - _GRID_START / density, density]).astype(np.float32)
    each = grids if len(sizes) == 1 else np.repeat(grids, sizes, axis=1)
    boxes = np.vstack([each[:3] - low, high - each[:3]])  # so that a union is a maximum
    boxes *= each[3]
    boxes = np.ceil(boxes + np.float32(0.25)).astype(np.int16)
    tree = np.repeat(np.arange(len(sizes), dtype=np.int32), sizes)
    codes = space_codes((boxes[3:].astype(np.int32) - boxes[:3]) >> 1)
    shift = max(len(sizes).bit_length() - 18, 0)
    order = np.argsort(codes >> shift | tree.astype(np.int64) << 45 - shift)
    yield 0.2
    leaves = leaves[order] - np.repeat(firsts, counts)
    rows = yield from _cluster(boxes.take(order, axis=1), tree, leaves, sizes)
    rows[2 * starts] = GRID.pack(len(sizes), zero=grids[:3].T, cells_per_unit=grids[3])
    return np.split(rows, 2 * firsts[1:])


def _trees(low: Array, high: Array, firsts: Array, counts: Array) -> tuple[Array, Array]:
    """The boxes tree by tree, and how many each tree has."""
    spans = np.maximum.reduceat(high, firsts, axis=1) - np.minimum.reduceat(low, firsts, axis=1)
    is_tiny = (high - low).max(axis=0) < _TINY * np.repeat(spans.max(axis=0), counts)
    leaves, ends = np.arange(low.shape[1]), (firsts + counts).tolist()
    for index in np.flatnonzero(np.add.reduceat(is_tiny, firsts, dtype=int) > 1 + counts // 10):
        own = slice(firsts[index], firsts[index] + counts[index])
        pending, trees = [leaves[own].copy()], list[Array]()
        while pending:
            boxes = pending.pop()
            has_room = len(pending) + len(trees) + 1 < _MOST_TREES
            if has_room and (is_near := _crowd(low[:, boxes], high[:, boxes])) is not None:
                pending += [boxes[~is_near], boxes[is_near]]
            else:
                trees.append(boxes)
        leaves[own] = np.concatenate(trees)
        ends += (own.start + np.cumsum([len(it) for it in trees[:-1]], dtype=int)).tolist()
    return leaves, np.diff(sorted(ends), prepend=0)


def _crowd(low: Array, high: Array) -> Array | None:
    """The boxes in a small part of the whole, if many there are too small for one grid over all."""
    span = (high.max(axis=1) - low.min(axis=1)).max()
    is_tiny = (high - low).max(axis=0) < _TINY * span
    if is_tiny.sum() <= 1 + len(is_tiny) // 10:
        return None
    tiny = low[:, is_tiny]
    centre = tiny[:, [abs(tiny - np.median(tiny, axis=1, keepdims=True)).sum(axis=0).argmin()]]
    is_near = np.maximum(high - centre, centre - low).max(axis=0) < span / 16
    return is_near if (is_near & is_tiny).sum() > max(is_tiny.sum() / _MOST_TREES, 1) else None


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
    places[ids] = np.cumsum(sizes[ids] + 1) - sizes[ids]  # each after a row for its grid
    for parents, first, second in reversed(rounds):
        places[first] = places[parents] + 1
        places[second] = places[parents] + 1 + sizes[first]
    sizes[: len(leaves)] = -leaves
    source = np.zeros(total + len(counts), np.int32)
    source[places] = np.arange(total, dtype=np.int32)
    rows = BVH_NODE.pack(len(source), link=sizes[source])
    for axis in range(3):
        sides = every_box[3 + axis].astype(np.int32) << 16 | -every_box[axis].astype(np.int32)
        BVH_NODE.field(rows, "sides")[:, axis] = sides[source].view(np.float32)
    return rows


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
